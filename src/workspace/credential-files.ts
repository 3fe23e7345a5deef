import { closeSync, openSync, readSync, statSync } from "node:fs";
import { holdsCredential } from "../text/credentials.ts";

/** Of a longer file, this much of its start and of its end is looked at. */
const MAX_BYTES_AT_AN_END = 64 * 1024;
const MAX_REMEMBERED_FILES = 5000;

/** Finds credentials in files whose names don't tell. A file is read again only after it has changed. */
export class CredentialFiles {
	readonly #known = new Map<string, { stamp: string; holdsOne: boolean }>();

	has(path: string): boolean {
		try {
			const stats = statSync(path, { throwIfNoEntry: false });
			// Opening a pipe would wait, and reading a file of /proc, which gives no size, can use up what it holds.
			if (!stats?.isFile() || stats.size === 0) return false;
			const stamp = `${stats.ino}:${stats.size}:${stats.ctimeMs}`;
			const known = this.#known.get(path);
			if (known?.stamp === stamp) return known.holdsOne;
			const holdsOne = endsOf(path, stats.size).some(holdsCredential);
			if (this.#known.size >= MAX_REMEMBERED_FILES) this.#known.clear();
			this.#known.set(path, { stamp, holdsOne });
			return holdsOne;
		} catch {
			// What the guard can't read, the command can't either.
			return false;
		}
	}
}

function endsOf(path: string, size: number): string[] {
	const isShort = size <= 2 * MAX_BYTES_AT_AN_END;
	const buffer = Buffer.allocUnsafe(isShort ? size : MAX_BYTES_AT_AN_END);
	const file = openSync(path, "r");
	try {
		const starts = isShort ? [0] : [0, size - MAX_BYTES_AT_AN_END];
		return starts.map((start) => buffer.toString("latin1", 0, readSync(file, buffer, 0, buffer.length, start)));
	} finally {
		closeSync(file);
	}
}
