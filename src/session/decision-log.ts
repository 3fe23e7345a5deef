import {
	closeSync,
	fstatSync,
	mkdirSync,
	openSync,
	readFileSync,
	readSync,
	renameSync,
	statSync,
	writeSync,
} from "node:fs";
import { join } from "node:path";
import { withFileLock } from "../storage/file-lock.ts";
import { type Decision, decisionSchema } from "./decision.ts";

/** Past this size the log becomes the one older file, so the two stay at about twice this. */
const MAX_LOG_BYTES = 5 * 1024 * 1024;
const NEWLINE = 0x0a;

/** The decisions of all of a user's pi processes, as JSON Lines. */
export class DecisionLog {
	readonly path: string;
	readonly #olderPath: string;
	readonly #folder: string;

	constructor(stateDir: string) {
		this.#folder = stateDir;
		this.path = join(stateDir, "decisions.jsonl");
		this.#olderPath = join(stateDir, "decisions.1.jsonl");
	}

	/** Rejects when the line could not be written. One appending write each keeps processes from mixing their lines. */
	async append(decision: Decision): Promise<void> {
		const file = this.#open();
		let size: number;
		try {
			size = fstatSync(file).size;
			writeSync(file, `${endsInTornLine(file, size) ? "\n" : ""}${JSON.stringify(decision)}\n`);
		} finally {
			closeSync(file);
		}
		if (size > MAX_LOG_BYTES) await this.#rotate();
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

	#open(): number {
		try {
			return openSync(this.path, "a+", 0o600);
		} catch {
			mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
			return openSync(this.path, "a+", 0o600);
		}
	}

	#rotate(): Promise<void> {
		return withFileLock(this.path, () => {
			// Another process may have rotated while this one waited for the lock.
			const size = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
			if (size > MAX_LOG_BYTES) renameSync(this.path, this.#olderPath);
		});
	}
}

function endsInTornLine(file: number, size: number): boolean {
	if (size === 0) return false;
	const lastByte = Buffer.alloc(1);
	readSync(file, lastByte, 0, 1, size - 1);
	return lastByte[0] !== NEWLINE;
}

function linesOf(path: string): string[] {
	return statSync(path, { throwIfNoEntry: false })?.isFile()
		? readFileSync(path, "utf8").split("\n").filter(Boolean)
		: [];
}
