import { dropStart, known, mayBeFlag, startOf, type Word } from "../word.ts";
import type { Syntax } from "./program.ts";

export interface Flag {
	spellings: readonly string[];
	/** What follows the spellings in the table: nothing, `=`, `=?`, `==`, `=read`, `=list` or `=write`. */
	takes: string;
	unsafe: boolean;
}

export interface ParsedArguments {
	flags: { flag: Flag; values: Word[] }[];
	operands: Word[];
	/** How many operands came before `--`, if there was one. */
	beforeDashes?: number;
	/** Every argument is accounted for. */
	understood: boolean;
}

const compiled = new WeakMap<Syntax, ReadonlyMap<string, Flag>>();

/** Reads arguments as getopt does. It goes on past what it does not know, so that the rest can still be made out. */
export function parseArguments(syntax: Syntax, args: readonly Word[]): ParsedArguments {
	const parsed: ParsedArguments = { flags: [], operands: [], understood: true };
	if (syntax.flags === undefined && syntax.unsafeFlags === undefined) return { ...parsed, operands: [...args] };
	const pending = args.toReversed();
	for (let word = pending.pop(); word; word = pending.pop()) {
		const isHarmlessName = word.fileName && syntax.harmlessFlags;
		if (word.known && word.text === "--") {
			parsed.beforeDashes = parsed.operands.length;
			break;
		}
		if (startOf(word).startsWith("-") && word.text !== "-") {
			if (word.splits || (word.fileName && !isHarmlessName)) parsed.understood = false;
			readFlag(word, pending, syntax, parsed);
			continue;
		}
		if (mayBeFlag(word) && !isHarmlessName) parsed.understood = false;
		parsed.operands.push(word);
		if (syntax.flagsFirst) break;
	}
	return { ...parsed, operands: parsed.operands.concat(pending.reverse()) };
}

function readFlag(word: Word, pending: Word[], syntax: Syntax, parsed: ParsedArguments): void {
	const table = flagsOf(syntax);
	const text = startOf(word);
	const record = (flag: Flag, attached?: Word) => {
		const values = attached ? [attached] : [];
		const needed = flag.takes === "==" ? 2 : flag.takes === "" || flag.takes === "=?" ? 0 : 1;
		while (values.length < needed && pending.length > 0) {
			const value = pending.pop() ?? known("");
			// Where another build of the program gives this flag no value, the value would be a flag.
			const mayHideFlag = /^--?[a-zA-Z]/.test(value.text) && !flag.spellings.includes("-e");
			if (mayHideFlag && !syntax.harmlessFlags) parsed.understood = false;
			values.push(value);
		}
		const isExact = values.length >= needed && !values.some((value) => value.splits) && !(attached && !flag.takes);
		if (flag.unsafe || !isExact) parsed.understood = false;
		parsed.flags.push({ flag, values });
	};

	const whole = word.known ? (table.get(/^-\d+$/.test(text) ? "-#" : text) ?? table.get(text)) : undefined;
	if (whole) {
		record(whole);
		return;
	}
	if (text.startsWith("--")) {
		const equals = text.indexOf("=");
		const name = equals < 0 ? text : text.slice(0, equals);
		const flag = equals < 0 && !word.known ? undefined : (table.get(name) ?? abbreviated(name, table));
		if (!flag || (!table.has(name) && !syntax.abbreviates)) parsed.understood = false;
		if (flag) record(flag, equals < 0 ? undefined : dropStart(word, equals + 1));
		return;
	}
	for (let at = 1; at < text.length; at++) {
		const flag = table.get(`-${text[at]}`);
		if (!flag) parsed.understood = false;
		else if (!flag.takes) record(flag);
		else {
			// An unknown ending may be empty, and then the next argument would be the value.
			if (!word.known && at + 1 === text.length) parsed.understood = false;
			record(flag, at + 1 < text.length || !word.known ? dropStart(word, at + 1) : undefined);
			return;
		}
	}
	if (!word.known) parsed.understood = false;
}

function abbreviated(start: string, table: ReadonlyMap<string, Flag>): Flag | undefined {
	const matches = new Set([...table].filter(([spelling]) => spelling.startsWith(start)).map(([, flag]) => flag));
	return matches.size === 1 ? [...matches][0] : undefined;
}

function flagsOf(syntax: Syntax): ReadonlyMap<string, Flag> {
	let table = compiled.get(syntax);
	if (!table) {
		const flags = [...compileFlags(syntax.flags ?? "", false), ...compileFlags(syntax.unsafeFlags ?? "", true)];
		table = new Map(flags.flatMap((flag) => flag.spellings.map((spelling) => [spelling, flag])));
		compiled.set(syntax, table);
	}
	return table;
}

function compileFlags(list: string, unsafe: boolean): Flag[] {
	return (list.match(/\S+/g) ?? []).flatMap((entry) => {
		const [names = ""] = entry.split("=", 1);
		const flag = { spellings: names.replace("[no-]", "").split(","), takes: entry.slice(names.length), unsafe };
		const negated = /--\[no-\]([^,]+)/.exec(names)?.[1];
		return negated ? [flag, { spellings: [`--no-${negated}`], takes: "", unsafe }] : [flag];
	});
}
