import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadConfig } from "../../../src/config/load.ts";
import { loadUserConfig, PROJECT, rulesOf, USER, utf16be, utf16le, workspaceWith } from "../support.ts";

describe("files as people save them", () => {
	const clean = '{\n"reasoningEffort": "high",\n"permissions": {"deny": ["Read(café/**)"]}\n}\n';

	const spellings = {
		"a byte-order mark": `\uFEFF${clean}`,
		"UTF-16LE with a mark": utf16le(`\uFEFF${clean}`),
		"UTF-16BE with a mark": utf16be(`\uFEFF${clean}`),
		"UTF-16LE without a mark": utf16le(clean),
		"UTF-16BE without a mark": utf16be(clean),
		CRLF: clean.replaceAll("\n", "\r\n"),
		comments: `// mine\n${clean.replace("{", "{ /* first */")}`,
		"a Latin-1 comment": Buffer.concat([Buffer.from("// é\n", "latin1"), Buffer.from(clean)]),
		"trailing commas": clean.replace("]}", ",],},"),
		"stray spaces in quotes": clean.replace('"deny"', '" deny "').replace('"Read', '"  Read').replace("high", "high "),
		"no-break spaces": clean.replaceAll(": ", ":\u00A0"),
		"capitals in a choice": clean.replace("high", "HIGH"),
	};

	it.each(Object.entries(spellings))("reads %s as a clean file", (_name, content) => {
		const config = loadUserConfig(content);
		expect(config.warnings).toEqual([]);
		expect(config.settings.reasoningEffort).toBe("high");
		expect(rulesOf(config)).toEqual(["deny Read(café/**)"]);
	});

	it.each(["", " \r\n", "\uFEFF", "// nothing yet"])("reads %j as an empty config", (content) => {
		const config = loadUserConfig(content);
		expect([config.warnings, config.policy.unreadable]).toEqual([[], []]);
		expect(config.sources).toHaveLength(1);
	});
});

describe("a file that can't be read", () => {
	const manyRules = (count) => ({ permissions: { deny: Array.from({ length: count }, (_, n) => `Read(file-${n})`) } });

	it.each([
		["a missing comma", '{\n  "enabled": true\n  "failOpen": true\n}', "at line 3, column 3, a comma is missing"],
		["a list at the top", "[]", "at line 1, column 1, an object"],
		["deny rules in an object", { permissions: { deny: { Bash: "rm" } } }, '"permissions.deny" must be a list'],
		["rules with no list's name", { permissions: ["Read(a)"] }, '"permissions" must be an object'],
		["a Latin-1 rule", Buffer.from('{"denyRules": ["café"]}', "latin1"), "column 16, the text is not UTF-8"],
		["deep nesting", "[".repeat(100_000), "column 65, it passes the limit of 64 levels"],
		["too many rules", manyRules(20_001), "limit of 20000 rules"],
		["too many keys", `{${'"a": 1,'.repeat(4001)}}`, "limit of 4000 keys"],
		["too many patterns", { hardDenyPatterns: Array(2001).fill("ten-letter") }, "limit of 20000 characters"],
		["too many bytes", `{}${" ".repeat(4 * 1024 * 1024)}`, "limit of 4 MiB"],
		["a dangling link", { link: "gone.json" }, "a link to a file that does not exist"],
		["a link to itself", { link: "auto-mode.json" }, "ELOOP"],
	])("is named for %s", (_name, content, fault) => {
		const workspace = workspaceWith({ files: { [USER]: content } });
		const { policy, warnings } = workspace.load();
		expect(policy.unreadable).toEqual([expect.stringContaining(fault)]);
		expect(policy.unreadable[0]).toContain(workspace.path(USER));
		expect(warnings).toEqual([expect.stringContaining(policy.unreadable[0])]);
	});

	it.each([
		["a folder", (path) => mkdirSync(path)],
		["not a regular file", (path) => execFileSync("mkfifo", [path])],
	])("is named without waiting when it is %s", (fault, make) => {
		const workspace = workspaceWith();
		make(workspace.path(USER));
		expect(workspace.load().policy.unreadable).toEqual([expect.stringContaining(fault)]);
	});

	it("still gives the deny rules that can be made out, and nothing else", () => {
		const config = loadUserConfig('{"enabled": false, "permissions": {"allow": ["Bash(make)"], "deny": ["Read(a)"]');
		expect(config.policy.unreadable).toHaveLength(1);
		expect(rulesOf(config)).toEqual(["deny Read(a)"]);
		expect(config.settings.enabled).toBe(true);
	});

	it("is what an unforeseen error counts as", () => {
		const { policy, settings } = loadConfig({ ...workspaceWith().places, env: undefined });
		expect(policy.unreadable).toEqual([expect.stringContaining("can't be loaded")]);
		expect(settings).toMatchObject({ enabled: true, failOpen: false });
	});

	it("is not a file with 10,000 rules", () => {
		expect(loadUserConfig(manyRules(10_000)).policy.rules).toHaveLength(10_000);
	});

	it("is blamed by name, whatever is cut from it or put into it", () => {
		const workspace = workspaceWith();
		const whole =
			'{"failOpen": false, /* c */ "hardDenyPatterns": [{"pattern": "a"}], "permissions": {"deny": ["Read"]}}';
		const offset = fc.nat(whole.length);
		const noise = fc.string({ unit: fc.constantFrom(...'{}[]",:/*\\\n\0é1 '), maxLength: 6 });
		const property = fc.property(offset, offset, noise, (from, to, inserted) => {
			workspace.write({ [USER]: whole.slice(0, from) + inserted + whole.slice(to) });
			for (const warning of workspace.load().warnings) expect(warning).toContain(workspace.path(USER));
		});
		fc.assert(property, { seed: 1, numRuns: 300 });
	});
});

