import { describe, expect, it, vi } from "vitest";
import { managedClaudeFolder } from "../../../src/config/files/claude-folders.ts";
import { loadConfig } from "../../../src/config/load.ts";
import { findPlaces } from "../../../src/workspace/places.ts";
import { CLAUDE_USER, rulesOf, USER, workspaceWith } from "../support.ts";

// The real folder belongs to the machine's administrator.
vi.mock("../../../src/config/files/claude-folders.ts", async (original) => ({
	...(await original()),
	managedClaudeFolder: vi.fn(),
}));

const MANAGED = "~/managed/managed-settings.json";

function workspaceOf(files) {
	const workspace = workspaceWith({ files });
	vi.mocked(managedClaudeFolder).mockReturnValue(workspace.path("~/managed"));
	return workspace;
}

const load = (files) => workspaceOf(files).load();
const allowing = (target) => ({ permissions: { allow: [`Bash(make ${target})`] } });

describe("permissions", () => {
	it("merges every file, and anchors each as Claude Code does", () => {
		const workspace = workspaceOf({
			[MANAGED]: allowing("managed"),
			"~/managed/managed-settings.d/10-team.json": allowing("drop-in"),
			[CLAUDE_USER]: allowing("user"),
			".claude/settings.json": allowing("shared"),
			".claude/settings.user.json": allowing("mine"),
			".claude/settings.local.json": allowing("local"),
		});
		expect(workspace.load().policy.rules.map(({ text, anchor }) => [text, anchor])).toEqual([
			["Bash(make managed)", workspace.cwd],
			["Bash(make drop-in)", workspace.cwd],
			["Bash(make user)", workspace.path("~/.claude")],
			["Bash(make shared)", workspace.cwd],
			["Bash(make mine)", workspace.cwd],
			["Bash(make local)", workspace.cwd],
		]);
	});

	it("reads the older spellings of the allow list", () => {
		const settings = { allow: ["Read(a)"], allowedTools: ["Read(b)"], permissions: { allowedTools: ["Read(c)"] } };
		expect(rulesOf(load({ [CLAUDE_USER]: settings })).sort()).toEqual([
			"allow Read(a)",
			"allow Read(b)",
			"allow Read(c)",
		]);
	});

	it("makes no remark on Claude's other keys, or on rules for tools that pi lacks", () => {
		const permissions = { defaultMode: "auto", disableAutoMode: "disable", allow: ["WebFetch(domain:example.com)"] };
		const others = { $schema: "x", env: {}, hooks: {}, model: "opus", agent: "a", autoUpdates: true, version: 9 };
		expect(load({ [CLAUDE_USER]: { ...others, permissions } }).warnings).toEqual([]);
	});

	it("takes none of our own keys from Claude's settings", () => {
		expect(load({ [CLAUDE_USER]: { enabled: false } }).settings.enabled).toBe(true);
	});

	it("names a misspelt deny list, and keeps its rules", () => {
		const config = load({ [CLAUDE_USER]: { permissions: { Deny: ["Read(a)"] } } });
		expect(rulesOf(config)).toEqual(["deny Read(a)"]);
		expect(config.warnings).toEqual([expect.stringContaining('the nearest is "permissions.deny"')]);
	});

	it("looks in CLAUDE_CONFIG_DIR in place of ~/.claude", () => {
		const { places, path } = workspaceOf({
			[CLAUDE_USER]: allowing("home"),
			"~/other/settings.json": allowing("other"),
		});
		const config = loadConfig({ ...places, env: { ...places.env, CLAUDE_CONFIG_DIR: path("~/other") } });
		expect(rulesOf(config)).toEqual(["allow Bash(make other)"]);
	});

	it("reads the main checkout's local settings in a linked worktree", () => {
		const workspace = workspaceOf({ ".claude/settings.local.json": allowing("local") });
		workspace.git("worktree", "add", "../feature");
		const config = loadConfig(findPlaces({ ...workspace, cwd: workspace.path("../feature") }));
		expect(config.policy.rules).toMatchObject([{ text: "Bash(make local)", anchor: workspace.path("../feature") }]);
	});

	it("keeps only managed allow rules, and all deny rules, under allowManagedPermissionRulesOnly", () => {
		const config = load({
			[MANAGED]: { allowManagedPermissionRulesOnly: true, ...allowing("managed") },
			[CLAUDE_USER]: { permissions: { allow: ["Bash(make user)"], deny: ["Read(a)"] } },
			[USER]: allowing("ours"),
		});
		expect(rulesOf(config)).toEqual(["allow Bash(make managed)", "deny Read(a)"]);
	});

	it("takes allowManagedPermissionRulesOnly from managed settings alone", () => {
		const config = load({ [CLAUDE_USER]: { allowManagedPermissionRulesOnly: true, ...allowing("user") } });
		expect(rulesOf(config)).toEqual(["allow Bash(make user)"]);
	});
});

describe("autoMode", () => {
	it("adds up the scopes, and replaces only a list without $defaults", () => {
		const config = load({
			[MANAGED]: { autoMode: { soft_deny: ["$defaults", "Billing."], hard_deny: ["Payroll."] } },
			[CLAUDE_USER]: { autoMode: { soft_deny: ["Email."], allow: ["Linting."], environment: ["$defaults", "Ours."] } },
		});
		expect(config.settings).toMatchObject({
			environment: ["Ours."],
			allowRules: ["Linting."],
			denyRules: ["Billing.", "Email."],
			finalDenyRules: ["Payroll."],
			replacesDefaults: { environment: false, allow: true, deny: false },
		});
		expect(config.policy.reviewEdits).toBe(true);
	});

	it("is never read from a project, even the user's own", () => {
		const config = load({ ".claude/settings.local.json": { autoMode: { allow: ["All."], soft_deny: ["None."] } } });
		expect(config.settings).toEqual(load({}).settings);
		expect(config.sources[0].setAside).toHaveLength(2);
		expect([config.warnings, config.untrusted]).toEqual([[], []]);
	});

	it("suspends shell allow rules under classifyAllShell", () => {
		const settings = { autoMode: { classifyAllShell: true }, allow: ["bash(make)", "Edit(docs/**)"] };
		expect(rulesOf(load({ [CLAUDE_USER]: settings }))).toEqual(["allow Edit(docs/**)"]);
	});
});
