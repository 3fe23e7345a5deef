import { z } from "zod/v3";
import type { ToolCall } from "../effects/types.ts";
import type { Ruling } from "../policy/types.ts";
import { clip } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
import { messageOf } from "../text/wording.ts";

/** The `pi.events` channel on which every decision is emitted. */
export const DECISION_CHANNEL = "auto-mode:decision";

/** What settled a call, before any word of the human's. */
export const STEPS = [
	"fast-path",
	"rule",
	"approval",
	"stage-1",
	"stage-2",
	"hard-deny",
	"config",
	"limit",
	"paused",
	"no-verdict",
	"error",
	"interrupted",
] as const;
export type Step = (typeof STEPS)[number];

const classifierUseSchema = z.object({ requests: z.number(), ms: z.number(), tokens: z.number(), cost: z.number() });
export type ClassifierUse = z.infer<typeof classifierUseSchema>;

/** The guard's own answer to a call. What it does not allow may still go to the human. */
export interface Finding {
	verdict: "allow" | "ask" | "deny";
	step: Step;
	rule?: string;
	reason: string;
	saferRoute?: string;
	classifier?: ClassifierUse;
}

export type InternalError = Omit<Ruling, "verdict" | "step"> & { verdict: "ask"; step: "error" };

/** A fault of the guard's own never allows a call, whatever `failOpen` says. */
export function internalError(error: unknown): InternalError {
	const reason = `The guard failed while checking it (${messageOf(error)}).`;
	return { verdict: "ask", step: "error", rule: "internal-error", reason };
}

export const INTERRUPTED: Finding = { verdict: "deny", step: "interrupted", reason: "The run was interrupted." };

/** What became of a call: a line of the decision log, and the payload on `DECISION_CHANNEL`. Secrets are masked. */
export const decisionSchema = z.object({
	version: z.literal(1),
	time: z.string(),
	session: z.string(),
	cwd: z.string(),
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

/** The user's own deny rules are the one thing that no prompt or approval gets past. */
export function isFinal({ step, verdict }: Pick<Finding, "step"> & { verdict: string }): boolean {
	return step === "rule" && verdict === "deny";
}

/** Whether a block at this step says nothing about the action itself. */
export function lacksVerdict(step: Step): boolean {
	return step === "no-verdict" || step === "error";
}
