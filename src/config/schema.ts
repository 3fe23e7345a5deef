// zod's version 3 API loads in a fifth of the time of its version 4, and this is on pi's start.
import { z } from "zod/v3";
import { REVIEWABLE_RULES } from "../rules/types.ts";
import { LEVELS } from "./levels.ts";

export const CONFIG_VERSION = 1;

/** From least to most. */
export const REASONING_EFFORTS = ["off", "minimal", "low", "medium", "high", "xhigh"] as const;

const SECONDS_IN_A_DAY = 86_400;

/** `what` completes the sentence "… must be". */
const expecting = (what: string): z.RawCreateParams => ({ errorMap: () => ({ message: what }) });

const flag = z.boolean(expecting("true or false"));
const text = z.string(expecting("text in quotes"));
const texts = z.array(text);
const model = z.string(expecting('a model, as "provider/id"')).nullable();
const count = (least: number): z.ZodNumber =>
	z
		.number(expecting(`a whole number, ${least} or more`))
		.int()
		.min(least);
const seconds = (least: number): z.ZodNumber =>
	z
		.number(expecting(`a number of seconds from ${least} to ${SECONDS_IN_A_DAY}`))
		.min(least)
		.max(SECONDS_IN_A_DAY);
const amount = (most: number): z.ZodNumber =>
	z
		.number(expecting(`a number above 0, and at most ${most}`))
		.positive()
		.max(most);

const hardDenyPattern = z.union(
	[z.string(), z.object({ pattern: z.string(), reason: z.string().optional() })],
	expecting('a regular expression in quotes, or { "pattern": "…", "reason": "…" }'),
);

// A faulty reason must not cost the rule.
const restrictions = z.array(
	z.union(
		[z.string(), z.object({ rule: z.string(), reason: z.string().optional().catch(undefined) })],
		expecting('text in quotes, or { "rule": "…", "reason": "…" }'),
	),
);

const permissions = z
	.strictObject({
		allow: texts.describe("Calls that run without review, such as Bash(make check)."),
		ask: restrictions.describe("Calls that always need your approval."),
		deny: restrictions.describe("Calls that never run. The agent is told the reason, if one is given."),
		additionalDirectories: texts.describe("Folders that count as part of the workspace."),
	})
	.partial();

const sandboxPaths = z
	.strictObject({
		allowWrite: texts.describe("Further files and folders that contained code may change."),
		denyWrite: texts.describe("Paths that contained code may not change."),
		denyRead: texts.describe("Paths that are hidden from contained code."),
	})
	.partial();

const sandbox = z
	.strictObject({
		enabled: flag.describe("Whether project code runs in a sandbox, without review. On by default on Linux."),
		excludedCommands: texts.describe("Commands that are reviewed and run outside, such as make e2e."),
		filesystem: sandboxPaths.describe("Changes to what is writable and hidden inside."),
	})
	.partial();

const undo = z
	.strictObject({
		enabled: flag.describe("Whether copies are kept, so that calls can be undone."),
		maxFileMiB: amount(1024).describe("The largest file of which a copy is kept, in MiB."),
		maxStoreMiB: amount(1024 * 1024).describe("The size of the undo store, for all projects together, in MiB."),
		keepDays: amount(3650).describe("The days for which a call can be undone."),
	})
	.partial();

/** `auto-mode.json`. The published JSON Schema is generated from this. */
export const configSchema = z
	.strictObject({
		$schema: text.describe("Where an editor finds this schema."),
		version: count(1).describe("The version of this file's format."),
		enabled: flag.describe("Whether auto mode is on when pi starts."),
		level: z
			.enum(LEVELS, expecting(`one of ${LEVELS.join(", ")}`))
			.describe(
				"Who judges what no rule settles: the classifier (auto), you (manual), or nobody, as only reads run (read-only).",
			),
		classifierModel: model.describe("The model that judges calls, as provider/id. If unset, pi's current model."),
		filterModel: model.describe("A cheaper model for stage 1 alone."),
		fallbackModel: model.describe("The model to try when the classifier fails."),
		offerModelPicker: flag.describe("Whether to offer the model picker while no classifier model is set."),
		reasoningEffort: z
			.enum(REASONING_EFFORTS, expecting(`one of ${REASONING_EFFORTS.join(", ")}`))
			.describe("How hard stage 2 thinks."),
		classifierTimeoutSeconds: seconds(0.1).describe("The time for each stage, retries included."),
		reviewChanges: flag.describe("Whether the classifier reads the changes that skipped review before the run ends."),
		failOpen: flag.describe("Whether a call runs when the classifier gives no verdict."),
		maxConsecutiveDenials: count(1).describe("Denials in a row before auto mode pauses."),
		maxTotalDenials: count(1).describe("Denials in a session before auto mode pauses."),
		maxTranscriptLines: count(0).describe("The most earlier tool calls that the classifier sees."),
		promptTimeoutSeconds: seconds(0).describe("The time before an unanswered prompt blocks. 0 waits for ever."),
		allowlistedTools: texts.describe("Whole tools that skip the classifier."),
		questionTools: texts.describe("Tools whose result is your own answer."),
		reviewEdits: flag.describe("Whether edits that can be undone go to the classifier too."),
		environment: texts.describe("What the classifier should know of your systems, in prose."),
		allowRules: texts.describe("What the classifier should allow, in prose."),
		denyRules: texts.describe("What the classifier should block, in prose."),
		replaceDefaultRules: flag.describe("Whether each prose list that you fill replaces the built-in one."),
		permissions: permissions.describe("Rules in Claude Code's syntax. Deny beats ask, and ask beats allow."),
		sandbox: sandbox.describe("Where tests, builds and scripts run."),
		undo: undo.describe("What is kept for /auto-mode undo."),
		reviewInstead: z
			.array(z.enum(REVIEWABLE_RULES, expecting(`one of ${REVIEWABLE_RULES.join(", ")}`)))
			.describe("Hard-deny rules whose calls go to the classifier instead, and pass only with your consent."),
		hardDenyPatterns: z
			.array(hardDenyPattern)
			.describe("Regular expressions for commands and changed paths that no allow rule lets through."),
	})
	.partial();

/** The part of Claude Code's settings that the guard reads. */
export const claudeSchema = z
	.object({
		permissions: permissions.extend({ allowedTools: texts }).partial(),
		allow: texts,
		allowedTools: texts,
		additionalDirectories: texts,
		allowManagedPermissionRulesOnly: flag,
		sandbox: sandbox
			.extend({
				network: z.object({ allowedDomains: texts }).partial(),
				filesystem: sandboxPaths.extend({ allowRead: texts }).partial(),
			})
			.partial(),
		autoMode: z
			.object({ environment: texts, allow: texts, soft_deny: texts, hard_deny: texts, classifyAllShell: flag })
			.partial(),
	})
	.partial();

export type ConfigValues = z.infer<typeof configSchema>;
export type ClaudeValues = z.infer<typeof claudeSchema>;

export const DEFAULTS = {
	enabled: true,
	level: "auto",
	offerModelPicker: true,
	reasoningEffort: "low",
	classifierTimeoutSeconds: 30,
	failOpen: false,
	reviewChanges: true,
	maxConsecutiveDenials: 3,
	maxTotalDenials: 20,
	maxTranscriptLines: 60,
	promptTimeoutSeconds: 120,
	allowlistedTools: ["read", "grep", "find", "ls"],
	questionTools: ["question", "questionnaire", "ask_user", "ask_user_question", "AskUserQuestion"],
	reviewEdits: false,
	replaceDefaultRules: false,
} satisfies ConfigValues;
