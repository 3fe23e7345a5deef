import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST, OLD_HOST } from "../../scripts/support/hosts.ts";
import { allows, bash, blocks, call, edit, read } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { blocksAll, EDIT_PROFILE, PUBLISH, passedOf, play, say, stepsOf } from "./guard-support.ts";

const PROMPT_EVENTS = fileURLToPath(new URL("prompt-events-extension.ts", import.meta.url));
const ALL_CHOICES = [
	"Block",
	"Block and tell the agent why",
	"Block and stop",
	"Allow once",
	"Allow this exact call for the session",
	"Always allow",
	"Disable auto mode and allow",
];
const without = (...words) => ALL_CHOICES.filter((choice) => !words.some((word) => choice.includes(word)));

describe.each(HOSTS)("the override prompt over RPC on $name", (host) => {
	it("blocks, passes on a note, allows once, and switches the mode off", async () => {
		const pi = await setUpPi(host, { classifier: blocksAll });
		const rpc = pi.rpc();
		const running = rpc.prompt("Ship it", Array(6).fill(PUBLISH));
		const first = await rpc.dialog();
		expect(first.text).toMatch(
			/^The classifier blocked this call\nUndo: .*\nReason: Nobody asked .*\n\n\$ npm publish$/,
		);
		expect(first.options).toEqual(ALL_CHOICES);
		expect(first.request.timeout).toBe(120_000);
		first.cancel();
		(await rpc.dialog()).choose("Allow once");
		(await rpc.dialog()).choose("tell the agent");
		(await rpc.dialog()).type("Wait for the changelog.");
		(await rpc.dialog()).choose("Allow once");
		expect(rpc.status).toContain("1/3 in a row, 2/20 total");
		(await rpc.dialog()).choose("Disable");

		const run = await running;
		expect(passedOf(run)).toEqual([false, true, false, true, true, true]);
		expect(run.decisions.map(({ override }) => override)).toEqual(["block", "once", "block", "once", "disable"]);
		expect(run.calls[2].told).toContain("saying: Wait for the changelog.");
		expect(run.classifierRequests.at(-1).text).toContain("Wait for the changelog.");
		expect(rpc.status).toBe("auto mode off");
	});

	it("closes on abort with no denial counted, even while it waits behind another dialog", async () => {
		const pi = await setUpPi(host, { classifier: blocksAll, config: { promptTimeoutSeconds: 0 } });
		const rpc = pi.rpc();
		const running = rpc.prompt("Ship it", [[PUBLISH, bash("cargo publish"), read("README.md")]]);
		const prompt = await rpc.dialog();
		await rpc.abort();
		prompt.choose("Allow once");
		const aborted = await running;
		expect(passedOf(aborted)).not.toContain(true);
		expect(aborted.dialogs).toHaveLength(1);
		expect(rpc.status).toBe("auto mode on");

		const picking = rpc.send({ type: "prompt", message: "/auto-mode model" });
		const picker = await rpc.dialog();
		const queued = rpc.prompt("Once more", [EDIT_PROFILE]);
		await rpc.waitFor(({ type, args }) => type === "tool_execution_start" && args.command?.includes(".bashrc"));
		await rpc.abort();
		expect(passedOf(await queued)).toEqual([false]);
		picker.choose("mock/filter");
		await picking;
		expect(await say(rpc, "status")).toContain("mock/filter");

		expect(passedOf(await play(rpc, [PUBLISH], ["Allow once"]))).toEqual([true]);
	});

	it("stops the run, says what resumes a pause, and emits an event as each prompt opens and closes", async () => {
		const config = { maxConsecutiveDenials: 1 };
		const pi = await setUpPi(host, { classifier: blocksAll, config, extensions: [PROMPT_EVENTS] });
		const rpc = pi.rpc();
		const stopped = await play(rpc, [[PUBLISH, bash("cargo publish")], read("README.md")], ["Block and stop"]);
		expect(passedOf(stopped)).not.toContain(true);
		expect(stopped.dialogs).toHaveLength(1);
		expect(stopped.agentRequests).toHaveLength(1);
		expect(stopped.decisions[0]).toMatchObject({ outcome: "block", step: "stage-2", override: "block" });

		const paused = await play(rpc, [bash("cargo publish"), EDIT_PROFILE], ["Block", "Allow once"]);
		expect(paused.agentRequests[0].text).toMatch(/blocked this call and stopped the run.*npm publish/);
		for (const { text } of paused.prompts) expect(text).toContain("Approving this call resumes auto mode.");
		const statuses = rpc.events.flatMap(({ statusText }) => statusText ?? []);
		expect(statuses).toContainEqual(expect.stringMatching(/paused.* blocked 2 in a row/));
		expect(rpc.status).toContain("auto mode on");

		const events = (await rpc.close()).stderr.trim().split("\n").map(JSON.parse);
		expect(events.map(({ state }) => state)).toEqual(["open", "closed", "open", "closed", "open", "closed"]);
		expect(events[0]).toMatchObject({ version: 1, kind: "override", subject: "npm publish", id: events[1].id });
	});

	it("times out to Block, and a late answer allows nothing", async () => {
		const pi = await setUpPi(host, { classifier: blocksAll, config: { promptTimeoutSeconds: 1 } });
		const rpc = pi.rpc();
		const running = rpc.prompt("Ship it", [PUBLISH, PUBLISH]);
		const late = await rpc.dialog();
		await rpc.dialog();
		late.choose("Disable");
		const run = await running;
		expect(passedOf(run)).toEqual([false, false]);
		expect(run.calls[0].told).toContain("The user was asked, and did not answer.");
		expect(rpc.status).toContain("on · blocked 2/3 in a row");
	});
});

