import { checkNamesStayWhole } from "../paths/odd-names.ts";
import { joinWords, known, unknown, type Word } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

const MAX_ITEMS_IN_ONE_RUN = 100;

function xargs(call: Invocation): void {
	const command = call.operands.length > 0 ? call.operands : [known("echo")];
	const [marker] = call.has("-i") ? [...call.values("-i"), known("{}")] : call.values("-I", "-J");
	const items = itemsOf(call, marker !== undefined);
	if (!marker) {
		// Items that are spread over several runs may each come first, where a pattern or a script stands.
		const mayRunInParts = call.has("-n", "-L", "-s") || items.length > MAX_ITEMS_IN_ONE_RUN;
		if (mayRunInParts && items.length > 1 && items.some((item) => item.known)) call.doubt();
		call.start([...command, ...items], { input: {} });
		return;
	}
	if (!marker.known || marker.text === "" || call.has("-n", "-L", "-J")) call.doubt();
	for (const item of items) {
		const argv = command.map((word) => fillIn(word, marker.text, { ...item, splits: false }, call));
		call.start(argv, { input: {} });
	}
}

function itemsOf(call: Invocation, byLine: boolean): readonly Word[] {
	const stdin = call.has("-a", "-d", "-E") ? undefined : call.input.stdin;
	if (stdin && "text" in stdin && call.has("-0"))
		return stdin.text === "" ? [] : stdin.text.replace(/\0$/, "").split("\0").map(known);
	if (stdin && "text" in stdin && !/['"\\\0\r\f\v]/.test(stdin.text)) {
		const items = stdin.text.split(byLine ? "\n" : /[ \t\n]/).map((item) => item.trimStart());
		return items.filter(Boolean).map(known);
	}
	const isListing = stdin && "names" in stdin && stdin.separator === (call.has("-0") ? "\0" : "\n");
	if (!isListing) return [unknown("…", { splits: true })];
	if (!call.has("-0")) for (const name of stdin.names) checkNamesStayWhole(name, call.analysis);
	return stdin.names.map((name) => ({ ...name, splits: true }));
}

/** Puts a file name in the place of a marker such as `{}`. */
export function fillIn(word: Word, marker: string, item: Word, call: Invocation): Word {
	if (!word.known) return word.text === marker ? item : unknown(word.text, { splits: word.splits });
	if (marker === "" || !word.text.includes(marker)) return word;
	const [first = "", ...rest] = word.text.split(marker);
	call.analysis.budget.spendOnText(word.text.length + rest.length * item.text.length);
	return joinWords([known(first), ...rest.flatMap((text) => [item, known(text)])], "");
}

/** Programs that turn their input into the arguments of a command. */
export const ARGUMENT_FEEDERS: readonly Program[] = [
	{
		names: "xargs",
		flags: `-0,--null -r,--no-run-if-empty -I= -i,--replace=? -J= -n,--max-args= -L= -P,--max-procs= -s,--max-chars=
			-t,--verbose -x,--exit -a,--arg-file=read -d,--delimiter= -E=`,
		flagsFirst: true,
		operands: xargs,
		examples: {
			"find src | xargs wc -l": "list src/**; read src/…",
			"find ~ -print0 | xargs -0 rm": "list ~/**; delete ~/…",
			"echo a b | xargs -n 5 rm": "opaque xargs; delete a; delete b",
			"echo a | xargs -I{} cp {} {}.bak": "read a; write a.bak",
			"cat list | xargs cat": "read list; opaque cat; read ?",
		},
	},
	{
		names: "parallel",
		flags: "-j,--jobs= -n,--max-args= -0,--null",
		flagsFirst: true,
		opaque: true,
		operands: (call) => {
			const split = call.operands.findIndex(({ text }) => text === ":::");
			const command = (split < 0 ? call.operands : call.operands.slice(0, split)).filter(({ text }) => text !== "{}");
			call.start([...command, ...(split < 0 ? itemsOf(call, true) : call.operands.slice(split + 1))], { input: {} });
		},
		examples: { "parallel rm -r ::: a b": "opaque parallel; delete a/**; delete b/**" },
	},
];
