import { stricter } from "../levels.ts";
import { REASONING_EFFORTS } from "../schema.ts";
import type { Settings } from "../types.ts";

/** The keys whose value in a later file replaces the one before. */
export interface Choices
	extends Omit<Settings, "environment" | "allowRules" | "denyRules" | "finalDenyRules" | "replacesDefaults"> {
	reviewEdits: boolean;
	replaceDefaultRules: boolean;
}

type LooseningTests = { [Key in keyof Choices]-?: (next: NonNullable<Choices[Key]>, now: Choices) => boolean };

const anyChange = () => true;
const rankOf = (effort: Choices["reasoningEffort"]) => REASONING_EFFORTS.indexOf(effort);
const waitOf = (seconds: number) => (seconds === 0 ? Number.POSITIVE_INFINITY : seconds);

/** For each key, whether a change to `next` could let through a call that would not pass now. */
const LOOSENS: LooseningTests = {
	enabled: (next) => !next,
	level: (next, now) => stricter(next, now.level) !== next,
	failOpen: (next) => next,
	reviewEdits: (next) => !next,
	reviewChanges: (next) => !next,
	replaceDefaultRules: (next) => next,
	// Another model may be weaker, and gets to see the transcript.
	classifierModel: anyChange,
	filterModel: anyChange,
	fallbackModel: anyChange,
	offerModelPicker: anyChange,
	// One more tool could speak for the user; one less could hide the user's "no".
	questionTools: anyChange,
	maxConsecutiveDenials: (next, now) => next > now.maxConsecutiveDenials,
	maxTotalDenials: (next, now) => next > now.maxTotalDenials,
	promptTimeoutSeconds: (next, now) => waitOf(next) > waitOf(now.promptTimeoutSeconds),
	// With `failOpen`, whatever makes the classifier slower can make it time out, and so allow.
	classifierTimeoutSeconds: (next, now) => next < now.classifierTimeoutSeconds,
	reasoningEffort: (next, now) => now.failOpen || rankOf(next) < rankOf(now.reasoningEffort),
	maxTranscriptLines: (next, now) => now.failOpen || next < now.maxTranscriptLines,
};

export const CHOICE_KEYS = Object.keys(LOOSENS) as (keyof Choices)[];

export function loosens<Key extends keyof Choices>(key: Key, next: NonNullable<Choices[Key]>, now: Choices): boolean {
	const test = LOOSENS[key] as (next: NonNullable<Choices[Key]>, now: Choices) => boolean;
	return JSON.stringify(next) !== JSON.stringify(now[key]) && test(next, now);
}