describe("which files are read", () => {
	const denying = (name) => ({ permissions: { deny: [`Read(${name})`] } });

	it("reads auto-mode.json only when there is no .pi/auto-mode.json, and says so", () => {
		const workspace = workspaceWith({ files: { "auto-mode.json": denying("plain") } });
		expect(rulesOf(workspace.load())).toEqual(["deny Read(plain)"]);
		workspace.write({ [PROJECT]: denying("preferred") });
		expect(rulesOf(workspace.load())).toEqual(["deny Read(preferred)"]);
		expect(workspace.load().warnings).toEqual([expect.stringContaining("takes its place")]);
	});

	it("reads the root's files from a subfolder, and lets the nearer value win", () => {
		const workspace = workspaceWith({
			files: {
				[PROJECT]: { maxTotalDenials: 9, ...denying("/root") },
				[`src/${PROJECT}`]: { maxTotalDenials: 11, ...denying("/sub") },
			},
		});
		const config = loadConfig({ ...workspace.places, cwd: workspace.path("src") });
		expect(config.policy.rules.map(({ anchor }) => anchor)).toEqual([workspace.cwd, workspace.path("src")]);
		expect(config.settings.maxTotalDenials).toBe(11);
	});

	it("reads the user's files once when started in home", () => {
		const { places, home } = workspaceWith({ files: { "~/.claude/settings.json": { allow: ["Bash(make)"] } } });
		const config = loadConfig({ ...places, cwd: home, root: home, inRepository: false });
		expect(config.sources.map(({ scope }) => scope)).toEqual(["user"]);
		expect(config.untrusted).toEqual([]);
	});

	it("lists the files that it would read, though none exists", () => {
		const workspace = workspaceWith();
		const names = [USER, PROJECT, "auto-mode.json", ".claude/settings.local.json", "~/.claude/settings.user.json"];
		expect(workspace.load().policy.configFiles).toEqual(expect.arrayContaining(names.map(workspace.path)));
	});
});
