import type { ConfigScope } from "../config/types.ts";
import type { ToolCall } from "../effects/types.ts";

/** A piece of a call's text that the rules did not pass. */
export interface Concern {
	text: string;
	/** 1: it is not proved harmless. 2: there is a named doubt about it. 3: a rule stops it. */
	gravity: 1 | 2 | 3;
}

/** What the human is shown before a call is blocked. Every text in it may be hostile. */
export interface OverrideRequest {
	/** Why they are asked, such as "The classifier blocked this call". */
	headline: string;
	/** The name of the child agent that made the call, if one did. */
	child?: string;
	call: ToolCall;
	concerns: readonly Concern[];
	/** One line for each resolved target, such as "deletes ~/code/app/dist". */
	targets: readonly string[];
	rule?: string;
	reason: string;
	/** Whether the call can be taken back, in a short sentence. */
	undo?: string;
	/** Whether auto mode is paused, so that an approval resumes it. */
	resumes: boolean;
	/** Whether "for the rest of the session" is offered. */
	offersSession: boolean;
	/** Present when "Always allow" is offered. */
	always?: {
		rule: string;
		/** What is wrong with the rule as the user edited it, if anything. */
		faultOf(rule: string): string | undefined;
	};
	/** `0` waits for ever. */
	timeoutSeconds: number;
}

export type OverrideAnswer =
	/** `note`: the user's words for the agent. `stops`: the run ends here. */
	| { choice: "block"; note?: string; stops?: true }
	| { choice: "unanswered"; why: "timeout" | "abort" }
	| { choice: "once" }
	| { choice: "session" }
	| { choice: "always"; rule: string; scope: ConfigScope }
	| { choice: "disable" };

export function allowsCall({ choice }: OverrideAnswer): boolean {
	return choice !== "block" && choice !== "unanswered";
}
