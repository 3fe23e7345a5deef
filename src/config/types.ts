import type { PolicyConfig, RuleEntry, RuleList } from "../rules/types.ts";
import type { Level } from "./levels.ts";

/** The merged values of every key that the rule steps don't own. */
export interface Settings {
	enabled: boolean;
	level: Level;
	classifierModel?: string;
	filterModel?: string;
	fallbackModel?: string;
	/** False once the user has declined the model picker. */
	offerModelPicker: boolean;
	reasoningEffort: "off" | "minimal" | "low" | "medium" | "high" | "xhigh";
	classifierTimeoutSeconds: number;
	failOpen: boolean;
	reviewChanges: boolean;
	maxConsecutiveDenials: number;
	maxTotalDenials: number;
	maxTranscriptLines: number;
	promptTimeoutSeconds: number;
	/** Tools whose result is the user's own answer. */
	questionTools: readonly string[];
	environment: readonly string[];
	allowRules: readonly string[];
	denyRules: readonly string[];
	/** Claude's `autoMode.hard_deny`: prose rules that no consent lifts. */
	finalDenyRules: readonly string[];
	/** Which built-in lists of the classifier's policy give way to the user's. */
	replacesDefaults: { environment: boolean; allow: boolean; deny: boolean };
}

export interface SandboxSettings {
	enabled: boolean;
	/** The `text` of each is the pattern alone, without `Bash( )`. */
	excludedCommands: readonly RuleEntry[];
	/** Absolute, before symlinks. */
	allowWrite: readonly string[];
	/** The `text` of each is a path pattern, as inside `Edit( )` and `Read( )`. */
	denyWrite: readonly RuleEntry[];
	denyRead: readonly RuleEntry[];
	/** Claude's `autoMode.classifyAllShell`. */
	reviewsAllShell: boolean;
}

export interface UndoSettings {
	enabled: boolean;
	maxFileMiB: number;
	maxStoreMiB: number;
	keepDays: number;
}

/** What became of one config or settings file that exists. */
export interface SourceReport {
	path: string;
	scope: "user" | "project" | "managed";
	/** Keys and rules in force from it, such as `failOpen: true` and `allow Bash(make check)`. */
	taken: readonly string[];
	setAside: readonly { entry: string; why: string }[];
}

/** A project file that would loosen the guard, and that the user has not accepted as it now reads. */
export interface UntrustedFile {
	path: string;
	/** Of the content that was read, so that accepting it can't accept a later change. */
	digest: string;
	kind: "config" | "guidance";
	/** The entries that wait for acceptance. Empty for guidance. */
	ignored: readonly string[];
	/** The user has refused this very content, and is not to be asked about it again. */
	declined: boolean;
}

/**
 * An `AGENTS.md` or `CLAUDE.md`, or the `denyRules` of a project config that is not trusted.
 * It can always forbid, and can grant once `accepted`.
 */
export interface Guidance {
	path: string;
	/** Bounded for a review's prompt. */
	text: string;
	/** Given where that is more than `text`. */
	whole?: string;
	accepted: boolean;
}

/** A config file into which pi-auto-mode saved its defaults. */
export interface SavedDefaults {
	path: string;
	scope: ConfigScope;
	digest: string;
	/** The keys that hold a default. */
	keys: readonly string[];
	/** The prose lists whose length the user has changed. */
	changed: readonly string[];
	/** Clauses on what the file does here. */
	effects: readonly string[];
}

export interface Config {
	settings: Settings;
	policy: PolicyConfig;
	sandbox: SandboxSettings;
	undo: UndoSettings;
	guidance: readonly Guidance[];
	sources: readonly SourceReport[];
	untrusted: readonly UntrustedFile[];
	savedDefaults: readonly SavedDefaults[];
	/** Whole sentences for the user, each naming its file: unreadable files, bad entries, misspelt keys. */
	warnings: readonly string[];
}

export type ConfigScope = "user" | "project";

export interface Addition {
	list: RuleList | "hardDenyPatterns";
	rule: string;
	reason?: string;
}

/** One change to a config file. */
export type ConfigChange =
	| { set: "enabled" | "offerModelPicker" | "sandbox.enabled"; value: boolean }
	| { set: "classifierModel"; value: string }
	| { set: "level"; value: Level }
	| { set: "version"; value: number }
	| { remove: readonly string[] }
	| { add: RuleList; rule: string }
	| { addAll: readonly Addition[] }
	| { forget: string };
