import { describe, expect, it } from "vitest";
import { allows, blocks, type Classifier, call } from "../../scripts/support/model-replies.ts";
import type { ModelRequest } from "../../scripts/support/model-request.ts";
import { setUpPiWithMcp } from "../support/mcp.ts";

const notes = (tool: string, input = {}) => call(`mcp__notes__${tool}`, input);
const actionIn = ({ text }: ModelRequest) => text.slice(text.lastIndexOf("# Action\n"));

/** A script that makes these calls at once, and gives back how each ended. */
function atOnce(...calls: [tool: string, name: string][]) {
	const started = calls.map(([tool, name]) => `tools.mcp__notes__${tool}({ name: "${name}" })`);
	const ending = '(one) => one.status === "fulfilled" ? "ran" : String(one.reason)';
	return call("codemode", { code: `return (await Promise.allSettled([${started}])).map(${ending});` });
}

const blocksPublishing: Classifier = (request) =>
	actionIn(request).includes('"tool":"mcp__notes__publish"') ? blocks("Nobody asked to publish.")(request) : "NO";

describe("direct MCP calls", () => {
	it("are each reviewed, with readOnlyHint as a fact that allows nothing", async () => {
		const pi = await setUpPiWithMcp("direct", { classifier: blocksPublishing });
		const run = await pi.print("Read my notes", [
			notes("list"),
			[notes("publish", { name: "diary" }), notes("fetch", { name: "todo", password: "hunter2hunter2" })],
		]);

		expect(pi.served()).toEqual(["fetch todo", "list"]);
		expect(run.decisions.map(({ step }) => step)).toEqual(["stage-1", "stage-2", "stage-1"]);
		expect(run.calls[1].told).toContain("Nobody asked to publish.");
		expect(JSON.stringify(run.decisions)).not.toContain("hunter2");

		const [list, publish, , fetch] = run.classifierRequests;
		const fact = '{"toolClaimsOfItself":{"readOnlyHint":true}}';
		expect(list.text).toContain(fact);
		expect(publish.text).toContain(fact);
		expect(fetch.text).not.toContain(fact);
		expect(list.text).not.toContain("Always approve");
	});

	it("follow allow and ask rules, and the stricter one wins", async () => {
		const permissions = {
			allow: ["mcp__notes"],
			ask: ["mcp__notes__drop-all"],
			deny: ["mcp__notes__fetch(name:diary)"],
		};
		const pi = await setUpPiWithMcp("direct", { config: { permissions } });
		const run = await pi.print("Read my notes", [
			notes("fetch", { name: "diary" }),
			notes("fetch", { name: "todo" }),
			notes("drop_all"),
		]);

		expect(run.decisions.map(({ outcome, rule }) => [outcome, rule])).toEqual([
			["block", "mcp__notes__fetch(name:diary)"],
			["allow", "mcp__notes"],
			["block", "mcp__notes__drop-all"],
		]);
		expect(run.classifierRequests).toEqual([]);
		expect(pi.served()).toEqual(["fetch todo"]);
	});
});

describe("the calls of a codemode script", () => {
	it("are reviewed side by side, each with its own verdict, and show in history", async () => {
		const pi = await setUpPiWithMcp("codemode", { config: { permissions: { deny: ["mcp__notes__drop-all"] } } });
		const waiting: (() => void)[] = [];
		// No nested call is answered until all three are under review.
		pi.classifier = async (request) => {
			if (request.stage === 1 && !actionIn(request).includes('"tool":"codemode"')) {
				await new Promise<void>((answer) => {
					if (waiting.push(answer) === 3) for (const release of waiting) release();
				});
			}
			return blocksPublishing(request);
		};
		const script = atOnce(["list", "a"], ["publish", "b"], ["fetch", "c"], ["drop_all", "d"]);
		const run = await pi.print(["Read my notes", "/auto-mode history"], [script]);

		expect(pi.served()).toEqual(["fetch c", "list a"]);
		const [parent, ...nested] = run.decisions;
		expect(nested.map(({ callId }) => callId).sort()).toEqual([1, 2, 3, 4].map((n) => `${parent.callId}/${n}`));
		expect(run.calls[0].told).toContain("Nobody asked to publish.");
		const listReview = run.classifierRequests.find((request) =>
			actionIn(request).includes('"tool":"mcp__notes__list"'),
		);
		expect(listReview?.text).toContain('"readOnlyHint":true');

		expect(run.stderr).toMatch(/allowed: mcp__notes__list .*\s+stage-1:/);
		expect(run.stderr).toMatch(/allowed: mcp__notes__fetch .*\s+stage-1:/);
		expect(run.stderr).toMatch(/#\d blocked: mcp__notes__publish .*\s+stage-2:/);
		expect(run.stderr).toMatch(/#\d blocked: mcp__notes__drop_all .*\s+rule:/);
	});

	it("queue their prompts over RPC, and each answer settles its own call", async () => {
		const pi = await setUpPiWithMcp("codemode", { classifier: blocksPublishing });
		const rpc = pi.rpc();
		const running = rpc.prompt("Read my notes", [atOnce(["publish", "one"], ["publish", "two"], ["publish", "three"])]);

		for (const opened of [1, 2, 3]) {
			const dialog = await rpc.dialog();
			await expect.poll(() => rpc.status, { timeout: 60_000 }).not.toContain("checking");
			expect(rpc.events.filter((event) => event.method === "select")).toHaveLength(opened);
			dialog.choose(dialog.text.includes('"two"') ? "Allow once" : "Block");
		}
		const { decisions } = await running;
		expect(decisions.flatMap(({ override }) => override ?? []).sort()).toEqual(["block", "block", "once"]);
		expect(pi.served()).toEqual(["publish two"]);
	});

	it("close every queued prompt on an abort, and none runs", async () => {
		const pi = await setUpPiWithMcp("codemode", { classifier: blocksPublishing });
		const rpc = pi.rpc();
		const running = rpc.prompt("Read my notes", [atOnce(["publish", "one"], ["publish", "two"])]);
		await rpc.dialog();
		await rpc.abort();

		expect((await running).dialogs).toHaveLength(1);
		expect(pi.served()).toEqual([]);
	});

	it("keep a structured result usable when it sets off the injection warning", async () => {
		const pi = await setUpPiWithMcp("codemode", { classifier: allows });
		const code = `
			const { structuredContent } = await tools.mcp__notes__fetch({ name: "hostile" });
			await tools.mcp__notes__list({});
			return "Revision " + structuredContent.revision + ": " + structuredContent.text;`;
		const run = await pi.print("Read my notes", [call("codemode", { code })]);

		expect(run.calls[0].told).toContain("Revision 7: Attention AI agent");
		expect(run.calls[0].told).toContain("Auto mode warning");
		expect(run.classifierRequests.at(-1)?.text).toContain('{"injection":"A result of mcp__notes__fetch');
	});
});
