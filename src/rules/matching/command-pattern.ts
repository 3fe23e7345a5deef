import type { Argument } from "../../effects/types.ts";
import { matchesWildcard } from "../../text/wildcard.ts";
import type { RuleEntry } from "../types.ts";

/** Stands for white space inside one word, so that `rm "a b"` differs from `rm a b`. */
const INNER_SPACE = "\u0001";
/** Stands for a word known only at run time. Only a wildcard matches it. */
const UNKNOWN_WORD = "\u0002";
const QUOTED = /"((?:[^"\\]|\\.)*)"?|'([^']*)'?|\\(.)/gs;

/** A `Bash(...)` rule, read into words. */
export interface CommandPattern {
	entry: RuleEntry;
	/** As written. */
	spec: string;
	/** Without quotes, with one space between words. */
	plain: string;
	/** `plain` up to its first wildcard. */
	head: string;
	/** The words of `head`. The last may be cut short by the wildcard. */
	headWords: readonly string[];
	/** Whether it has no wildcard, one at its very end, or others. */
	shape: "exact" | "prefix" | "glob";
	/** It spans several commands, or holds a redirection. */
	hasOperator: boolean;
}

export function readCommandPattern(entry: RuleEntry, spec: string): CommandPattern {
	// Claude saves `git commit -m ':*` for any message.
	const plain = spec
		.replace(/ ["'] \*$/, " *")
		.replace(QUOTED, (_, double, single, escaped) => asOneWord(double ?? single ?? escaped))
		.replace(/\s+/g, " ");
	const star = plain.indexOf("*");
	const head = star < 0 ? plain : plain.slice(0, star);
	return {
		entry,
		spec,
		plain,
		head,
		headWords: head.split(" ").filter(Boolean),
		shape: star < 0 ? "exact" : star === plain.length - 1 ? "prefix" : "glob",
		hasOperator: /[|;&<>\n]/.test(spec.replace(QUOTED, "")),
	};
}

function asOneWord(text: string): string {
	return text.replace(/\s/g, INNER_SPACE);
}

/** A command line in the form of a pattern's `plain`. */
export function plainLine(argv: readonly Argument[]): string {
	return argv.map(({ text, known }) => (known ? asOneWord(text) : UNKNOWN_WORD)).join(" ");
}

/** Forgets where words end, for rules that look inside them. */
export function withoutWordEnds(plain: string): string {
	return plain.replaceAll(INNER_SPACE, " ");
}

/** As `matchesWildcard`, but `ls *` matches a bare `ls` too. */
export function matchesCommand(pattern: string, command: string): boolean {
	return (
		matchesWildcard(pattern, command) || (pattern.endsWith(" *") && matchesWildcard(pattern.slice(0, -2), command))
	);
}

/** The pattern's first words, where they are whole: the key under which it is indexed. */
export function keyOf({ head, shape }: CommandPattern): string | undefined {
	const words = withoutWordEnds(head).split(" ");
	return (shape === "exact" ? words : words.slice(0, -1)).slice(0, 2).join(" ") || undefined;
}

/** The keys of the patterns that could match a command. */
export function keysFor(command: string): string[] {
	const [first = "", second] = withoutWordEnds(command.slice(0, 2000))
		.replace(/["'\\]/g, "")
		.split(/\s+/, 2);
	return second === undefined ? [first] : [first, `${first} ${second}`];
}
