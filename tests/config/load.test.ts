import { describe, expect, it } from "vitest";
import { loadUserConfig, rulesOf, USER, workspaceWith } from "./support.ts";

describe("values", () => {
	it("has the documented defaults when there is no file", () => {
		const config = workspaceWith().load();
		expect(config.settings).toEqual({
			enabled: true,
			level: "auto",
			offerModelPicker: true,
			reasoningEffort: "low",
			classifierTimeoutSeconds: 30,
			reviewChanges: true,
			failOpen: false,
			maxConsecutiveDenials: 3,
			maxTotalDenials: 20,
			maxTranscriptLines: 60,
			promptTimeoutSeconds: 120,
			questionTools: ["question", "questionnaire", "ask_user", "ask_user_question", "AskUserQuestion"],
			environment: [],
			allowRules: [],
			denyRules: [],
			finalDenyRules: [],
			replacesDefaults: { environment: false, allow: false, deny: false },
		});
		expect(config.policy).toMatchObject({ allowlistedTools: ["read", "grep", "find", "ls"], reviewEdits: false });
		expect([config.sources, config.warnings, config.untrusted, config.policy.unreadable]).toEqual([[], [], [], []]);
	});

	it("takes every key from the user's file", () => {
		const settings = {
			enabled: false,
			classifierModel: "a/judge",
			filterModel: "a/filter",
			fallbackModel: "b/spare",
			offerModelPicker: false,
			reasoningEffort: "high",
			classifierTimeoutSeconds: 2.5,
			failOpen: true,
			maxConsecutiveDenials: 5,
			maxTotalDenials: 50,
			maxTranscriptLines: 0,
			promptTimeoutSeconds: 0,
			questionTools: ["quiz"],
			environment: ["Staging is ours."],
			allowRules: ["Deploying to staging."],
			denyRules: ["Touching billing."],
		};
		const policy = {
			allowlistedTools: ["Bash"],
			permissions: { allow: ["Bash(make check)"], ask: ["Bash(git push:*)"], deny: ["Read(.env)"] },
			hardDenyPatterns: ["terraform destroy", { pattern: "^dropdb", reason: "Ask first." }],
		};
		const workspace = workspaceWith({ files: { [USER]: { version: 1, $schema: "x", ...settings, ...policy } } });
		const config = workspace.load();
		const source = workspace.path(USER);
		expect(config.warnings).toEqual([]);
		expect(config.settings).toMatchObject(settings);
		expect(rulesOf(config)).toEqual(["deny Read(.env)", "ask Bash(git push:*)", "allow Bash(make check)"]);
		expect(config.policy).toMatchObject({
			allowlistedTools: ["bash"],
			reviewEdits: true,
			hardDenyPatterns: [
				{ pattern: "terraform destroy", source },
				{ pattern: "^dropdb", reason: "Ask first.", source },
			],
		});
		expect(config.sources[0].taken).toEqual(expect.arrayContaining(["failOpen: true", "allow Bash(make check)"]));
	});

	it("reads a null or empty model as unset", () => {
		const config = loadUserConfig({ classifierModel: null, filterModel: " " });
		expect([config.settings.classifierModel, config.settings.filterModel]).toEqual([undefined, undefined]);
		expect(config.warnings).toEqual([]);
	});

	it("replaces only the built-in lists that the user filled", () => {
		const { settings } = loadUserConfig({
			replaceDefaultRules: true,
			allowRules: ["Linting."],
			denyRules: [],
			environment: ["$defaults", "Staging is ours."],
		});
		expect(settings.replacesDefaults).toEqual({ allow: true, deny: false, environment: false });
		expect(settings.environment).toEqual(["Staging is ours."]);
	});

	it("sets a blanket allow aside without a warning", () => {
		const config = loadUserConfig({ permissions: { allow: ["Bash(*)", "Bash(python:*)", "Bash(make check)"] } });
		expect(rulesOf(config)).toEqual(["allow Bash(make check)"]);
		expect(config.sources[0].setAside.map(({ entry }) => entry)).toEqual(["allow Bash(*)", "allow Bash(python:*)"]);
		expect(config.warnings).toEqual([]);
	});

	it("resolves additional directories, and never takes one that holds home", () => {
		const additionalDirectories = ["~/notes", "../shortcut", "../not-yet", "~", "/", "../.."];
		const workspace = workspaceWith({
			files: {
				[USER]: { permissions: { additionalDirectories } },
				"~/lib/a.txt": "",
				"../shortcut": { link: "../lib" },
			},
		});
		const config = workspace.load();
		expect(config.policy.additionalDirectories).toEqual(["~/notes", "~/lib", "../not-yet"].map(workspace.path));
		expect(config.sources[0].setAside).toHaveLength(3);
	});
});

