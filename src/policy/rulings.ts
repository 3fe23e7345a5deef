import type { Target } from "../effects/types.ts";
import { clip } from "../text/clip.ts";
import { type Places, shortPath } from "../workspace/places.ts";
import type { RuleEntry, Ruling } from "./types.ts";

const MAX_QUOTED_CHARS = 200;

export const READ_ONLY: Ruling = { verdict: "allow", step: "fast-path", rule: "read-only", reason: "It only reads." };

export const UNDOABLE_EDIT: Ruling = {
	verdict: "allow",
	step: "fast-path",
	rule: "undoable-edit",
	reason: "It changes only workspace files that are new, tracked by git, or the agent's own.",
};

/** `rule` is the kind of doubt, and `reason` says why the call was not proved safe. */
export function review(rule: string, reason: string): Ruling {
	return { verdict: "review", step: "fast-path", rule, reason };
}

export function byRule({ list, text, source }: RuleEntry): Ruling {
	const ruling = { verdict: list, step: "rule", rule: text, source } as const;
	const reason = `It matches the ${list} rule ${brief(text)}.`;
	if (list !== "deny") return { ...ruling, reason };
	return { ...ruling, reason, saferRoute: "Do without it, or tell the user why it is needed." };
}

export function brief(text: string): string {
	return clip(text, MAX_QUOTED_CHARS);
}

export function nameOf({ real, spelled }: Target, places: Places): string {
	return brief(real === undefined ? spelled : shortPath(real, places));
}
