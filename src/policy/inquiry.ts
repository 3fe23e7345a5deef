import type { Effect, Run, ToolCall } from "../effects/types.ts";
import type { CommandPattern } from "./command-pattern.ts";
import type { Policy } from "./policy.ts";
import type { Circumstances } from "./types.ts";

/** One call, with all that is known while its effects are judged. */
export interface Inquiry {
	call: ToolCall;
	effects: readonly Effect[];
	policy: Policy;
	circumstances: Circumstances;
	/** The `Bash(...)` allow rule that covers a run. */
	ruleFor(run: Run | undefined): CommandPattern | undefined;
}
