import type { Target } from "../effects/types.ts";
import type { Ruling } from "../rules/ruling.ts";
import { brief } from "../rules/ruling.ts";
import { type Places, shortPath } from "../workspace/places.ts";

export const READ_ONLY: Ruling = { verdict: "allow", step: "fast-path", rule: "read-only", reason: "It only reads." };

export const UNDOABLE_EDIT: Ruling = {
	verdict: "allow",
	step: "fast-path",
	rule: "undoable-edit",
	reason: "It changes only workspace files that are new, tracked by git, or the agent's own.",
};

export const SCRATCH_FILE: Ruling = {
	verdict: "allow",
	step: "fast-path",
	rule: "scratch-file",
	reason: "It changes only files in the temp folder that are new or the agent's own.",
};

export const LOCAL_GIT: Ruling = {
	verdict: "allow",
	step: "fast-path",
	rule: "local-git",
	reason: "It only adds to the local repository, and runs no hook or other program.",
};

/** `rule` is the kind of doubt, and `reason` says why the call was not proved safe. */
export function review(rule: string, reason: string): Ruling {
	return { verdict: "review", step: "fast-path", rule, reason };
}

export function nameOf({ real, spelled }: Target, places: Places): string {
	return brief(real === undefined ? spelled : shortPath(real, places));
}
