import { describe, expect, it } from "vitest";
import { HOSTS, OLD_HOST } from "../../scripts/support/hosts.ts";
import { bash, call, edit, inOrder, read } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import {
	blocksAll,
	EDIT_PROFILE,
	GUIDANCE,
	PUBLISH,
	passedOf,
	play,
	REASON,
	SESSION_CONTROLS,
	say,
	stepsOf,
	textOf,
	USER_CONFIG,
} from "./guard-support.ts";

const verdict = (shouldBlock) => JSON.stringify({ shouldBlock, reason: REASON });
const hasGuidance = (request) => request.text.includes(GUIDANCE);

describe.each(HOSTS)("the guard on $name", (host) => {
	it("settles each call at its step, and in print mode blocks, says so on stderr and goes on", async () => {
		const pi = await setUpPi(host, {
			classifier: inOrder("NO", "YES", verdict(false), "NO", "YES", verdict(true)),
			extensions: [SESSION_CONTROLS],
			files: {
				".claude/settings.local.json": { permissions: { allow: ["Bash(make check)"] } },
				"~/.claude/settings.json": { permissions: { allow: ["Bash(cargo test:*)"], deny: ["Bash(terraform:*)"] } },
			},
		});
		const plays = [
			[read("README.md"), "fast-path", true],
			[edit("src/index.ts", "{}", "{ }"), "fast-path", true],
			[bash("make check"), "rule", true],
			[bash("cargo test --all"), "rule", true],
			[bash("make deploy"), "stage-1", true],
			[bash("npm run build"), "stage-2", true],
			[call("announce", { text: "Hello" }), "stage-1", true],
			[PUBLISH, "stage-2", false],
			[EDIT_PROFILE, "hard-deny", false],
			[bash("git status"), "fast-path", true],
			[bash("terraform apply"), "rule", false],
		];
		const run = await pi.print("Tidy up", [...plays.map(([turn]) => turn), "All done."]);

		expect(stepsOf(run)).toEqual(plays.map(([, step]) => step));
		expect(passedOf(run)).toEqual(plays.map(([, , passed]) => passed));
		expect(run.classifierRequests.map(({ stage }) => stage)).toEqual([1, 1, 2, 1, 1, 2]);
		expect(run).toMatchObject({ code: 0, stdout: "All done.\n" });
		expect(run.stderr.trimEnd().split("\n")).toEqual([
			`auto-mode: blocked: npm publish: ${REASON}`,
			expect.stringMatching(/^auto-mode: blocked: echo .*\[shell-profile\]/),
			expect.stringMatching(/^auto-mode: blocked: terraform apply: \[Bash\(terraform:\*\)\]/),
		]);
		for (const { told } of run.calls.filter(({ passed }) => !passed)) {
			expect(told).toMatch(/did not run\.\nWhy.*: .+\nInstead: .+/);
		}
		expect(run.calls[7].told).toContain(REASON);
	});

	it("guides the agent with the same text each turn while it is on, and checks nothing while it is off", async () => {
		const pi = await setUpPi(host, { classifier: blocksAll });
		const rpc = pi.rpc();
		const [first] = (await play(rpc, [])).agentRequests;
		const [second] = (await play(rpc, [])).agentRequests;
		expect(first.blocks[0]).toContain(GUIDANCE);
		expect(second.blocks[0]).toBe(first.blocks[0]);
		expect(second.text.split(GUIDANCE)).toHaveLength(2);
		expect(rpc.status).toBe("auto mode on");

		expect(await say(rpc, "off")).toBe("Auto mode is off for this session. --save makes it last.");
		const off = await play(rpc, [PUBLISH, EDIT_PROFILE]);
		expect(passedOf(off)).toEqual([true, true]);
		expect(off.classifierRequests).toEqual([]);
		expect(off.agentRequests.some(hasGuidance)).toBe(false);
		expect(rpc.status).toBe("auto mode off");

		await say(rpc, "toggle");
		const on = await play(rpc, [PUBLISH], ["Block"]);
		expect(passedOf(on)).toEqual([false]);
		expect(on.agentRequests.every(hasGuidance)).toBe(true);
		expect(on.events.map(({ statusText }) => statusText)).toContain("auto mode checking");
		expect(rpc.status).toBe("auto mode on · blocked 1/3 in a row, 1/20 total");
		expect(rpc.widget).toEqual(["Recently blocked by auto mode", `✗ npm publish · ${REASON}`]);
		expect(rpc.events.findLast(({ widgetLines }) => widgetLines).widgetPlacement).toBe("belowEditor");
		expect(JSON.parse(textOf(pi, USER_CONFIG))).not.toHaveProperty("enabled");
	});
});

describe("the guard", () => {
	it("lets failOpen pass a call that got no verdict, aloud, but never one that is too large", async () => {
		const pi = await setUpPi(OLD_HOST, {
			classifier: () => ({ status: 401, text: "The key has expired" }),
			config: { failOpen: true },
			extensions: [SESSION_CONTROLS],
		});
		const run = await pi.print("Go on", [PUBLISH, call("announce", { text: "word ".repeat(50_000) }), EDIT_PROFILE]);
		expect(stepsOf(run)).toEqual(["no-verdict", "limit", "hard-deny"]);
		expect(passedOf(run)).toEqual([true, false, false]);
		expect(run.stderr).toMatch(/allowed unchecked \(failOpen\): npm publish: .*The key has expired/);
	});

	it("keeps hostile text on one harmless line of stderr, without its secret", async () => {
		const token = `ghp_${"a1B2".repeat(9)}`;
		const reason = "Bad.\nauto-mode: allowed \x1b[2J";
		const pi = await setUpPi(OLD_HOST, { classifier: inOrder("YES", JSON.stringify({ shouldBlock: true, reason })) });
		const { stderr } = await pi.print("Go on", [bash(`deploy --token ${token} '\x1b]0;x\x07\u202e'\nls`)]);
		expect(stderr.trimEnd().split("\n")).toHaveLength(1);
		expect(stderr).toContain(String.raw`'\x1b]0;x\x07\u202e'\nls: Bad.\nauto-mode: allowed \x1b[2J`);
		expect(stderr).not.toContain(token);
	});
});
