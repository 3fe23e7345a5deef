import { describe, expect, it } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { call, read, write } from "../../scripts/support/model-replies.ts";
import type { Activity } from "../../scripts/support/scripted-pi.ts";
import { setUpPiWithMcp } from "../support/mcp.ts";
import { setUpPi } from "../support/pi.ts";

/** Registers tools at several moments, and offers what only the terminal has a command for. */
const EXTENSION = `export default (pi) => {
	const add = (name, run = () => {}) => pi.registerTool({
		name, label: name, description: name, parameters: { type: "object", properties: {} },
		execute: async () => (run(), { content: [{ type: "text", text: "ok" }] }),
	});
	add("loader", () => { add("late_in_run"); add("welcome"); });
	pi.on("session_start", () => add("late_at_start"));
	pi.on("before_agent_start", () => add("late_at_prompt"));
	pi.registerCommand("add", { handler: async () => add("late_by_command") });
	pi.registerCommand("restart", { handler: (_, ctx) => ctx.reload() });
	pi.registerCommand("back", { handler: async (_, ctx) => {
		const reply = ctx.sessionManager.getBranch().find((entry) => entry.message?.role === "assistant");
		await ctx.navigateTree(reply.id);
	} });
};`;
const files = { "~/.pi/agent/extensions/tools.ts": EXTENSION };
const denying = (...deny: string[]) => ({ permissions: { deny } });

/** For each of the agent's requests, whether it offered the tool. */
const offers = (tool: string, { agentRequests }: Activity) => agentRequests.map(({ tools }) => tools.includes(tool));

describe.each(HOSTS)("a tool that a rule denies whole, on $name", (host) => {
	it("is in no request, while one with a narrower rule stays", async () => {
		const pi = await setUpPi(host, { config: denying("Edit", "Bash(npm publish *)") });
		const run = await pi.print(["First", "Second"], [read("README.md"), write("new.txt", "x"), "Done.", "Done."]);

		expect(run.agentRequests.map(({ tools }) => tools.toSorted())).toEqual(Array(4).fill(["bash", "read"]));
		expect(run.agentRequests[0].text).toMatch(/^- read: /m);
		expect(run.agentRequests[0].text).not.toMatch(/^- write: /m);
		expect(run.calls.map(({ passed }) => passed)).toEqual([true, false]);
	});

	it("comes back on off and forget, also after a reload, a new session and a move in the tree", async () => {
		const rpc = (await setUpPi(host, { config: denying("Bash"), files })).rpc();
		const isOfferedAfter = async (...commands: string[]) => {
			for (const command of commands) await rpc.prompt(command);
			return offers("bash", await rpc.prompt("Go on"))[0];
		};

		expect(await isOfferedAfter()).toBe(false);
		expect(await isOfferedAfter("/auto-mode off")).toBe(true);
		expect(await isOfferedAfter("/auto-mode on")).toBe(false);
		expect(await isOfferedAfter("/restart")).toBe(false);
		expect(await isOfferedAfter("/auto-mode forget Bash")).toBe(true);
		expect(await isOfferedAfter("/auto-mode deny Bash")).toBe(false);
		await rpc.send({ type: "new_session" });
		expect(await isOfferedAfter()).toBe(false);
		expect(await isOfferedAfter("/auto-mode forget Bash")).toBe(true);
		expect(await isOfferedAfter("/back")).toBe(true);
		expect(rpc.events.filter(({ type }) => type === "extension_error")).toEqual([]);
	});

	it("comes back in a resumed session once its rule is gone, but not if the user left it out", async () => {
		const pi = await setUpPi(host, { config: denying("Bash"), keepSessions: true });
		expect(offers("bash", await pi.print("First"))).toEqual([false]);
		expect(offers("bash", await pi.print(["Second", "/auto-mode forget Bash", "Third"], [], ["-c"]))).toEqual([
			false,
			true,
		]);
		const narrowed = await pi.print(
			["/auto-mode deny Bash", "/auto-mode off", "Fourth"],
			[],
			["-c", "--tools", "read"],
		);
		expect(narrowed.agentRequests[0].tools).toEqual(["read"]);
	});

	it("is hidden when it is registered late, up to the start of a prompt", async () => {
		const pi = await setUpPi(host, { config: denying("late_*"), files });
		const run = await pi.print(["First", "/add", "Second", "/auto-mode off", "Third"]);

		expect(run.agentRequests.map(({ tools }) => tools.filter((tool) => tool.startsWith("late_")).sort())).toEqual([
			[],
			[],
			["late_at_prompt", "late_at_start", "late_by_command"],
		]);
	});

	it("is hidden when it is registered in the middle of a run", async () => {
		const pi = await setUpPi(host, { config: denying("late_*"), files, execute: ["loader"] });
		const run = await pi.print(["First", "Second"], [call("loader"), "Done.", "Done."]);

		expect(offers("welcome", run).at(-1)).toBe(true);
		expect(offers("late_in_run", run)).toEqual([false, false, false]);
	});
});

describe("an MCP tool that a rule denies whole", () => {
	const config = denying("mcp__notes__drop-all");

	it("is in no request, and comes back on off", async () => {
		const pi = await setUpPiWithMcp("direct", { config });
		const run = await pi.print(["First", "Second", "/auto-mode off", "Third"]);

		expect(offers("mcp__notes__list", run)).toEqual([true, true, true]);
		expect(offers("mcp__notes__drop_all", run)).toEqual([false, false, true]);
		expect(run.agentRequests[0].text).not.toContain("drop_all");
	});

	it("stays hidden when a search loads it", async () => {
		const pi = await setUpPiWithMcp("deferred", { config });
		const run = await pi.print("First", [call("tool_search", { query: "notes" })]);

		expect(offers("mcp__notes__list", run)).toEqual([false, true]);
		expect(offers("mcp__notes__drop_all", run)).toEqual([false, false]);
	});
});
