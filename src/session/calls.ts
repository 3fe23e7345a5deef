import type { Effect, ToolCall } from "../effects/types.ts";
import type { Ruling } from "../rules/ruling.ts";
import type { Gap } from "../undo/types.ts";

export interface PendingCall {
	id: string;
	call: ToolCall;
	/** What an MCP server claims of the tool, such as `readOnlyHint`. Nobody has verified it. */
	toolHints?: object;
	/** Whether the guard gets the last word on it, after all other extensions. Only then can a command be wrapped. */
	isHooked?: boolean;
}

/** With what it does, and the ruling of the steps that need no model. */
export interface ExaminedCall extends PendingCall {
	effects: readonly Effect[];
	ruling: Ruling;
	/** What undo can't keep of all that it may change, once that has been looked up. */
	unkept?: readonly Gap[];
}
