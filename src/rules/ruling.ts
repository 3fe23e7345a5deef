import { clip } from "../text/clip.ts";
import { messageOf } from "../text/wording.ts";
import type { RuleEntry } from "./types.ts";

const MAX_QUOTED_CHARS = 200;
const MAX_REASON_CHARS = 1_000;

/** Ordered from mildest to strictest. The strictest part of a call decides. */
export const VERDICTS = ["allow", "review", "ask", "deny"] as const;
export type Verdict = (typeof VERDICTS)[number];

/** What settled a call, before any word of the human's. */
export const STEPS = [
	"fast-path",
	"rule",
	"approval",
	"sandbox",
	"stage-1",
	"stage-2",
	"changes",
	"hard-deny",
	"config",
	"limit",
	"paused",
	"manual",
	"read-only",
	"no-verdict",
	"error",
	"interrupted",
] as const;
export type Step = (typeof STEPS)[number];

export interface ClassifierUse {
	requests: number;
	ms: number;
	tokens: number;
	cost: number;
}

/** One step's answer to a call. `review` hands it to the next step, and what is not allowed may still go to the human. */
export interface Ruling {
	verdict: Verdict;
	step: Step;
	/** A built-in rule's id, or the text of the user's rule. */
	rule?: string;
	/** One sentence, for people and for the agent. */
	reason: string;
	/** The file that holds the user's rule. */
	source?: string;
	/** What the agent can do instead. */
	saferRoute?: string;
	classifier?: ClassifierUse;
}

/** A fault of the guard's own never allows a call, whatever `failOpen` says. */
export function internalError(error: unknown): Ruling {
	const reason = `The guard failed while checking it (${messageOf(error)}).`;
	return { verdict: "ask", step: "error", rule: "internal-error", reason };
}

export const INTERRUPTED: Ruling = { verdict: "deny", step: "interrupted", reason: "The run was interrupted." };

/** No prompt or approval gets past the user's own deny rules, nor past the level `read-only`. */
export function isFinal({ step, verdict }: Ruling): boolean {
	return (step === "rule" || step === "read-only") && verdict === "deny";
}

/** A hard-deny that `reviewInstead` has handed to the classifier. */
export function needsConsent({ step, verdict }: Ruling): boolean {
	return step === "hard-deny" && verdict === "review";
}

/** Whether a block at this step says nothing about the action itself. */
export function lacksVerdict(step: Step): boolean {
	return step === "no-verdict" || step === "error";
}

export function byRule({ list, text, source, reason: why }: RuleEntry): Ruling {
	const ruling = { verdict: list, step: "rule", rule: text, source } as const;
	const reason = `It matches the ${list} rule ${brief(text)}${why ? `: ${clip(why, MAX_REASON_CHARS)}` : "."}`;
	if (list !== "deny") return { ...ruling, reason };
	return {
		...ruling,
		reason,
		saferRoute: `${why ? "Heed that reason" : "Do without it"}, or tell the user why it is needed.`,
	};
}

export function brief(text: string): string {
	return clip(text, MAX_QUOTED_CHARS);
}
