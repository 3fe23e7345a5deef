import { randomBytes } from "node:crypto";
import {
	appendFileSync,
	existsSync,
	mkdirSync,
	readdirSync,
	readFileSync,
	renameSync,
	rmSync,
	writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { z } from "zod/v3";
import { LEVELS, type Level, levelNamed, stricter } from "../config/levels.ts";
import { isAlive } from "../storage/processes.ts";
import { type Flag, flagSchema } from "./flags.ts";
import type { Words } from "./journal.ts";
import { type Findings, findingsSchema } from "./readings.ts";

/** Marks every process below a guarded pi, as `<pid>-<random>`. It names a file and holds no words: any command can set it. */
export const PARENT_VARIABLE = "PI_AUTO_MODE_PARENT";

/** The level of the nearest pi above, as it was at the start. It outlives that pi, which the file does not. */
const LEVEL_VARIABLE = "PI_AUTO_MODE_PARENT_LEVEL";

const handOverSchema = z.object({
	version: z.literal(1),
	level: z.enum(LEVELS).optional(),
	findings: findingsSchema.optional(),
	words: z.array(
		z.object({ speaker: z.enum(["user", "unverified"]), text: z.string(), proposal: z.string().optional() }),
	),
});

/** Carries what the real user typed, and the level, from their pi to every pi that its agent starts, at any depth. */
export class HandOver {
	/** Whether this pi was started below another one. */
	readonly isChild: boolean;
	readonly #folder: string;
	readonly #name: string;
	#parentLevel: Level | undefined;
	#offered: { words: readonly Words[]; findings?: Findings; level?: Level } = { words: [] };

	constructor(stateDir: string) {
		const inherited = process.env[PARENT_VARIABLE];
		this.isChild = inherited !== undefined && ownerOf(inherited) !== process.pid;
		this.#folder = join(stateDir, "hand-overs");
		this.#name = inherited ?? `${process.pid}-${randomBytes(8).toString("hex")}`;
		process.env[PARENT_VARIABLE] = this.#name;
		if (this.isChild) this.#parentLevel = levelNamed(process.env[LEVEL_VARIABLE]);
	}

	/** In a child, the real user's words, and the bans read in them. None when they can't be read: then nothing is granted. */
	receive(): { words: Omit<Words, "kind">[]; findings?: Findings } {
		return this.#read() ?? { words: [] };
	}

	/** In a child, the strictest level that a pi above has had while this one ran. */
	parentLevel(): Level | undefined {
		const now = this.#read()?.level;
		if (now) this.#parentLevel = stricter(now, this.#parentLevel);
		return this.#parentLevel;
	}

	offer(words: readonly Words[], findings: Findings): void {
		this.#offered = { ...this.#offered, words, findings };
		this.#write();
	}

	/** `undefined` while the guard is off. */
	offerLevel(level: Level | undefined): void {
		if (level) process.env[LEVEL_VARIABLE] = level;
		else delete process.env[LEVEL_VARIABLE];
		if (level === this.#offered.level) return;
		this.#offered = { ...this.#offered, level };
		this.#write();
	}

	/** In a child, passes a flagged change up to the pi that has the human. */
	report(flag: Flag): void {
		if (!this.#read()) return;
		try {
			appendFileSync(this.#reportsPath, `${JSON.stringify(flag)}\n`, { mode: 0o600 });
		} catch {
			// It is still in the decision log, and on the child's stderr.
		}
	}

	/** At the top, what the children have reported since the last time. */
	takeReports(): Flag[] {
		if (this.isChild || !existsSync(this.#reportsPath)) return [];
		const taken = `${this.#reportsPath}.taken`;
		renameSync(this.#reportsPath, taken);
		const lines = readFileSync(taken, "utf8").split("\n");
		return lines.flatMap((line) => {
			try {
				return [flagSchema.parse(JSON.parse(line))];
			} catch {
				return [];
			}
		});
	}

	get #reportsPath(): string {
		return join(this.#folder, `${this.#name}.flags`);
	}

	#read(): z.infer<typeof handOverSchema> | undefined {
		if (!this.isChild || ownerOf(this.#name) === undefined) return undefined;
		try {
			return handOverSchema.parse(JSON.parse(readFileSync(join(this.#folder, this.#name), "utf8")));
		} catch {
			return undefined;
		}
	}

	#write(): void {
		if (this.isChild) return;
		if (this.#offered.words.length === 0) {
			this.withdraw();
			return;
		}
		const path = join(this.#folder, this.#name);
		try {
			mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
			writeFileSync(`${path}.new`, JSON.stringify({ version: 1, ...this.#offered }), { mode: 0o600 });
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
