import { basename } from "node:path";
import { plainGitRun } from "../effects/commandLine/plain-git.ts";
import { possibleEffectsOf } from "../effects/commandLine/possible-commands.ts";
import { type Search, searchOf } from "../effects/commandLine/search.ts";
import type { Effect, Run, ToolCall } from "../effects/types.ts";
import type { Survey } from "../workspace/folder-survey.ts";
import { IGNORE_FILES } from "../workspace/ignore-files.ts";
import { workspaceOf } from "../workspace/territory.ts";
import type { CommandPattern } from "./matching/command-pattern.ts";
import type { Policy } from "./policy.ts";
import { commandOf } from "./restrictions.ts";
import type { Ruling } from "./ruling.ts";
import type { SessionFacts } from "./types.ts";

/** One call, with all that is known while its effects are judged. What is looked up is looked up once. */
export class Inquiry {
	readonly call: ToolCall;
	readonly effects: readonly Effect[];
	readonly policy: Policy;
	readonly sessionFacts: SessionFacts;
	/** The ignore files on disk may no longer hold by the time that a later part of the call runs. */
	readonly changesIgnoreFile: boolean;
	readonly #rules = new Map<Run, CommandPattern | undefined>();
	readonly #surveys = new Map<string, Survey>();
	readonly #searches = new Map<Run | undefined, Search>();
	#possibleEffects: readonly Effect[] | undefined;
	#unsavedDeletions: readonly string[] | undefined;

	constructor(call: ToolCall, effects: readonly Effect[], policy: Policy, sessionFacts: SessionFacts) {
		this.call = call;
		this.effects = effects;
		this.policy = policy;
		this.sessionFacts = sessionFacts;
		this.changesIgnoreFile = effects.some(
			(effect) =>
				(effect.kind === "write" || effect.kind === "delete") &&
				IGNORE_FILES.includes(basename(effect.target.real ?? "")),
		);
	}

	/** The `Bash(...)` allow rule that covers a run. */
	ruleFor(run: Run | undefined): CommandPattern | undefined {
		return run && remember(this.#rules, run, () => this.#findRule(run));
	}

	#findRule(run: Run): CommandPattern | undefined {
		const { policy } = this;
		const find = (one: Run): CommandPattern | undefined =>
			// `make check` in another project is another command.
			one.cwd !== undefined && (one.cwd === policy.places.cwd || workspaceOf(one.cwd, policy))
				? policy.allow.bash.findForRun(one, commandOf(this.call).trim())
				: undefined;
		const plain = plainGitRun(run);
		return find(run) ?? (plain === run ? undefined : find(plain));
	}

	surveyBelow(folder: string): Survey {
		return remember(this.#surveys, folder, () => this.policy.survey.below(folder));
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
		const { effects, policy, sessionFacts } = this;
		this.#unsavedDeletions ??= policy.git.uncommitted(
			effects
				.flatMap((effect) => (effect.kind === "delete" ? (effect.target.real ?? []) : []))
				.filter((path) => sessionFacts.tracked.has(path)),
		);
		return this.#unsavedDeletions;
	}
}

/** The steps that need no model, as suggestions try them with a rule added. */
export type Decide = (...inquiry: ConstructorParameters<typeof Inquiry>) => Ruling;

function remember<Key, Value>(known: Map<Key, Value>, key: Key, find: () => Value): Value {
	if (!known.has(key)) known.set(key, find());
	return known.get(key) as Value;
}
