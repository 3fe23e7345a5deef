import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod/v3";
import type { Words } from "./journal.ts";

/** Marks every process below a guarded pi, as `<pid>-<random>`. It names a file and holds no words: any command can set it. */
export const PARENT_VARIABLE = "PI_AUTO_MODE_PARENT";

const handOverSchema = z.object({
	version: z.literal(1),
	words: z.array(
		z.object({ speaker: z.enum(["user", "unverified"]), text: z.string(), proposal: z.string().optional() }),
	),
});

/** Carries what the real user typed from their pi to every pi that its agent starts, at any depth. */
export class HandOver {
	/** Whether this pi was started below another one. */
	readonly isChild: boolean;
	readonly #folder: string;
	readonly #name: string;

	constructor(stateDir: string) {
		const inherited = process.env[PARENT_VARIABLE];
		this.isChild = inherited !== undefined && ownerOf(inherited) !== process.pid;
		this.#folder = join(stateDir, "hand-overs");
		this.#name = inherited ?? `${process.pid}-${randomBytes(8).toString("hex")}`;
		process.env[PARENT_VARIABLE] = this.#name;
	}

	/** In a child, the real user's words. None when they can't be read: then nothing is granted. */
	receive(): Omit<Words, "kind">[] {
		if (!this.isChild || ownerOf(this.#name) === undefined) return [];
		try {
			return handOverSchema.parse(JSON.parse(readFileSync(join(this.#folder, this.#name), "utf8"))).words;
		} catch {
			return [];
		}
	}

	offer(words: readonly Words[]): void {
		if (this.isChild) return;
		if (words.length === 0) {
			this.withdraw();
			return;
		}
		const path = join(this.#folder, this.#name);
		try {
			mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
			writeFileSync(`${path}.new`, JSON.stringify({ version: 1, words }), { mode: 0o600 });
			renameSync(`${path}.new`, path);
		} catch {
			// Older words might grant what the newest took back.
			this.withdraw();
		}
	}

	/** Removes this process's file, and those that crashed processes left behind. */
	withdraw(): void {
		if (this.isChild) return;
		try {
			for (const name of readdirSync(this.#folder)) {
				const owner = Number.parseInt(name, 10);
				if (owner === process.pid || !isAlive(owner)) rmSync(join(this.#folder, name), { force: true });
			}
		} catch {
			// With no folder, there is nothing to withdraw.
		}
	}
}

function ownerOf(name: string): number | undefined {
	return /^\d+-[0-9a-f]+$/.test(name) ? Number.parseInt(name, 10) : undefined;
}

function isAlive(pid: number): boolean {
	try {
		return process.kill(pid, 0);
	} catch {
		return false;
	}
}