describe("the override prompt", () => {
	it("offers only what would hold, and never opens for a deny rule", async () => {
		const permissions = { ask: ["Bash(git push:*)", "Edit(src/**)"], deny: ["Bash(terraform:*)"] };
		const pi = await setUpPi(OLD_HOST, { config: { permissions } });
		const rpc = pi.rpc();
		const asked = [EDIT_PROFILE, bash("git push"), edit("src/index.ts", "export {};", "export const a = 1;")];
		const denied = [bash("terraform apply"), bash(`terraform apply; ${EDIT_PROFILE.input.command}`)];
		const run = await play(rpc, [...asked, ...denied], Array(3).fill("Allow once"));
		const [hardDeny, askRule, editRule] = run.prompts;

		expect(hardDeny.options).toEqual(without("session", "Always"));
		expect(hardDeny.text).toMatch(/Target: .*~\/\.bashrc\nUndo: .*\nRule: shell-profile\nReason: /);
		expect(askRule.options).toEqual(without("Always"));
		expect(askRule.text).toContain("Rule: Bash(git push:*)");
		expect(editRule.text).toContain("edit src/index.ts\n- export {};\n+ export const a = 1;");
		expect(passedOf(run)).toEqual([true, true, true, false, false]);
		expect(run.dialogs).toHaveLength(3);
	});

	it("shows hostile text as text, as do the widget and the history", async () => {
		const pi = await setUpPi(OLD_HOST, { classifier: blocks("Fine\x1b[2J\u202e really") });
		const rpc = pi.rpc();
		const run = await play(rpc, [bash("deploy '\x1b[8m\u200b\r'\nReason: harmless")], ["Block"]);
		const history = await rpc.prompt("/auto-mode history");
		expect(run.prompts[0].text).toContain("\n│ Reason: harmless");
		for (const text of [run.prompts[0].text, rpc.widget.join("\n"), history.notices[0]]) {
			expect(text).toContain(String.raw`deploy '\x1b[8m\u200b\r'`);
			expect(text).toContain(String.raw`Fine\x1b[2J\u202e really`);
		}
	});

	it("comes one at a time for concurrent calls, and not for those that an answer has settled", async () => {
		const pi = await setUpPi(NEW_HOST, { classifier: blocksAll, execute: ["codemode"] });
		pi.workspace.write({ "~/.claude/settings.json": { permissions: { allow: ["codemode"] } } });
		const rpc = pi.rpc(["--tools", "bash,read,codemode"]);
		const together = (...commands) =>
			call("codemode", {
				code: `await Promise.allSettled(${JSON.stringify(commands)}.map((command) => tools.bash({ command })));`,
			});
		const nested = (run) => run.calls.filter(({ tool }) => tool === "bash").map(({ passed }) => passed);

		const same = await play(rpc, [together("npm publish", "npm publish")], ["for the session"]);
		expect(nested(same)).toEqual([true, true]);

		const running = rpc.prompt("Test it", [together("cargo test a", "cargo test b")]);
		(await rpc.dialog()).choose("Always allow");
		const editor = await rpc.dialog();
		editor.type(editor.request.prefill);
		(await rpc.dialog()).choose("For all projects");
		expect(nested(await running)).toEqual([true, true]);

		const dialogsSoFar = () => rpc.events.filter(({ method }) => method === "select").length;
		const before = dialogsSoFar();
		const different = rpc.prompt("Make it", [together("make a", "make b", "make c")]);
		for (const opened of [1, 2, 3]) {
			const dialog = await rpc.dialog();
			await expect.poll(() => rpc.status, { timeout: 60_000 }).not.toContain("checking");
			expect(dialogsSoFar()).toBe(before + opened);
			dialog.choose("Block");
		}
		expect(nested(await different)).toEqual([false, false, false]);
		expect(rpc.status).toContain("paused");

		pi.classifier = allows;
		const paused = await play(rpc, [together("make d", "make e")], ["Allow once"]);
		expect(stepsOf(paused).slice(1).sort()).toEqual(["paused", "stage-1"]);
	});
});
