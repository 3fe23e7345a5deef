import { relative } from "node:path";
import { argumentsOf, readGitLine } from "../effects/commandLine/read.ts";
import type { Run } from "../effects/types.ts";
import { matchesWildcard } from "../text/wildcard.ts";
import { isWithin, type Places } from "../workspace/places.ts";
import { type Ban, bansIn, type Change, singular } from "./ban-wording.ts";

/** Applies the user's prohibitions to paths and commands. A match costs only a review, so it may be generous. */
export class Bans {
	readonly #places: Places;
	readonly #bySentence = new Map<string, Ban[]>();

	constructor(places: Places) {
		this.#places = places;
	}

	/** The newest sentence that may forbid this change. */
	againstChange(sentences: readonly string[], path: string, change: Change): string | undefined {
		let nameTest: ((name: string) => boolean) | undefined;
		const isNamed = (name: string): boolean => {
			nameTest ??= this.#nameTest(path);
			return nameTest(name);
		};
		return this.#find(sentences, (ban) => {
			if (ban.changes !== undefined && ban.changes !== change && ban.scope !== "named") return false;
			return ban.scope === "named" ? ban.names.some(isNamed) : !ban.names.some(isNamed);
		});
	}

	/** The newest sentence that forbids every edit. */
	againstAnyChange(sentences: readonly string[]): string | undefined {
		return this.#find(sentences, (ban) => ban.scope === "all-but-named" && ban.names.length === 0 && !ban.changes);
	}

	/** The newest sentence that names the run's program or subcommand, as "never push" does. */
	againstRun(sentences: readonly string[], run: Run): string | undefined {
		const git = run.program === "git" ? readGitLine(run) : undefined;
		const line = git ? [git.subcommand ?? "", ...git.rest] : [run.program ?? "", ...argumentsOf(run)];
		const firstOption = line.findIndex((word) => word.startsWith("-"));
		const words = line.slice(0, firstOption < 0 ? 3 : Math.min(firstOption, 3)).flatMap((word) => word.split(":"));
		const names = (act: string) =>
			words.some((word) => singular(act) === word || (word.length > 3 && act.startsWith(word)));
		return this.#find(sentences, (ban) => ban.acts.some(names));
	}

	#find(sentences: readonly string[], applies: (ban: Ban) => boolean): string | undefined {
		return sentences.findLast((sentence) => {
			const bans = this.#bySentence.get(sentence) ?? bansIn(sentence);
			this.#bySentence.set(sentence, bans);
			return bans.some(applies);
		});
	}

	#nameTest(path: string): (name: string) => boolean {
		const { root, home } = this.#places;
		const whole = `${path.toLowerCase()}/`;
		const own = isWithin(path, root) ? `/${relative(root, path).toLowerCase()}/` : whole;
		const words = new Set([...own.split(/[/.]/), ...own.split(/[/._ -]/)].map(singular));
		return (name) => {
			if (!/[/.*]/.test(name)) return words.has(singular(name));
			if (name.startsWith("~/")) return whole.startsWith(`${home.toLowerCase()}${name.slice(1)}/`);
			if (/^\.\w+$/.test(name) && own.endsWith(`${name}/`)) return true;
			const pattern = name.replace(/^\.?\//, "").replaceAll("**/", "*");
			return (
				whole.startsWith(`${name}/`) || [`*/${pattern}/*`, `*/${pattern}.*`].some((one) => matchesWildcard(one, own))
			);
		};
	}
}
