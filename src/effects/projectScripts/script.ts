import { closeSync, openSync, readSync, realpathSync, type Stats, statSync } from "node:fs";

const MAX_READ_BYTES = 512 * 1024;

/** Code that a command line runs without showing it. */
export interface Script {
	/** For the classifier, such as `package.json: build`. */
	name: string;
	text: string;
	/** The real path of the file that holds it. */
	file: string;
	/** The path by which that file was reached, before symlinks. */
	path: string;
	/** Changes whenever the code does, also in a part that `text` leaves out. */
	revision: string;
	/** Shell commands in it, which may run further scripts, and the folder that they run in. */
	shell?: { commands: string; cwd: string };
}

export interface SourceFile {
	file: string;
	path: string;
	text: string;
	revision: string;
}

/** The start of a regular file, with a cut marked. `undefined` for anything else, which might never end. */
export function readSource(path: string): SourceFile | undefined {
	try {
		const stats = statSync(path);
		if (!stats.isFile()) return undefined;
		const file = realpathSync.native(path);
		const bytes = readStart(file, Math.min(stats.size, MAX_READ_BYTES));
		const isWhole = bytes.length === stats.size;
		const text = bytes.subarray(0, 80).includes(0) ? "[a binary file]" : bytes.toString("utf8").replace(/^\ufeff/, "");
		return {
			file,
			path,
			text: isWhole ? text : `${text}[… the last ${stats.size - bytes.length} bytes cut]`,
			revision: bytes.toString("latin1") + (isWhole ? "" : stampOf(stats)),
		};
	} catch {
		return undefined;
	}
}

function readStart(file: string, length: number): Buffer {
	const descriptor = openSync(file, "r");
	try {
		const bytes = Buffer.alloc(length);
		return bytes.subarray(0, readSync(descriptor, bytes, 0, length, 0));
	} finally {
		closeSync(descriptor);
	}
}

function stampOf({ size, ctimeMs }: Stats): string {
	return `${size}:${ctimeMs}`;
}

export interface Arguments {
	/** The values given to any of these flags, in order. */
	valuesOf(flags: readonly string[]): string[];
	operands: string[];
}

/**
 * Splits a command's arguments into the values of the named flags and its operands. Other flags are passed over.
 * Once `isComplete` holds, the words that are left belong to the script and are not read.
 */
export function splitArguments(
	words: readonly string[],
	flagsWithValue: readonly string[],
	isComplete: (operands: readonly string[]) => boolean = () => false,
): Arguments {
	const values: { flag: string; value: string }[] = [];
	const operands: string[] = [];
	const rest = words.toReversed();
	for (let word = rest.pop(); word !== undefined && !isComplete(operands); word = rest.pop()) {
		if (word === "--") operands.push(...rest.splice(0).reverse());
		else if (!word.startsWith("-")) operands.push(word);
		else {
			const [flag, attached] = flagIn(word, flagsWithValue) ?? [];
			if (flag) values.push({ flag, value: attached?.replace(/^=/, "") || (rest.pop() ?? "") });
		}
	}
	return { valuesOf: (flags) => values.filter(({ flag }) => flags.includes(flag)).map(({ value }) => value), operands };
}

/** The flag in `word` that takes a value, and what is attached to it: `--file=x`, `-fx`, or `-sf` at a bundle's end. */
function flagIn(word: string, flagsWithValue: readonly string[]): [flag: string, attached: string] | undefined {
	if (word.startsWith("--")) {
		const flag = word.replace(/=.*/s, "");
		return flagsWithValue.includes(flag) ? [flag, word.slice(flag.length)] : undefined;
	}
	const index = word.split("").findIndex((letter) => flagsWithValue.includes(`-${letter}`));
	return index > 0 ? [`-${word[index]}`, word.slice(index + 1)] : undefined;
}
