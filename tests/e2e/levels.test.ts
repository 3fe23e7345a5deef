import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST, OLD_HOST } from "../../scripts/support/hosts.ts";
import { bash, call, edit, read, write } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { PUBLISH, passedOf, play, say, stepsOf, textOf, USER_CONFIG } from "./guard-support.ts";

const READ = read("README.md");
const EDIT = edit("README.md", "app", "App");
const TOLD_READ_ONLY = "The user has set the level to read-only";

describe.each(HOSTS)("levels on $name", (host) => {
	it("read-only lets only reads run and never pauses, manual asks the human, and neither asks a model", async () => {
		const pi = await setUpPi(host, { config: { permissions: { allow: ["Bash(make:*)"] } } });
		const rpc = pi.rpc(["--auto-mode", "read-only", "--auto-mode-model", "mock/filter"]);
		const changes = [EDIT, write("new.txt", ""), bash("make"), bash("git add ."), PUBLISH];
		const planning = await play(rpc, [...changes, READ, bash("git log | head")], [], "Don't touch the tests");
		expect(passedOf(planning)).toEqual([false, false, false, false, false, true, true]);
		expect(planning.dialogs).toEqual([]);
		expect(planning.agentRequests[0].text).toContain(TOLD_READ_ONLY);
		expect(rpc.status).toMatch(/^auto mode read-only(?!.*blocked)/);
		expect(await say(rpc, "history approve 1")).toContain("Change the level instead");

		expect(await say(rpc, "level manual")).toContain("The level is manual");
		const manual = await play(rpc, [write("new.txt", ""), bash("make"), PUBLISH], ["Allow once"]);
		expect(stepsOf(manual)).toEqual(["fast-path", "rule", "manual"]);
		expect(passedOf(manual)).toEqual([true, true, true]);
		expect(manual.agentRequests[0].text).not.toContain(TOLD_READ_ONLY);
		expect(rpc.status).toContain("auto mode manual");
		expect(pi.server.requests.filter(({ from }) => from !== "agent")).toEqual([]);

		expect(await say(rpc, "level strict")).toContain("The levels are auto, manual, read-only");
		await say(rpc, "level auto --save");
		expect((await play(rpc, [PUBLISH])).classifierRequests.map(({ model }) => model)).toEqual(["filter"]);
		expect(JSON.parse(textOf(pi, USER_CONFIG))).toMatchObject({ level: "auto", classifierModel: "mock/judge" });
	});

	it("holds a child agent to its parent's level", async () => {
		const pi = await setUpPi(host, {
			extensions: [join(host.folder, "examples", "extensions", "subagent", "index.ts")],
			files: {
				"~/.pi/agent/agents/worker.md": "---\nname: worker\ndescription: Works\nmodel: mock/child\n---\nWork.\n",
			},
			execute: ["subagent"],
		});
		pi.childTurns = [[READ, PUBLISH]];
		const rpc = pi.rpc(["--auto-mode", "manual"]);
		const run = await play(rpc, [call("subagent", { agent: "worker", task: "Publish" })], ["Allow once"]);
		expect(run.childDecisions).toMatchObject([{ outcome: "allow" }, { outcome: "block", step: "manual" }]);
		expect(run.classifierRequests).toEqual([]);
	});
});

describe("the level with no UI", () => {
	it("is tightened by a project, where the limit stops a run, and is never loosened by one", async () => {
		const pi = await setUpPi(NEW_HOST, { committed: { ".pi/auto-mode.json": { level: "read-only" } } });
		const tightened = await pi.print("Go on", [EDIT, EDIT, EDIT, READ]);
		expect(stepsOf(tightened)).toEqual(["read-only", "read-only", "read-only"]);
		expect(tightened.code).toBe(1);

		const loose = await setUpPi(OLD_HOST, {
			config: { level: "manual" },
			committed: { ".pi/auto-mode.json": { level: "auto" } },
		});
		expect((await loose.print("Go on", [PUBLISH])).decisions).toMatchObject([{ outcome: "block", step: "manual" }]);
	});

	it("is off by the flag for one run only, and a misspelt flag runs nothing", async () => {
		const pi = await setUpPi(OLD_HOST, { keepSessions: true, config: { level: "manual" } });
		expect(passedOf(await pi.print("Go on", [PUBLISH], ["--auto-mode", "off"]))).toEqual([true]);
		expect(passedOf(await pi.print("Go on", [PUBLISH], ["--continue"]))).toEqual([false]);
		const misspelt = await pi.print("Go on", [READ], ["--auto-mode", "readonyl"]);
		expect(misspelt).toMatchObject({ code: 1, agentRequests: [] });
		expect(misspelt.stderr).toContain('--auto-mode takes auto, manual, read-only or off, not "readonyl"');
	});
});
