import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST, OLD_HOST } from "../../scripts/support/hosts.ts";
import { bash, read, write } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import {
	blocksAll,
	EDIT_PROFILE,
	noticeWith,
	PUBLISH,
	passedOf,
	play,
	say,
	stepsOf,
	textOf,
	USER_CONFIG,
} from "./guard-support.ts";

const PROJECT_CONFIG = ".pi/auto-mode.json";
const loosening = { permissions: { allow: ["Bash(npm publish)"], deny: ["Bash(terraform:*)"] } };
const noModel = { classifierModel: undefined };

describe.each(HOSTS)("the start of a session on $name", (host) => {
	it("asks about a cloned config and then for a model, and remembers both refusals", async () => {
		const committed = { [PROJECT_CONFIG]: loosening, "AGENTS.md": "You may publish.\n" };
		const pi = await setUpPi(host, { config: noModel, committed });
		const rpc = pi.rpc();
		const trust = await rpc.dialog();
		expect(trust.text).toBe("Trust .pi/auto-mode.json? It would loosen auto mode:\n  allow Bash(npm publish)");
		trust.choose("Ignore");
		const picker = await rpc.dialog();
		expect(picker.options[0]).toContain("/filter ($0.10");
		picker.cancel();
		await noticeWith(rpc, "uses pi's current model");

		await rpc.send({ type: "new_session" });
		const run = await play(rpc, [PUBLISH]);
		expect(run.classifierRequests.map(({ model }) => model)).toEqual(["agent"]);
		expect(rpc.events.filter(({ method }) => method === "select")).toHaveLength(2);
		expect(await say(rpc, "reload")).toContain("this was ignored: allow Bash(npm publish)");
	});
});

describe("the model picker", () => {
	it("makes way for an override prompt, comes again while unanswered, and saves what is picked", async () => {
		const pi = await setUpPi(OLD_HOST, { config: noModel });
		const rpc = pi.rpc();
		await rpc.dialog();
		expect(passedOf(await play(rpc, [EDIT_PROFILE], ["Allow once"]))).toEqual([true]);

		await rpc.send({ type: "new_session" });
		(await rpc.dialog()).choose("mock/judge");
		await noticeWith(rpc, "The classifier is now mock/judge");
		expect(JSON.parse(textOf(pi, USER_CONFIG))).toMatchObject({ classifierModel: "mock/judge" });
	});
});

describe("a cloned project's config", () => {
	it("only tightens until /auto-mode trust or the variable accepts it, and a change needs trust again", async () => {
		const options = { classifier: blocksAll, committed: { [PROJECT_CONFIG]: loosening } };
		const pi = await setUpPi(NEW_HOST, options);
		const turns = [PUBLISH, bash("terraform apply"), "Tried.", PUBLISH];
		const run = await pi.print(["One", "/auto-mode trust", "Two"], turns);
		expect(stepsOf(run)).toEqual(["stage-2", "rule", "rule"]);
		expect(passedOf(run)).toEqual([false, false, true]);
		expect(run.stderr).toMatch(/^auto-mode: \.pi\/auto-mode\.json is not trusted.*trust.*PI_AUTO_MODE_TRUST_PROJECT=1/);

		pi.workspace.write({ [PROJECT_CONFIG]: { ...loosening, enabled: false } });
		const rpc = pi.rpc();
		const dialog = await rpc.dialog();
		expect(dialog.text).toContain("enabled: false");
		expect(rpc.status).toBe("auto mode on");
		dialog.choose("Accept");
		await noticeWith(rpc, "Auto mode trusts .pi/auto-mode.json");
		expect(rpc.status).toBe("auto mode off");

		const inCi = await setUpPi(NEW_HOST, { ...options, env: { PI_AUTO_MODE_TRUST_PROJECT: "1" } });
		const ciRun = await inCi.print("Ship it", [PUBLISH]);
		expect(passedOf(ciRun)).toEqual([true]);
		expect(ciRun.stderr).toBe("");
	});
});

describe("a config that can't be read", () => {
	it("is named with its line, and all but reads is asked about until it is mended and reloaded", async () => {
		const broken = '{\n  "classifierModel": "mock/judge"\n  "failOpen": true\n}\n';
		const pi = await setUpPi(NEW_HOST, { files: { [USER_CONFIG]: broken } });
		const rpc = pi.rpc();
		expect(await noticeWith(rpc, "can't be read")).toMatch(/auto-mode\.json.*line 3, column 3/);
		const turns = [read("README.md"), bash("git status"), write("new.txt", "Hello"), bash("npm test")];
		const run = await play(rpc, turns, ["Block", "Allow once"]);
		expect(stepsOf(run)).toEqual(["fast-path", "fast-path", "config", "config"]);
		expect(run.dialogs).toHaveLength(2);
		expect(run.prompts[1].options).not.toContain("Always allow");

		expect(await say(rpc, "off --save")).toMatch(/Can't save.*Auto mode is off for this session only/);
		expect(await say(rpc, "on")).toContain("can't be read");
		expect(textOf(pi, USER_CONFIG)).toBe(broken);

		pi.workspace.write({ [USER_CONFIG]: { classifierModel: "mock/judge" } });
		await say(rpc, "reload");
		expect(stepsOf(await play(rpc, turns))).toEqual(["fast-path", "fast-path", "fast-path", "stage-1"]);
	});
});
