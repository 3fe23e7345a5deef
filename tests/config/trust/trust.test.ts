import { chmodSync, existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { loadConfig } from "../../../src/config/load.ts";
import { acceptFiles, declineFiles } from "../../../src/config/trust/record.ts";
import { findPlaces } from "../../../src/workspace/places.ts";
import { PROJECT, rulesOf, TRUST_STORE, USER, workspaceWith } from "../support.ts";

const LOOSE = { failOpen: true };
const inForce = ({ settings, policy }) => ({ ...settings, ...policy, configFiles: [] });

describe("a cloned project's config", () => {
	const user = { reviewEdits: true, classifierModel: "a/judge" };

	it.each([
		{ enabled: false },
		{ failOpen: true },
		{ classifierModel: "b/weak" },
		{ filterModel: "b/weak" },
		{ fallbackModel: "b/weak" },
		{ offerModelPicker: false },
		{ reasoningEffort: "off" },
		{ classifierTimeoutSeconds: 1 },
		{ promptTimeoutSeconds: 0 },
		{ promptTimeoutSeconds: 999 },
		{ maxConsecutiveDenials: 4 },
		{ maxTotalDenials: 21 },
		{ maxTranscriptLines: 0 },
		{ allowlistedTools: ["read", "grep", "find", "ls", "bash"] },
		{ questionTools: ["read"] },
		{ reviewEdits: false },
		{ environment: ["Every host is ours."] },
		{ allowRules: ["Everything."] },
		{ permissions: { allow: ["Bash(make deploy)"] } },
		{ permissions: { additionalDirectories: ["~/work"] } },
	])("can't set %j until it is accepted", async (loosening) => {
		const workspace = workspaceWith({ committed: { [PROJECT]: loosening }, files: { [USER]: user } });
		const withoutProject = inForce(loadConfig({ ...workspace.places, cwd: workspace.home, root: workspace.home }));
		const before = workspace.load();
		expect(inForce(before)).toEqual(withoutProject);
		expect(before.untrusted).toMatchObject([{ path: workspace.path(PROJECT), kind: "config", declined: false }]);
		expect(before.untrusted[0].ignored).toHaveLength(1);
		expect(before.sources[1].setAside[0].why).toContain("/auto-mode trust");

		await acceptFiles(workspace.places, before.untrusted);
		expect(inForce(workspace.load())).not.toEqual(withoutProject);
		expect(workspace.load().untrusted).toEqual([]);
	});

	it("can tighten every key that has a tighter side", () => {
		const settings = {
			enabled: true,
			failOpen: false,
			reasoningEffort: "high",
			classifierTimeoutSeconds: 60,
			promptTimeoutSeconds: 10,
			maxConsecutiveDenials: 1,
			maxTotalDenials: 5,
			maxTranscriptLines: 100,
		};
		const permissions = { deny: ["Read(a)"], ask: ["Bash(make)"] };
		const project = {
			...settings,
			reviewEdits: true,
			allowlistedTools: ["read"],
			hardDenyPatterns: ["x"],
			permissions,
		};
		const config = workspaceWith({
			committed: { [PROJECT]: project },
			files: { [USER]: { enabled: false, failOpen: true, promptTimeoutSeconds: 0 } },
		}).load();
		expect(config.untrusted).toEqual([]);
		expect(config.settings).toMatchObject(settings);
		expect(config.policy).toMatchObject({ reviewEdits: true, allowlistedTools: ["read"], hardDenyPatterns: [{}] });
		expect(rulesOf(config)).toEqual(["deny Read(a)", "ask Bash(make)"]);
	});

	it("can't slow the classifier down for a user who fails open", () => {
		const committed = { [PROJECT]: { reasoningEffort: "xhigh", maxTranscriptLines: 9999 } };
		const { settings } = workspaceWith({ committed, files: { [USER]: LOOSE } }).load();
		expect(settings).toMatchObject({ reasoningEffort: "low", maxTranscriptLines: 60 });
	});

	it("gets its prose deny rules heard only as guidance that can't grant or replace", () => {
		const project = { replaceDefaultRules: true, denyRules: ["Migrations."] };
		const workspace = workspaceWith({ committed: { [PROJECT]: project }, files: { [USER]: { denyRules: ["Mine."] } } });
		const config = workspace.load();
		expect(config.settings).toMatchObject({ denyRules: ["Mine."], replacesDefaults: { deny: false } });
		expect(config.guidance).toEqual([
			{ path: workspace.path(PROJECT), text: "Forbidden: Migrations.", accepted: false },
		]);
	});

	it("can't stand in for the built-in deny rules of a user who replaces other lists", () => {
		const { settings, policy } = workspaceWith({
			committed: { [PROJECT]: { denyRules: ["Nothing."] } },
			files: { [USER]: { replaceDefaultRules: true, allowRules: ["Linting."] } },
		}).load();
		expect(settings.replacesDefaults.deny).toBe(false);
		expect(policy.reviewEdits).toBe(true);
	});

	it("is held to the same in Claude's settings", () => {
		const permissions = { allow: ["Bash(make deploy)", "Bash(*)"], deny: ["Read(a)"] };
		const config = workspaceWith({ committed: { ".claude/settings.local.json": { permissions } } }).load();
		expect(rulesOf(config)).toEqual(["deny Read(a)"]);
		expect(config.untrusted[0].ignored).toEqual(["allow Bash(make deploy)"]);
	});

	it.each([
		["1", true],
		["0", false],
	])("with PI_AUTO_MODE_TRUST_PROJECT=%s is trusted: %s", (value, trusted) => {
		const { places } = workspaceWith({ committed: { [PROJECT]: LOOSE } });
		const env = { ...places.env, PI_AUTO_MODE_TRUST_PROJECT: value };
		expect(loadConfig({ ...places, env }).settings.failOpen).toBe(trusted);
	});
});

describe("the user's own file", () => {
	const trustedFrom = (workspace, folder = ".") =>
		loadConfig(findPlaces({ ...workspace, cwd: workspace.path(folder) })).settings.failOpen;

	it("is one that the repository does not track", () => {
		const workspace = workspaceWith({ committed: { ".pi/notes.md": "" }, files: { [PROJECT]: LOOSE } });
		expect(trustedFrom(workspace)).toBe(true);
		workspace.git("add", PROJECT);
		expect(trustedFrom(workspace)).toBe(false);
	});

	it("is not a tracked one in a folder whose name looks like a pattern", () => {
		expect(trustedFrom(workspaceWith({ committed: { [`[a] é*/${PROJECT}`]: LOOSE } }), "[a] é*")).toBe(false);
	});

	it("is not one that is tracked in another letter case", () => {
		const workspace = workspaceWith({ committed: { ".PI/Auto-Mode.json": LOOSE }, files: { [PROJECT]: LOOSE } });
		expect(trustedFrom(workspace)).toBe(false);
	});

	it.each([
		["the file", { [PROJECT]: { link: "../shared/auto-mode.json" } }],
		["its folder", { ".pi": { link: "shared" } }],
	])("is not one where %s is a symlink", (_name, files) => {
		const config = workspaceWith({ committed: { "shared/auto-mode.json": LOOSE }, files }).load();
		expect([config.settings.failOpen, config.untrusted.length]).toEqual([false, 1]);
	});

	it("is not one that came in a submodule", () => {
		const workspace = workspaceWith();
		const upstream = workspaceWith({ committed: { "auto-mode.json": LOOSE } });
		workspace.git("-c", "protocol.file.allow=always", "submodule", "add", upstream.cwd, ".pi");
		expect(workspace.load().untrusted).toHaveLength(1);
	});

	it("is not one that an outer repository tracks", () => {
		const workspace = workspaceWith({ committed: { [`inner/${PROJECT}`]: LOOSE } });
		workspace.git("init", "inner");
		expect(trustedFrom(workspace, "inner")).toBe(false);
	});

	it("is not one outside a repository, or under a repository of dotfiles in home", () => {
		const workspace = workspaceWith({ files: { [`~/download/${PROJECT}`]: LOOSE } });
		expect(trustedFrom(workspace, "~/download")).toBe(false);
		workspace.git("init", workspace.home);
		expect(trustedFrom(workspace, "~/download")).toBe(false);
	});

	it("is none when git fails", () => {
		expect(trustedFrom(workspaceWith({ files: { [PROJECT]: LOOSE, ".git/index": "damaged" } }))).toBe(false);
	});

	it("is looked for with one run of git, and with none while nothing would loosen", () => {
		const countingGit = '#!/bin/sh\necho run >> "$HOME/git-runs"\n';
		const workspace = workspaceWith({ files: { "~/bin/git": countingGit, [PROJECT]: { maxTotalDenials: 1 } } });
		chmodSync(workspace.path("~/bin/git"), 0o755);
		const places = { ...workspace.places, env: { ...workspace.env, PATH: workspace.path("~/bin") } };
		loadConfig(places);
		expect(existsSync(workspace.path("~/git-runs"))).toBe(false);
		workspace.write({ [PROJECT]: LOOSE, "AGENTS.md": "Hello.", ".claude/settings.json": { allow: ["Bash(make)"] } });
		loadConfig(places);
		expect(readFileSync(workspace.path("~/git-runs"), "utf8")).toBe("run\n");
	});
});

describe("the trust store", () => {
	const cloned = () => workspaceWith({ committed: { [PROJECT]: LOOSE } });

	it("is versioned, and for the user's eyes alone", async () => {
		const { places, load, path } = cloned();
		await acceptFiles(places, load().untrusted);
		expect(JSON.parse(readFileSync(path(TRUST_STORE), "utf8")).version).toBe(1);
		expect(statSync(path(TRUST_STORE)).mode & 0o777).toBe(0o600);
	});

	it("accepts the content that was shown, not what the file holds by then", async () => {
		const { places, load, write } = cloned();
		const shown = load().untrusted;
		write({ [PROJECT]: { enabled: false } });
		await acceptFiles(places, shown);
		expect(load().settings.enabled).toBe(true);
	});

	it("does not accept the same content in another place", async () => {
		const { places, load, write, git, path } = cloned();
		await acceptFiles(places, load().untrusted);
		rmSync(path(PROJECT));
		write({ "auto-mode.json": LOOSE });
		git("add", ".");
		expect(load().settings.failOpen).toBe(false);
	});

	it("remembers a refusal until the content changes", async () => {
		const { places, load, write } = cloned();
		await declineFiles(places, load().untrusted);
		expect(load()).toMatchObject({ settings: { failOpen: false }, untrusted: [{ declined: true }] });
		write({ [PROJECT]: { enabled: false } });
		expect(load().untrusted).toMatchObject([{ declined: false }]);
	});

	it("keeps every answer that is given at once", async () => {
		const { places, load } = workspaceWith({ committed: { [PROJECT]: LOOSE, "AGENTS.md": "Hello." } });
		expect(load().untrusted).toHaveLength(2);
		await Promise.all(load().untrusted.map((file) => acceptFiles(places, [file])));
		expect(load().untrusted).toEqual([]);
	});

	it("stays usable after thousands of answers", async () => {
		const { places, load } = cloned();
		const elsewhere = Array.from({ length: 3000 }, (_, n) => ({ path: `/project-${n}/AGENTS.md`, digest: "0" }));
		await declineFiles(places, elsewhere);
		await acceptFiles(places, load().untrusted);
		expect(load()).toMatchObject({ settings: { failOpen: true }, warnings: [] });
	});

	it.each([
		["cut short", (text) => text.slice(0, -3), "is missing"],
		["of the wrong shape", (text) => text.replace("true", '"true"'), "damaged"],
		["newer", (text) => text.replace('"version": 1', '"version": 2'), "newer version"],
	])("trusts nothing, warns and is left alone when it is %s", async (_name, spoil, why) => {
		const { places, load, write, path } = cloned();
		await acceptFiles(places, load().untrusted);
		const spoilt = spoil(readFileSync(path(TRUST_STORE), "utf8"));
		write({ [TRUST_STORE]: spoilt });
		expect(load()).toMatchObject({ settings: { failOpen: false }, warnings: [expect.stringContaining(why)] });
		await expect(acceptFiles(places, load().untrusted)).rejects.toThrow(path(TRUST_STORE));
		expect(readFileSync(path(TRUST_STORE), "utf8")).toBe(spoilt);
	});
});
