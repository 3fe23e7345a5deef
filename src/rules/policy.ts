import { join } from "node:path";
import { Bans } from "../bans/bans.ts";
import { Budget } from "../effects/limits.ts";
import { Disk } from "../effects/paths/disk.ts";
import type { Target } from "../effects/types.ts";
import { CredentialFiles } from "../workspace/credential-files.ts";
import { FolderSurvey } from "../workspace/folder-survey.ts";
import { GitState } from "../workspace/git-state.ts";
import { linkedPlacesIn } from "../workspace/pathKinds/linked.ts";
import { isSecretPath } from "../workspace/pathKinds/secret.ts";
import { PROFILE_NAMES } from "../workspace/pathKinds/start-up.ts";
import type { Places } from "../workspace/places.ts";
import type { Territory } from "../workspace/territory.ts";
import { CommandAllowances } from "./matching/command-allowances.ts";
import { type CommandPattern, readCommandPattern } from "./matching/command-pattern.ts";
import { CommandRestrictions } from "./matching/command-restrictions.ts";
import { PathRules } from "./matching/path-rules.ts";
import { ToolRules } from "./matching/tool-rules.ts";
import { UserPatterns } from "./matching/user-patterns.ts";
import { checkRule, isShellTool, parseRule } from "./syntax.ts";
import type { PolicyConfig, RuleEntry } from "./types.ts";

const PATH_TOOLS = ["read", "edit", "grep", "find", "ls"];

/** The rules of one list, by what they match. */
export interface RuleSet<Commands> {
	isEmpty: boolean;
	tools: ToolRules;
	paths: PathRules;
	bash: Commands;
	powershell: Commands;
}

/** A config, made ready for `decide`. */
export interface Policy extends Territory {
	config: PolicyConfig;
	allow: RuleSet<CommandAllowances>;
	ask: RuleSet<CommandRestrictions>;
	deny: RuleSet<CommandRestrictions>;
	userPatterns: UserPatterns;
	/** Whether a file is a secret, or one that a rule keeps from being read. */
	isSensitive: (path: string) => boolean;
	/** Whether a file's content must stay out of prompts: it is a secret, or a rule keeps the agent from it. */
	isPrivate: (target: Target) => boolean;
	survey: FolderSurvey;
	credentialFiles: CredentialFiles;
	git: GitState;
	bans: Bans;
}

export function compilePolicy(config: PolicyConfig, places: Places): Policy {
	const entriesOf = (list: RuleEntry["list"]) => config.rules.filter((entry) => entry.list === list);
	const disk = new Disk(places, new Budget());
	const realLocationOf = (path: string) => disk.resolve(path) ?? path;
	const ask = compileRules(entriesOf("ask"), places, () => new CommandRestrictions());
	const deny = compileRules(entriesOf("deny"), places, () => new CommandRestrictions());
	const isSensitive = (path: string) => isSecretPath(path, places) || isReadRestricted(path, { ask, deny });
	const workspaces = [places.root, ...config.additionalDirectories];
	return {
		config,
		places,
		allow: compileRules(entriesOf("allow"), places, () => new CommandAllowances()),
		ask,
		deny,
		userPatterns: new UserPatterns(config.hardDenyPatterns),
		workspaces,
		configFiles: [...new Set([...config.configFiles, ...config.configFiles.map(realLocationOf)])],
		profileFiles: PROFILE_NAMES.map((name) => realLocationOf(join(places.home, name))),
		linkedPlaces: linkedPlacesIn(workspaces, places),
		isSensitive,
		isPrivate: ({ path, real }) =>
			path !== undefined &&
			real !== undefined &&
			(isSensitive(path) ||
				isSensitive(real) ||
				[deny, ask].some(({ tools }) => tools.find({ tool: "read", input: { path } }))),
		survey: new FolderSurvey(isSensitive),
		credentialFiles: new CredentialFiles(),
		git: new GitState(places, isSensitive),
		bans: new Bans(places),
	};
}

export function isReadRestricted(path: string, { ask, deny }: Pick<Policy, "ask" | "deny">): boolean {
	return [deny, ask].some(({ paths }) => paths.find(["read"], path) !== undefined);
}

export function isEditRestricted(path: string, { ask, deny }: Policy): boolean {
	return [deny, ask].some(({ paths }) => paths.find(["edit"], path) !== undefined);
}

function compileRules<Commands extends { add(pattern: CommandPattern): void }>(
	entries: readonly RuleEntry[],
	places: Places,
	newCommands: () => Commands,
): RuleSet<Commands> {
	const rules = {
		isEmpty: entries.length === 0,
		tools: new ToolRules(),
		paths: new PathRules(places),
		bash: newCommands(),
		powershell: newCommands(),
	};
	for (const entry of entries) {
		const rule = parseRule(entry.text);
		if (typeof rule === "string" || checkRule(entry.text, entry.list)) continue;
		const { tool, spec } = rule;
		if (tool === "skill" && entry.list !== "allow") rules.paths.addSkill(entry, spec);
		const mayNameParameter = spec !== undefined && /^(timeout|limit|offset):/.test(spec);
		if (spec === undefined || mayNameParameter) rules.tools.add(entry, rule);
		else if (tool === "powershell" && entry.list !== "allow")
			rules[tool].add(readCommandPattern(entry, spec.toLowerCase()));
		else if (isShellTool(tool)) rules[tool].add(readCommandPattern(entry, spec));
		else if (PATH_TOOLS.includes(tool)) rules.paths.add(entry, tool, spec);
		else rules.tools.add(entry, rule);
	}
	return rules;
}
