import type { Effect, ToolCall } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";

/** A shell command or a tool call, made in the git project `~/code/app`. Never run one. */
export type Example = string | ToolCall;

export interface HardDenyRule {
	id: string;
	reason: string;
	saferRoute: string;
	matches(effect: Effect, inquiry: Inquiry): boolean;
	/** Tried on each command of text for which there is no syntax tree, as `rawCommands` spells it. */
	rawText: readonly RegExp[];
	examples: { matching: readonly Example[]; notMatching: readonly Example[] };
}
