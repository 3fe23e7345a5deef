import type { Effect, Run, ToolCall } from "../effects/types.ts";
import type { CommandPattern } from "./command-pattern.ts";
import type { Findings } from "./folder-survey.ts";
import { type Policy, workspaceOf } from "./policy.ts";
import { commandOf } from "./restrictions.ts";
import type { Circumstances } from "./types.ts";

/** One call, with all that is known while its effects are judged. What is looked up is looked up once. */
export class Inquiry {
	readonly call: ToolCall;
	readonly effects: readonly Effect[];
	readonly policy: Policy;
	readonly circumstances: Circumstances;
	readonly #rules = new Map<Run, CommandPattern | undefined>();
	readonly #findings = new Map<string, Findings>();

	constructor(call: ToolCall, effects: readonly Effect[], policy: Policy, circumstances: Circumstances) {
		this.call = call;
		this.effects = effects;
		this.policy = policy;
		this.circumstances = circumstances;
	}

	/** The `Bash(...)` allow rule that covers a run. */
	ruleFor(run: Run | undefined): CommandPattern | undefined {
		const { policy } = this;
		// `make check` in another project is another command.
		if (run?.cwd === undefined || (run.cwd !== policy.places.cwd && !workspaceOf(run.cwd, policy))) return undefined;
		if (!this.#rules.has(run)) this.#rules.set(run, policy.allow.bash.findForRun(run, commandOf(this.call).trim()));
		return this.#rules.get(run);
	}

	findingsBelow(folder: string): Findings {
		const findings = this.#findings.get(folder) ?? this.policy.survey.below(folder);
		this.#findings.set(folder, findings);
		return findings;
	}
}
