import { z } from "zod/v3";
import type { ToolCall } from "../effects/types.ts";
import { STEPS } from "../rules/ruling.ts";
import { clip } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";

/** The `pi.events` channel on which every decision is emitted. */
export const DECISION_CHANNEL = "auto-mode:decision";

const classifierUseSchema = z.object({ requests: z.number(), ms: z.number(), tokens: z.number(), cost: z.number() });
/** What became of a call: a line of the decision log, and the payload on `DECISION_CHANNEL`. Secrets are masked. */
export const decisionSchema = z.object({
	version: z.literal(1),
	time: z.string(),
	session: z.string(),
	cwd: z.string(),
	/** The name of the child agent inside pi's process that made the call, if one did. */
	child: z.string().optional(),
	callId: z.string(),
	tool: z.string(),
	action: z.string(),
	outcome: z.enum(["allow", "block"]),
	step: z.enum(STEPS),
	rule: z.string().optional(),
	reason: z.string(),
	/** The answer to the override prompt, where there was one. */
	override: z.enum(["block", "unanswered", "once", "session", "always", "disable"]).optional(),
	classifier: classifierUseSchema.optional(),
});
export type Decision = z.infer<typeof decisionSchema>;

export const MAX_RECORDED_CHARS = 4_000;

/** The part of a call that says what it acts on: its command, its path, or else its whole input. */
export function actionOf({ tool, input }: ToolCall): string {
	if ((tool === "bash" || tool === "powershell") && typeof input.command === "string") return input.command;
	if (["read", "write", "edit", "ls"].includes(tool) && typeof input.path === "string") return input.path;
	return JSON.stringify(input);
}

/** Text fit to be stored. It is masked before it is cut, so that a cut can't hide a secret's shape. */
export function forRecord(text: string): string {
	return clip(maskSecrets(text), MAX_RECORDED_CHARS);
}

/** A decision's call in a few words, for lists. */
export function labelOf({ tool, action }: Pick<Decision, "tool" | "action">): string {
	return tool === "bash" ? action : `${tool} ${action}`;
}
