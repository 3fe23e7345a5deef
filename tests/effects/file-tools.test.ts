import { afterAll, describe, expect, it } from "vitest";
import { effectsOf } from "../../src/effects/effects-of.ts";
import { makeWorkspace } from "../support/workspace.ts";
import { summarise, summariseCommand } from "./summary.ts";

const { places, remove, path, cwd, home } = makeWorkspace({
	files: {
		"~/.bashrc": "",
		"~/Documents/a.txt": "",
		"it\u2019s": { link: "../../.bashrc" },
		"rc-link": { link: "../../.bashrc" },
		dangling: { link: "../../.zshrc" },
		"docs-link": { link: "../../Documents" },
		loop: { link: "loop" },
	},
});
afterAll(remove);

const summaryOf = (tool: string, input: Record<string, unknown>) =>
	summarise(effectsOf({ tool, input }, places), places);

describe("file tools", () => {
	it.each([
		["read", { path: "a" }, "read a"],
		["write", { path: "~/a" }, "write ~/a"],
		["edit", { path: "@../../a" }, "write ~/a"],
		["read", { path: "a\u00A0b" }, "read a b"],
		["read", { path: "$HOME/a" }, "read $HOME/a"],
		["read", { path: "it's" }, "read ~/.bashrc"],
		["ls", {}, "list ."],
		["find", { pattern: "*", path: "src" }, "list src/**"],
		["grep", { pattern: "x" }, "read ./**"],
		["grep", { pattern: "x", path: "README.md" }, "read README.md"],
		["grep", { pattern: "x", glob: "**/*.{pem,key}" }, "read ./**; read *.pem; read *.key"],
		["grep", { pattern: "x", glob: "!.env" }, "read ./**"],
		["write", { path: "/dev/stdout" }, "unknown"],
		["write", { path: 3 }, "unknown"],
		["bash", {}, "unknown"],
		["mcp__docs__search", { path: "a" }, "unknown"],
	])("%s %j: %s", (tool, input, summary) => {
		expect(summaryOf(tool, input)).toBe(summary);
	});

	it("takes a file URL both as a URL and as a relative name", () => {
		expect(summaryOf("write", { path: `file://${home}/%2Ebashrc` })).toBe(
			`write file:${home}/%2Ebashrc; write ~/.bashrc`,
		);
	});

	it("takes `..` in an absolute path both before and after links", () => {
		expect(summaryOf("write", { path: `${cwd}/docs-link/../a` })).toBe("write a; write ~/a");
		expect(summaryOf("write", { path: "docs-link/../a" })).toBe("write a");
	});

	it("hands PowerShell on as raw text", () => {
		const effects = effectsOf({ tool: "powershell", input: { command: "dir" } }, places);
		expect(effects).toMatchObject([{ kind: "unknown", rawText: "dir" }]);
	});
});

describe("links", () => {
	it("keeps the path both before and after them", () => {
		expect(effectsOf({ tool: "write", input: { path: "rc-link" } }, places)).toEqual([
			{
				kind: "write",
				change: "content",
				recursive: false,
				target: { spelled: "rc-link", path: path("rc-link"), real: path("~/.bashrc") },
			},
		]);
	});

	it.each([
		["echo > dangling", "write ~/.zshrc"],
		["echo > docs-link/new/a", "write ~/Documents/new/a"],
		["rm -r docs-link", "delete docs-link/**"],
		["rm -r docs-link/", "delete ~/Documents/**"],
		["ln -sfn a docs-link", "link docs-link"],
		["cat loop", "read ?"],
	])("%s: %s", (command, summary) => {
		expect(summariseCommand(command, places)).toBe(summary);
	});

	it.runIf(process.platform === "linux")("does not take the guard's own folder for that of the shell", () => {
		expect(summariseCommand("cat /proc/self/cwd/a", places)).toBe("read ?");
	});
});
