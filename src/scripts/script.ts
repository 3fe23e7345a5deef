import { closeSync, openSync, readSync, realpathSync, type Stats, statSync } from "node:fs";

const MAX_READ_BYTES = 512 * 1024;

/** Code that a command line runs without showing it. */
export interface Script {
	/** For the classifier, such as `package.json, script "build"`. */
	name: string;
	text: string;
	/** The real path of the file that holds it. */
	file: string;
	/** Changes whenever the code does, also in a part that `text` leaves out. */
	revision: string;
	/** Shell commands in it, which may run further scripts, and the folder that they run in. */
	shell?: { commands: string; cwd: string };
}

export interface SourceFile {
	file: string;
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

/** Splits a command's arguments into the values of the named flags and its operands. Other flags are passed over. */
export function splitArguments(
	words: readonly string[],
	flagsWithValue: readonly string[],
): { flagValue(...flags: string[]): string | undefined; operands: string[] } {
	const values = new Map<string, string>();
	const operands: string[] = [];
	const rest = [...words];
	for (let word = rest.shift(); word !== undefined && word !== "--"; word = rest.shift()) {
		const flag = word.startsWith("--") ? word.replace(/=.*/s, "") : word.slice(0, 2);
		if (!word.startsWith("-")) operands.push(word);
		else if (flagsWithValue.includes(flag))
			values.set(flag, word.slice(flag.length).replace(/^=/, "") || (rest.shift() ?? ""));
	}
	return { flagValue: (...flags) => flags.map((flag) => values.get(flag)).find(Boolean), operands };
}
