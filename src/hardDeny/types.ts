import type { Effect, ToolCall } from "../effects/types.ts";
import type { Places } from "../workspace/places.ts";

/** What a rule may look at beside the effect in hand. */
export interface Scene {
	call: ToolCall;
	effects: readonly Effect[];
	places: Places;
	/** The folders in which the agent is meant to work. */
	workspaces: readonly string[];
	/** Every file that the guard reads its settings from, by name and through symlinks. */
	configFiles: readonly string[];
}

/** A shell command or a tool call, made in the git project `~/code/app`. Never run one. */
export type Example = string | ToolCall;

export interface HardDenyRule {
	id: string;
	reason: string;
	saferRoute: string;
	matches(effect: Effect, scene: Scene): boolean;
	/** Tried on each command of text for which there is no syntax tree, as `rawCommands` spells it. */
	rawText: readonly RegExp[];
	examples: { matching: readonly Example[]; notMatching: readonly Example[] };
}
