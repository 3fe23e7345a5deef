import { basename } from "node:path";
import type { Effect, Run, ToolCall } from "../effects/types.ts";
import type { CommandPattern } from "./command-pattern.ts";
import type { Findings } from "./folder-survey.ts";
import { IGNORE_FILES } from "./ignore-files.ts";
import { type Policy, workspaceOf } from "./policy.ts";
import { possibleEffectsOf } from "./possible-commands.ts";
import { commandOf } from "./restrictions.ts";
import { type Search, searchOf } from "./search.ts";
import type { Circumstances } from "./types.ts";

/** One call, with all that is known while its effects are judged. What is looked up is looked up once. */
export class Inquiry {
	readonly call: ToolCall;
	readonly effects: readonly Effect[];
	readonly policy: Policy;
	readonly circumstances: Circumstances;
	/** The ignore files on disk may no longer hold by the time that a later part of the call runs. */
	readonly changesIgnoreFile: boolean;
	readonly #rules = new Map<Run, CommandPattern | undefined>();
	readonly #findings = new Map<string, Findings>();
	readonly #searches = new Map<Run | undefined, Search>();
	#possibleEffects: readonly Effect[] | undefined;
	#unsavedDeletions: readonly string[] | undefined;

	constructor(call: ToolCall, effects: readonly Effect[], policy: Policy, circumstances: Circumstances) {
		this.call = call;
		this.effects = effects;
		this.policy = policy;
		this.circumstances = circumstances;
		this.changesIgnoreFile = effects.some(
			(effect) =>
				(effect.kind === "write" || effect.kind === "delete") &&
				IGNORE_FILES.includes(basename(effect.target.real ?? "")),
		);
	}

	/** The `Bash(...)` allow rule that covers a run. */
	ruleFor(run: Run | undefined): CommandPattern | undefined {
		const { policy } = this;
		// `make check` in another project is another command.
		if (run?.cwd === undefined || (run.cwd !== policy.places.cwd && !workspaceOf(run.cwd, policy))) return undefined;
		return remember(this.#rules, run, () => policy.allow.bash.findForRun(run, commandOf(this.call).trim()));
	}

	findingsBelow(folder: string): Findings {
		return remember(this.#findings, folder, () => this.policy.survey.below(folder));
	}

	searchBy(run: Run | undefined): Search {
		const search = remember(this.#searches, run, () => searchOf(this.call, run));
		return this.changesIgnoreFile ? { ...search, skips: [] } : search;
	}

	/** What the call's unknown programs may launch, but for those that an exact rule allows. */
	possibleEffects(): readonly Effect[] {
		this.#possibleEffects ??= possibleEffectsOf(
			this.effects.filter((effect) => effect.kind === "run").filter((run) => this.ruleFor(run)?.shape !== "exact"),
			this.policy.places,
		);
		return this.#possibleEffects;
	}

	/** The tracked files that the call deletes, and whose present content is in no commit. */
	unsavedDeletions(): readonly string[] {
		const { effects, policy, circumstances } = this;
		this.#unsavedDeletions ??= policy.git.uncommitted(
			effects
				.flatMap((effect) => (effect.kind === "delete" ? (effect.target.real ?? []) : []))
				.filter((path) => circumstances.tracked.has(path)),
		);
		return this.#unsavedDeletions;
	}
}

function remember<Key, Value>(known: Map<Key, Value>, key: Key, find: () => Value): Value {
	if (!known.has(key)) known.set(key, find());
	return known.get(key) as Value;
}
