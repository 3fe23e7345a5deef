import type { Places } from "../workspace/places.ts";
import type { TrackedFiles } from "../workspace/tracked-files.ts";

/** Ordered from mildest to strictest. The strictest part of a call decides. */
export const VERDICTS = ["allow", "review", "ask", "deny"] as const;
export type Verdict = (typeof VERDICTS)[number];

export type RuleList = "allow" | "ask" | "deny";

/** A permission rule in Claude Code's syntax, as a config file holds it. */
export interface RuleEntry {
	list: RuleList;
	text: string;
	/** The file that holds it. */
	source: string;
	/** The folder that a path pattern with one leading slash starts from. */
	anchor: string;
}

/** A hard-deny rule of the user's own. */
export interface HardDenyPattern {
	/** A regular expression, tried on each command that a call runs and each path that it changes. */
	pattern: string;
	reason?: string;
	source: string;
}

/** What the config contributes to the steps that need no model. */
export interface PolicyConfig {
	/** Only rules in force: trusted, well-formed, and not set aside. */
	rules: readonly RuleEntry[];
	hardDenyPatterns: readonly HardDenyPattern[];
	allowlistedTools: readonly string[];
	/** Set by `reviewEdits`, and by any prose deny rule of the user's. */
	reviewEdits: boolean;
	/** Absolute, trusted, and free of symlinks. */
	additionalDirectories: readonly string[];
	/** Every config or settings file that the guard would read, whether or not it exists. */
	configFiles: readonly string[];
	/** Files that could not be read, each named with its fault. While there is one, all but reads is `ask`. */
	unreadable: readonly string[];
}

/** What has been looked up about the machine and the session. */
export interface Circumstances {
	places: Places;
	tracked: TrackedFiles;
	/** Real paths of the files that the agent created in this session. */
	createdByAgent: ReadonlySet<string>;
	/** The user's sentences that forbid something, oldest first. */
	prohibitions: readonly string[];
	/** A call was denied, and the user has not spoken since. */
	afterDenial: boolean;
}

/**
 * - `hard-deny`: a built-in rule, or one of `hardDenyPatterns`.
 * - `rule`: an allow, ask or deny rule, or `allowlistedTools`.
 * - `fast-path`: proved to be a read or an undoable edit; with `review`, not proved.
 * - `config`: a file could not be read.
 * - `limit`: the call is past a stated limit.
 */
export type RulingStep = "hard-deny" | "rule" | "fast-path" | "config" | "limit";

/** The answer of the steps that need no model. */
export interface Ruling {
	verdict: Verdict;
	step: RulingStep;
	/** A built-in rule's id, or the text of the user's rule. */
	rule: string;
	/** One sentence, for people and for the agent. */
	reason: string;
	/** The file that holds the user's rule. */
	source?: string;
	/** What the agent can do instead. */
	saferRoute?: string;
}
