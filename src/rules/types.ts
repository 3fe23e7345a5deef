import type { Prohibition } from "../bans/bans.ts";
import type { Places } from "../workspace/places.ts";
import type { TrackedFiles } from "../workspace/tracked-files.ts";

export type RuleList = "allow" | "ask" | "deny";

/** A permission rule in Claude Code's syntax, as a config file holds it. */
export interface RuleEntry {
	list: RuleList;
	text: string;
	/** The file that holds it. */
	source: string;
	/** The folder that a path pattern with one leading slash starts from. */
	anchor: string;
	/** Why the user set a deny or ask rule. The agent is told. */
	reason?: string;
	/** The folders that a relative path pattern starts from, where they are not the session's own. */
	start?: Pick<Places, "cwd" | "root">;
}

/** The built-in hard-deny rules that `reviewInstead` takes: all but the one that protects the guard. */
export const REVIEWABLE_RULES = ["shell-profile", "scheduler", "tls", "delete-outside", "ssh-key"] as const;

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
	/** Ids of hard-deny rules whose calls go to the classifier, and pass only with the user's consent. */
	reviewInstead: readonly string[];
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

/** What the steps that need no model know of the session. */
export interface SessionFacts {
	places: Places;
	tracked: TrackedFiles;
	/** Real paths of the files that the agent created in this session. */
	createdByAgent: ReadonlySet<string>;
	/** Real paths of the files whose present content the agent has written or read. */
	knownToAgent: Pick<ReadonlySet<string>, "has">;
	/** What the guidance and the user's words forbid, oldest first. */
	prohibitions: readonly Prohibition[];
	/** A call was denied, and the user has not spoken since. */
	afterDenial: boolean;
}
