import { readFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod/v3";
import type { Effect } from "../effects/types.ts";
import { writeAtomically } from "../storage/atomic-write.ts";
import { withFileLock } from "../storage/file-lock.ts";
import { clip } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
import { messageOf } from "../text/wording.ts";
import type { Places } from "../workspace/places.ts";

export const WAY_OUT = "# outside-sandbox:";
const FIRST_LINE = /^\s*#\s*outside-sandbox\b.*\n?/i;
const MAX_PER_PROJECT = 100;
const MAX_CHARS = 1_000;

/** By the project's root, oldest first. Each command is the list of the programs that it ran, with their arguments. */
const fileSchema = z.object({
	version: z.literal(1),
	projects: z.record(z.string(), z.array(z.array(z.string()).min(1))),
});
type Projects = z.infer<typeof fileSchema>["projects"];

export function asksWayOut(command: string): boolean {
	return FIRST_LINE.test(command);
}

/** The commands that were allowed out of the sandbox in one project. Remembering one only ever leads to a review. */
export class WaysOut {
	readonly #path: string;
	readonly #root: string;

	constructor({ stateDir, root }: Places) {
		this.#path = join(stateDir, "outside-sandbox.json");
		this.#root = root;
	}

	list(): string[] {
		return this.#own().map(labelOf);
	}

	/** What `npm test` needs, `npm test 2>&1 | tail` needs too. */
	covers(command: string, effects: readonly Effect[]): boolean {
		const own = this.#own();
		const parts = own.length > 0 ? partsOf(command, effects) : [];
		return own.some((remembered) => remembered.every((part) => parts.includes(part)));
	}

	async remember(command: string, effects: readonly Effect[]): Promise<void> {
		if (this.covers(command, effects)) return;
		await this.#change((own) => [...own, partsOf(command, effects)].slice(-MAX_PER_PROJECT));
	}

	/** Whether it was remembered. */
	async forget(label: string): Promise<boolean> {
		if (!this.list().includes(label)) return false;
		await this.#change((own) => own.filter((parts) => labelOf(parts) !== label));
		return true;
	}

	#own(): string[][] {
		try {
			return this.#read()[this.#root] ?? [];
		} catch {
			// The next attempt to remember says what is wrong with the file.
			return [];
		}
	}

	#read(): Projects {
		try {
			return fileSchema.parse(JSON.parse(readFileSync(this.#path, "utf8").replace(/^\ufeff/, ""))).projects;
		} catch (error) {
			if ((error as NodeJS.ErrnoException).code === "ENOENT") return {};
			const why = error instanceof z.ZodError ? "it is damaged, or from a newer version" : messageOf(error);
			throw new Error(`${this.#path} can't be read (${why}). Mend it or delete it`);
		}
	}

	#change(change: (own: string[][]) => string[][]): Promise<void> {
		return withFileLock(this.#path, () => {
			const projects = this.#read();
			projects[this.#root] = change(projects[this.#root] ?? []);
			return writeAtomically(this.#path, `${JSON.stringify({ version: 1, projects }, null, "\t")}\n`, 0o600);
		});
	}
}

function labelOf(parts: readonly string[]): string {
	return parts.join(" && ");
}

/** Where the code comes by a heredoc, the program's words say nothing of it, so the whole text counts. */
function partsOf(command: string, effects: readonly Effect[]): string[] {
	const runs = effects.filter((effect) => effect.kind === "run").filter(({ reach }) => reach === "opaque");
	const innermost = runs.filter((run) => !runs.some(({ by }) => by === run));
	const lines = command.includes("<<")
		? [command.replace(FIRST_LINE, "")]
		: innermost.map(({ argv }) => argv.map(({ text }) => text).join(" "));
	return [...new Set(lines.map((line) => clip(maskSecrets(line).replace(/\s+/g, " ").trim(), MAX_CHARS)))];
}
