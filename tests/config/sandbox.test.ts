import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { saveChange } from "../../src/config/save.ts";
import { CLAUDE_USER, PROJECT, USER, workspaceWith } from "./support.ts";

const textsOf = (entries) => entries.map(({ text }) => text);
const setAsideIn = (config) => config.sources.flatMap(({ setAside }) => setAside.map(({ entry }) => entry));

describe("the sandbox's keys", () => {
	it("merges Claude's lists with ours, but not its switch or its network", () => {
		const claude = {
			enabled: false,
			excludedCommands: ["docker *"],
			autoAllowBashIfSandboxed: true,
			network: { allowedDomains: ["example.com"] },
			filesystem: { allowWrite: ["~/.tool/**", "notes"], denyRead: ["/srv/data"], allowRead: ["."] },
		};
		const ours = { enabled: true, excludedCommands: ["Bash(make e2e)"], filesystem: { denyWrite: ["gen/", "*.lock"] } };
		const workspace = workspaceWith({ files: { [CLAUDE_USER]: { sandbox: claude }, [USER]: { sandbox: ours } } });
		const config = workspace.load();
		expect(config.warnings).toEqual([]);
		expect(config.sandbox.enabled).toBe(true);
		expect(textsOf(config.sandbox.excludedCommands)).toEqual(["docker *", "make e2e"]);
		expect(config.sandbox.allowWrite).toEqual(["~/.tool", "~/.claude/notes"].map(workspace.path));
		expect(textsOf(config.sandbox.denyRead)).toEqual(["//srv/data"]);
		expect(textsOf(config.sandbox.denyWrite)).toEqual(["/gen/", "/**/*.lock"]);
		expect(setAsideIn(config)).toEqual(["sandbox.enabled: false", "sandbox.network", "sandbox.filesystem.allowRead"]);
	});

	it("lets a cloned project narrow the sandbox, and neither widen it nor switch it off", () => {
		const filesystem = { allowWrite: ["~/bin"], denyRead: ["./data"] };
		const committed = { [PROJECT]: { sandbox: { enabled: false, excludedCommands: ["npm test"], filesystem } } };
		const { sandbox, untrusted } = workspaceWith({
			committed,
			files: { [USER]: { sandbox: { enabled: true } } },
		}).load();
		expect(sandbox).toMatchObject({ enabled: true, excludedCommands: [], allowWrite: [] });
		expect(sandbox.denyRead).toHaveLength(1);
		expect(untrusted[0].ignored).toHaveLength(3);
	});

	it("never opens all of home, nor a pattern", () => {
		const allowWrite = ["~", "/", "~/**", "~/*.txt"];
		const config = workspaceWith({ files: { [USER]: { sandbox: { filesystem: { allowWrite } } } } }).load();
		expect(config.sandbox.allowWrite).toEqual([]);
		expect(setAsideIn(config)).toHaveLength(allowWrite.length);
	});

	it("keeps a misspelt list that hides", () => {
		const config = workspaceWith({ files: { [USER]: { sandbox: { filesystem: { denyReed: ["~/mail"] } } } } }).load();
		expect(textsOf(config.sandbox.denyRead)).toEqual(["~/mail"]);
		expect(config.warnings).toHaveLength(1);
	});

	it.each(["", '{ "sandbox": { "excludedCommands": [] } } // mine'])("saves the switch into %j", async (text) => {
		const workspace = workspaceWith({ files: { [USER]: text } });
		for (const value of [false, true]) {
			await saveChange(workspace.places, "user", { set: "sandbox.enabled", value });
			expect(workspace.load()).toMatchObject({ sandbox: { enabled: value }, warnings: [] });
		}
		expect(readFileSync(workspace.path(USER), "utf8").includes("// mine")).toBe(text !== "");
	});
});
