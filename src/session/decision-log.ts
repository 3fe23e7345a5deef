import {
	closeSync,
	constants,
	existsSync,
	fchmodSync,
	fstatSync,
	mkdirSync,
	openSync,
	readFileSync,
	readSync,
	renameSync,
	statSync,
	writeFileSync,
} from "node:fs";
import { join } from "node:path";
import lockfile from "proper-lockfile";
import { type Decision, decisionSchema } from "./decision.ts";

/** Past this size the log becomes the one older file, so the two stay at about twice this. */
const MAX_LOG_BYTES = 5 * 1024 * 1024;
const NEWLINE = 0x0a;
const OWNER_ONLY = 0o600;
const GROUP_AND_OTHERS = 0o077;
/** Non-blocking, so that a pipe or a device in the log's place can't hold up a call. */
const OPEN_FLAGS = constants.O_RDWR | constants.O_APPEND | constants.O_CREAT | constants.O_NONBLOCK;

/** The decisions of all of a user's pi processes, as JSON Lines. */
export class DecisionLog {
	readonly path: string;
	readonly #olderPath: string;
	readonly #folder: string;
	#endOfOwnLine = 0;

	constructor(stateDir: string) {
		this.#folder = stateDir;
		this.path = join(stateDir, "decisions.jsonl");
		this.#olderPath = join(stateDir, "decisions.1.jsonl");
	}

	/** Rejects when the line could not be written. It never waits for another process. */
	async append(decision: Decision): Promise<void> {
		const line = `${JSON.stringify(decision)}\n`;
		if (this.#writeWithin(MAX_LOG_BYTES, line)) return;
		this.#rotate();
		// The log may still be full, if another process is just rotating it.
		this.#writeWithin(Number.POSITIVE_INFINITY, line);
	}

	/** Oldest first. Torn lines, and those of a later version, are passed over. */
	read(): Decision[] {
		return [this.#olderPath, this.path].flatMap(linesOf).flatMap((line) => {
			try {
				return decisionSchema.parse(JSON.parse(line.trim()));
			} catch {
				return [];
			}
		});
	}

	/** False if the log is past `maxBytes`. One appending write each keeps processes from mixing their lines. */
	#writeWithin(maxBytes: number, line: string): boolean {
		const file = this.#open();
		try {
			const stats = fstatSync(file);
			if (!stats.isFile()) throw new Error("it is not a regular file");
			if (stats.mode & GROUP_AND_OTHERS) fchmodSync(file, OWNER_ONLY);
			if (stats.size > maxBytes) return false;
			const isTorn = stats.size !== this.#endOfOwnLine && endsInTornLine(file, stats.size);
			const text = isTorn ? `\n${line}` : line;
			writeFileSync(file, text);
			this.#endOfOwnLine = stats.size + Buffer.byteLength(text);
			return true;
		} finally {
			closeSync(file);
		}
	}

	#open(): number {
		try {
			return openSync(this.path, OPEN_FLAGS, OWNER_ONLY);
		} catch {
			mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
			return openSync(this.path, OPEN_FLAGS, OWNER_ONLY);
		}
	}

	/** Leaves the work to whoever holds the lock. That of a process that died goes stale in ten seconds. */
	#rotate(): void {
		let release: (() => void) | undefined;
		try {
			release = lockfile.lockSync(this.path, { realpath: false });
			// Another process may have rotated since this one saw the size.
			const size = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
			if (size > MAX_LOG_BYTES) renameSync(this.path, this.#olderPath);
		} catch (error) {
			if ((error as NodeJS.ErrnoException).code !== "ELOCKED") throw error;
		} finally {
			release?.();
		}
	}
}

function endsInTornLine(file: number, size: number): boolean {
	if (size === 0) return false;
	const lastByte = Buffer.alloc(1);
	readSync(file, lastByte, 0, 1, size - 1);
	return lastByte[0] !== NEWLINE;
}

function linesOf(path: string): string[] {
	return existsSync(path) && statSync(path).isFile() ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
}
