import { existsSync } from "node:fs";
import { join } from "node:path";
import { onDisk } from "../store/store.ts";
import { makeRoom } from "../store/sweep.ts";
import type { Gap, Outlook, Scope } from "../types.ts";
import { causeOf } from "../versions.ts";
import { type Reach, removesRepository, scopesOf } from "./scopes.ts";
import { type Surroundings, Survey } from "./survey.ts";

const MAX_REMEMBERED_SURVEYS = 100;
const SHARE_OF_STORE = 0.5;

/** The surveys that a call needs, after a look at each. */
export interface Coverage {
	surveys: Survey[];
	/** What no survey covers. */
	gaps: Gap[];
	mayRelyOnGit: boolean;
}

/** Holds the surveys between calls, and fills the store from them. */
export class Keeper {
	readonly #surroundings: Surroundings;
	readonly #workspaces: () => readonly string[];
	readonly #surveys = new Map<string, Survey>();
	#endedSweep: string | undefined;

	constructor(surroundings: Surroundings, workspaces: () => readonly string[]) {
		this.#surroundings = surroundings;
		this.#workspaces = workspaces;
	}

	/** `looksAgain: false` takes a workspace as it was after the last call, which is near enough for a forecast. */
	cover(reach: Reach, looksAgain: boolean): Coverage {
		const { places } = this.#surroundings.store;
		const { scopes, gaps } = scopesOf(reach, this.#workspaces(), places);
		const mayRelyOnGit = !removesRepository(reach, places) && existsSync(join(places.root, ".git"));
		const surveys: Survey[] = [];
		const workspaces: Survey[] = [];
		for (const scope of scopes) {
			if (workspaces.some((workspace) => workspace.covers(scope.root))) continue;
			const survey = this.#surveyOf(scope);
			if (looksAgain || scope.reach !== "workspace" || !survey.hasLooked) survey.look();
			surveys.push(survey);
			if (scope.reach === "workspace") workspaces.push(survey);
		}
		return { surveys, gaps, mayRelyOnGit };
	}

	/** What `keep` would leave unkept. It copies nothing, since the call may yet be blocked. */
	forecast(coverage: Coverage): Gap[] {
		const bytes = this.#bytesToCopy(coverage);
		try {
			this.#surroundings.store.tryWriting(bytes);
			return gapsOf(coverage);
		} catch (error) {
			return allLost(coverage, error);
		}
	}

	/** Copies what the store lacks. A file that fails is marked as lost. Gives the sweep up to which the copies hold. */
	async keep(coverage: Coverage): Promise<string> {
		const { store } = this.#surroundings;
		const inUse = (): string[] => coverage.surveys.flatMap((survey) => survey.storedIds());
		try {
			const { sweep } = await makeRoom(store, this.#bytesToCopy(coverage), inUse);
			// The lock waits out a sweep that is under way.
			if (sweep === "" || sweep !== this.#endedSweep) await store.locked(() => undefined);
			this.#endedSweep = sweep;
			for (const survey of coverage.surveys) survey.checkCopies(sweep);
			return sweep;
		} finally {
			for (const { survey, files } of this.#choose(coverage)) await survey.copy(files);
		}
	}

	#bytesToCopy(coverage: Coverage): number {
		const files = this.#choose(coverage).flatMap((chosen) => chosen.files);
		return files.reduce((sum, { version }) => sum + onDisk(version.size), 0);
	}

	#choose({ surveys, mayRelyOnGit }: Coverage): { survey: Survey; files: ReturnType<Survey["choose"]> }[] {
		// One huge folder must not push every earlier call out of the store.
		const bytes = this.#surroundings.store.maxBytes * SHARE_OF_STORE;
		const [forWorkspaces, forTargets] = [{ bytes }, { bytes }];
		return surveys.map((survey) => {
			const room = survey.scope.reach === "workspace" ? forWorkspaces : forTargets;
			return { survey, files: survey.choose(mayRelyOnGit, room) };
		});
	}

	#surveyOf(scope: Scope): Survey {
		const key = `${scope.reach} ${scope.root}`;
		const survey = this.#surveys.get(key) ?? new Survey(scope, this.#surroundings);
		this.#surveys.delete(key);
		this.#surveys.set(key, survey);
		for (const [oldest, { scope: its }] of this.#surveys) {
			if (this.#surveys.size <= MAX_REMEMBERED_SURVEYS) break;
			if (its.reach !== "workspace") this.#surveys.delete(oldest);
		}
		return survey;
	}
}

export function gapsOf({ surveys, gaps }: Coverage): Gap[] {
	return [...gaps, ...surveys.flatMap((survey) => survey.gaps())];
}

/** For when the store itself fails. */
export function allLost({ surveys, gaps }: Coverage, error: unknown): Gap[] {
	const why = `the undo store can't be written, as ${causeOf(error)}`;
	return [...gaps, ...surveys.map(({ scope }) => ({ path: scope.root, why }))];
}

export function outlookOf({ surveys }: Coverage, gaps: Gap[], { isOpenEnded }: Reach): Outlook {
	const targets = surveys.filter(({ scope }) => scope.reach !== "workspace");
	return { gaps, leftOut: targets.flatMap((survey) => survey.leftOut()), isOpenEnded };
}
