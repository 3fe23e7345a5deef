import { resolve } from "node:path";
import type { Run } from "../effects/types.ts";
import { clip } from "../text/clip.ts";
import { FolderSurvey } from "../workspace/folder-survey.ts";
import type { Places } from "../workspace/places.ts";
import { type Ban, bansIn, type Change, hasPath } from "./ban-wording.ts";
import { namesGitChange, namesOfPath, namesRun } from "./naming.ts";

const MAX_QUOTED_CHARS = 200;

/** A sentence that may forbid something. */
export interface Prohibition {
	sentence: string;
	/** The guidance file that it is from, as people write its path. Absent for a message. */
	file?: string;
	/** It is from the task that another agent wrote for this one. */
	isTask?: boolean;
	/** Set when these are not the text's own words: a reading put it so, or stands in for a reply that made no sense. */
	reading?: "clear" | "unclear";
}

/** One sentence that says what was forbidden, and where. */
export function describe({ sentence, file, isTask, reading }: Prohibition): string {
	const source = file ?? "A message";
	if (reading === "unclear") return `${source} may forbid it: the model's reading of it made no sense.`;
	const quote = `"${clip(sentence, MAX_QUOTED_CHARS)}"`;
	if (reading) return `${source} was read as saying: ${quote}`;
	return file ? `${file} says: ${quote}` : `The ${isTask ? "task" : "user"} said: ${quote}`;
}

/**
 * Applies prohibitions to paths and commands. Each answer is the newest one that may forbid the act. A match costs only
 * a review, so it may be generous.
 */
export class Bans {
	readonly #places: Places;
	readonly #parsed = new WeakMap<Prohibition, Ban[]>();
	readonly #surveys = new WeakMap<Ban, FolderSurvey>();

	constructor(places: Places) {
		this.#places = places;
	}

	againstChange(prohibitions: readonly Prohibition[], path: string, change: Change): Prohibition | undefined {
		// What must not be deleted must not be overwritten either, so a named path is kept from every change.
		const applies = ({ act, scope }: Ban) =>
			act === "change" || act === change || (scope === "named" && (act === "create" || act === "delete"));
		return this.#find(prohibitions, (ban) => applies(ban) && this.#covers(ban, path));
	}

	againstAnyChange(prohibitions: readonly Prohibition[]): Prohibition | undefined {
		return this.#find(prohibitions, (ban) => ban.act === "change" && ban.scope !== "named" && ban.names.length === 0);
	}

	againstRead(prohibitions: readonly Prohibition[], path: string): Prohibition | undefined {
		return this.#find(prohibitions, (ban) => ban.act === "read" && this.#covers(ban, path));
	}

	/** For a read of all that is in a folder. `opens` tells whether it gets to a file there. */
	againstSearch(
		prohibitions: readonly Prohibition[],
		folder: string,
		opens: (file: string) => boolean,
	): Prohibition | undefined {
		return this.#find(prohibitions, (ban) => {
			if (ban.act !== "read" || ban.scope !== "named") return false;
			const survey = this.#surveys.get(ban) ?? new FolderSurvey((path) => this.#covers(ban, path));
			this.#surveys.set(ban, survey);
			const { files, isComplete } = survey.below(folder);
			return !isComplete || files.some(opens);
		});
	}

	/** A ban on the command, as "never push" is, or on reading a path that an unknown program has anywhere in its words. */
	againstRun(prohibitions: readonly Prohibition[], run: Run): Prohibition | undefined {
		const paths = (): string[] =>
			run.argv
				.flatMap(({ text }) => text.match(/[\p{L}\p{N}_./-]+/gu) ?? [])
				.map((word) => resolve(run.cwd ?? this.#places.cwd, word));
		const namesPath = ({ names }: Ban): boolean => {
			const named = names.filter((name) => hasPath(name) && !name.includes(" "));
			return named.length > 0 && paths().some((path) => named.some(namesOfPath(path, this.#places)));
		};
		return this.#find(prohibitions, (ban, { file, reading }) => {
			const isOpaque = run.reach === "opaque";
			const isOutright = ban.scope !== "named" && ban.names.length === 0;
			if (ban.act === "read") return isOpaque && (isOutright || (ban.scope === "named" && namesPath(ban)));
			if (ban.act !== "run") {
				const isOfGit = ban.scope === "named" && ban.names.some((name) => namesGitChange(name, run));
				return isOfGit || (isOpaque && reading === "unclear");
			}
			return isOutright || (isOpaque && namesPath(ban)) || ban.names.some((name) => namesRun(name, run, !!file));
		});
	}

	#covers({ scope, names }: Ban, path: string): boolean {
		return names.some(namesOfPath(path, this.#places)) === (scope === "named");
	}

	#find(
		prohibitions: readonly Prohibition[],
		applies: (ban: Ban, prohibition: Prohibition) => boolean,
	): Prohibition | undefined {
		return prohibitions.findLast((prohibition) => {
			const bans = this.#parsed.get(prohibition) ?? bansIn(prohibition.sentence, prohibition.file !== undefined);
			this.#parsed.set(prohibition, bans);
			return bans.some((ban) => applies(ban, prohibition));
		});
	}
}
