import { known, mayBeFlag, startOf, type Word } from "../word.ts";
import { CURRENT_FOLDER, type Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";
import { fillIn } from "./xargs.ts";

const LEADING_OPTION = /^-(?:[HLPEXdsx]|O\d)$/;
const WITHOUT_VALUE =
	/^(?:[()!,]|-(?:a|and|o|or|not|true|false|empty|readable|writable|executable|nouser|nogroup|depth|daystart|mount|xdev|noleaf|follow|prune|quit|print0?|ls))$/;
const WITH_VALUE =
	/^-(?:i?(?:name|path|wholename|regex|lname)|regextype|x?type|(?:max|min)depth|[acmB](?:time|min|newer)|newer(?:[acmB][acmBt])?|size|perm|user|group|[ug]id|links|inum|samefile|fstype|used|printf)$/;
const WRITES_FILE = /^-(?:fprint0?|fprintf|fls)$/;
const RUNS_COMMAND = /^-(?:exec|ok)(?:dir)?$/;

interface Expression {
	primaries: Set<string>;
	/** The globs of `-name` and `-path` tests that are not negated. */
	names: string[];
	commands: { primary: string; argv: Word[]; batched: boolean }[];
}

function find(call: Invocation): void {
	const pending = call.operands.toReversed();
	const options: string[] = [];
	while (LEADING_OPTION.test(pending.at(-1)?.text ?? "")) options.push(pending.pop()?.text ?? "");
	const roots: Word[] = [];
	for (let word = pending.at(-1); word && !/^(?:-|[(!]$)/.test(startOf(word)); word = pending.at(-1)) {
		if (mayBeFlag(word)) call.doubt();
		roots.push(word);
		pending.pop();
	}
	if (roots.every((root) => root.splits)) roots.push(CURRENT_FOLDER);
	call.list(roots, true);

	const { primaries, names, commands } = readExpression(pending, call);
	const leavesRoots = options.includes("-L") || primaries.has("-follow");
	const found = roots.map((root) => ({ ...call.entriesBelow(root, names), start: startOf(root), fileName: true }));
	if (primaries.has("-delete")) call.delete(found, true);
	for (const command of commands) runCommand(command, found, call);
	if (leavesRoots && (commands.length > 0 || primaries.has("-delete"))) call.doubt();

	// The file that it writes may be `/dev/stdout`.
	const printsOtherText =
		commands.length > 0 || [...primaries].some((one) => /^-(?:printf|ls)$/.test(one) || WRITES_FILE.test(one));
	if (leavesRoots || printsOtherText || (primaries.has("-print") && primaries.has("-print0"))) return;
	call.output = { names: found, separator: primaries.has("-print0") ? "\0" : "\n" };
}

function readExpression(pending: Word[], call: Invocation): Expression {
	const expression: Expression = { primaries: new Set(), names: [], commands: [] };
	let previous = "";
	for (let word = pending.pop(); word; word = pending.pop()) {
		const primary = word.known && !word.fileName ? word.text : "";
		expression.primaries.add(primary);
		if (RUNS_COMMAND.test(primary)) {
			expression.commands.push({ primary, ...takeCommand(pending, call) });
		} else if (WITH_VALUE.test(primary) || WRITES_FILE.test(primary)) {
			const value = pending.pop() ?? known("");
			const format = primary === "-fprintf" ? pending.pop() : undefined;
			if (value.splits || format?.splits) call.doubt();
			if (WRITES_FILE.test(primary)) call.write([value]);
			const picks = previous !== "!" && previous !== "-not" && pending.at(-1)?.text !== "-prune";
			if (/^-i?(?:name|path)$/.test(primary) && picks) expression.names.push(value.text);
		} else if (primary !== "-delete" && !WITHOUT_VALUE.test(primary)) {
			call.doubt();
		}
		previous = primary;
	}
	return expression;
}

function takeCommand(pending: Word[], call: Invocation): { argv: Word[]; batched: boolean } {
	const argv: Word[] = [];
	for (let word = pending.pop(); word; word = pending.pop()) {
		if (word.text === ";") break;
		if (word.text === "+" && argv.at(-1)?.text === "{}") return { argv, batched: true };
		// A value that is not known may be the `;` that ends the command.
		if (!word.known || word.fileName) call.doubt();
		argv.push(word);
	}
	return { argv, batched: false };
}

function runCommand({ primary, argv, batched }: Expression["commands"][number], found: Word[], call: Invocation): void {
	const inItsFolder = primary.endsWith("dir");
	for (const entry of found) {
		const words = argv.map((word) => {
			const filled = fillIn(word, "{}", inItsFolder ? { ...entry, from: undefined } : entry, call);
			return batched && word.text === "{}" ? { ...filled, splits: true } : filled;
		});
		call.start(words, { input: {}, ...(inItsFolder && { cwd: undefined }) });
	}
}

export const FIND: Program = {
	names: "find gfind",
	operands: find,
	examples: {
		"find . -name '*.ts' -not -path './dist/*'": "list ./**",
		"find src \\( -name a -o -name -delete \\) -print": "list src/**",
		"find ~/x -mtime +7 -delete": "list ~/x/**; delete ~/x/…",
		"find ~ -type f -exec rm -f {} +": "list ~/**; delete ~/…",
		"find src -exec sed -n 1p {} \\;": "list src/**; read src/…",
		"find src -name .env -exec cat {} +": "list src/**; read src/…; read src/.env",
		"find src -exec uniq {} +": "list src/**; opaque uniq; read src/…",
		"find . -fprint a": "list ./**; write a",
		"find . -fprintf a $X": "variable X; opaque find; list ./**; write a",
		"find . -files0-from a": "opaque find; list ./**",
		'find "$X"': "variable X; opaque find; list ?",
	},
};