describe("bad entries", () => {
	it("names a misspelt key with its file, its line and the nearest valid key", () => {
		const workspace = workspaceWith({ files: { [USER]: '{\n  "failOpne": true\n}' } });
		const config = workspace.load();
		expect(config.settings.failOpen).toBe(false);
		expect(config.warnings).toEqual([
			`In ${workspace.path(USER)}, at line 2, column 3, "failOpne" is not a key (the nearest is "failOpen"); it is ignored.`,
		]);
	});

	it.each([
		[{ failOpen: "yes" }, '"failOpen" must be true or false; "yes" is ignored'],
		[{ maxTotalDenials: 0 }, '"maxTotalDenials" must be a whole number, 1 or more'],
		[{ promptTimeoutSeconds: 1e12 }, "must be a number of seconds from 0 to 86400"],
		[{ reasoningEffort: "lots" }, "must be one of off, minimal, low"],
		[{ allowlistedTools: "bash" }, '"allowlistedTools" must be a list'],
		[{ denyRules: null }, '"denyRules" must be a list'],
		[{ allow: ["Bash(make)"] }, 'the nearest is "permissions.allow"'],
		[{ hardDenyPatterns: [{ regex: "x" }] }, 'each entry of "hardDenyPatterns" must be a regular expression'],
		[{ hardDenyPatterns: ["(unclosed"] }, '"(unclosed" in "hardDenyPatterns" is ignored'],
	])("loses only the bad entry of %j", (bad, warning) => {
		const config = loadUserConfig({ ...bad, maxTranscriptLines: 7 });
		const expected = loadUserConfig({ maxTranscriptLines: 7 });
		expect(config.warnings).toEqual([expect.stringContaining(warning)]);
		expect(config.settings).toEqual(expected.settings);
		expect({ ...config.policy, configFiles: [] }).toEqual({ ...expected.policy, configFiles: [] });
	});

	it("keeps the good rules of a list with bad ones", () => {
		const config = loadUserConfig({ permissions: { deny: ["Read(a)", 7, "Bash(rm", "Read(b)"] } });
		expect(rulesOf(config)).toEqual(["deny Read(a)", "deny Read(b)"]);
		expect(config.warnings).toEqual([expect.stringContaining("7 is ignored"), expect.stringContaining('"Bash(rm"')]);
	});

	it.each([
		'{"permissions": {"deny": ["Read(a)"], "deny": []}}',
		'{"permissions": {"deny": ["Read(a)"]}, "permissions": {"allow": []}}',
		'{"permissions": {"deny": "Read(a)"}}',
		'{"permissions": {"denny": ["Read(a)"]}}',
		'{"Permisions": {"deny": ["Read(a)"], "allow": ["Bash(make)"]}}',
		'{"permissions.deny": ["Read(a)"]}',
		'{"deny": ["Read(a)"]}',
	])("warns of %s and keeps its deny rule", (content) => {
		const config = loadUserConfig(content);
		expect(rulesOf(config)).toEqual(["deny Read(a)"]);
		expect(config.warnings).toHaveLength(1);
		expect(config.policy.unreadable).toEqual([]);
	});

	it("keeps a pattern whose reason is misspelt", () => {
		const config = loadUserConfig({ hardDenyPatterns: [{ pattern: "^dropdb", reson: "No." }] });
		expect(config.policy.hardDenyPatterns).toMatchObject([{ pattern: "^dropdb" }]);
		expect(config.warnings).toEqual([expect.stringContaining('"reson" is not a key (the nearest is "reason")')]);
	});

	it("gives no meaning to the names on an object's prototype", () => {
		const config = loadUserConfig('{"__proto__": {"failOpen": true}, "constructor": 1, "toString": []}');
		expect(config.settings.failOpen).toBe(false);
		expect({}.failOpen).toBeUndefined();
		expect(config.warnings).toHaveLength(3);
	});

	it("counts the faults that it does not name", () => {
		const { warnings } = loadUserConfig({ permissions: { deny: Array(500).fill(1) } });
		expect(warnings).toHaveLength(21);
		expect(warnings.at(-1)).toContain("480 more");
	});

	it("takes only what forbids from a newer version's file, and says so", () => {
		const permissions = { allow: ["Bash(make)"], deny: ["Read(a)"] };
		const config = loadUserConfig({ version: 2, failOpen: true, novelty: 1, permissions });
		expect(rulesOf(config)).toEqual(["deny Read(a)"]);
		expect(config.settings.failOpen).toBe(false);
		expect(config.warnings).toEqual([expect.stringContaining("newer version")]);
	});
});
