import { existsSync } from "node:fs";
import type { Argument } from "./types.ts";

/** An argument, with what is certain about it even when its value is not. */
export interface Word extends Argument {
	/** The text that an unknown word surely starts with. */
	start?: string;
	/** An unknown word that may turn into any number of words. */
	splits?: boolean;
	/** An unknown word that names this absolute path or an entry below it. */
	under?: string;
	/** The real folder from which such a name must be used, when it is relative. */
	from?: string;
	/** Globs, one of which the name of such an entry matches. */
	named?: readonly string[];
	/** A name that the file system supplies, as to `*` or `find`. Whoever can name a file can make it look like a flag. */
	fileName?: boolean;
	/** An unknown word that is a whole number. */
	numeric?: boolean;
}

/** What flows through a pipe: fixed text, file names with one to a line or to a NUL, or something unseen. */
export type Stream = { text: string } | { names: readonly Word[]; separator: "\n" | "\0" } | { unseen: true };

export function known(text: string): Word {
	return { text, known: true };
}

export function unknown(text: string, facts: Omit<Word, "text" | "known"> = {}): Word {
	return { ...facts, text, known: false };
}

export function mayBeFlag(word: Word): boolean {
	if (word.known) return word.fileName === true;
	// Found names all have the same start, however many there are.
	return (word.splits && word.under === undefined) || !word.start || word.start.startsWith("-");
}

/** The text that a word surely starts with. */
export function startOf(word: Word): string {
	return word.known ? word.text : (word.start ?? "");
}

/** A word without the first `length` characters of its certain start. */
export function dropStart(word: Word, length: number): Word {
	if (word.known) return known(word.text.slice(length));
	const text = word.text.startsWith(startOf(word)) ? word.text.slice(length) : word.text;
	return unknown(text, { start: startOf(word).slice(length), splits: word.splits });
}

/** Joins words into one. A path below a folder stays there when a fixed path without `..` is added to it. */
export function concatenate(words: readonly Word[]): Word {
	const parts = words.filter((word) => !word.known || word.text !== "");
	const [first, ...rest] = parts;
	if (!first) return known("");
	if (rest.length === 0) return first;
	const text = parts.map((part) => part.text).join("");
	const firstUnknown = parts.findIndex((part) => !part.known);
	if (firstUnknown < 0) return { ...known(text), fileName: first.fileName };
	const start = parts
		.slice(0, firstUnknown + 1)
		.map(startOf)
		.join("");
	const splits = parts.some((part) => part.splits);
	const ending = text.slice(first.text.length);
	const goesDeeper = rest.every((part) => part.known) && ending.startsWith("/") && !ending.includes("..");
	if (first.under === undefined || splits || !goesDeeper) return unknown(text, { start, splits });
	if (isMadeUp(first) && mayExistAtRoot(ending)) return unknown(text);
	return { ...first, text, named: [ending.slice(ending.lastIndexOf("/") + 1)] };
}

/** A name such as `mktemp` prints. If that fails the name is empty, and `"$dir"/*` is `/*`. */
export function isMadeUp(word: Word): boolean {
	return !word.known && !word.fileName;
}

function mayExistAtRoot(path: string): boolean {
	const top = /^\/[\w.-]+(?=\/|$)/.exec(path)?.[0];
	return top === undefined || existsSync(top);
}

export function joinWords(words: readonly Word[], separator: string): Word {
	return concatenate(words.flatMap((word, index) => (index === 0 ? [word] : [known(separator), word])));
}

/** Splits `NAME=value`. */
export function asAssignment(word: Word): { name: string; value: Word } | undefined {
	const equals = startOf(word).indexOf("=");
	return equals > 0 ? { name: startOf(word).slice(0, equals), value: dropStart(word, equals + 1) } : undefined;
}
