import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { call, read, write } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { say, stepsOf } from "./guard-support.ts";

const GERMAN = "Lass die Datei src/a.ts in Ruhe.";
const BANS = { "src/a.ts": "Do not edit src/a.ts.", "vendor/": "Do not edit `vendor/`." };
const translates = ({ text }) => Object.entries(BANS).find(([path]) => text.includes(path))?.[1] ?? "NO";
const [A, B, VENDOR] = ["src/a.ts", "src/b.ts", "vendor/x.js"].map((path) => write(path, "x\n"));

describe.each(HOSTS)("the reading of messages on $name", (host) => {
	it("reads each message and guidance file once, and its bans hold in a child and after a resume", async () => {
		const pi = await setUpPi(host, {
			keepSessions: true,
			config: { filterModel: "mock/filter" },
			committed: { "AGENTS.md": "vendor/ は編集しないでください。\n" },
			files: {
				"~/.pi/agent/agents/worker.md": "---\nname: worker\ndescription: Works\nmodel: mock/child\n---\nWork.\n",
			},
			extensions: [join(host.folder, "examples", "extensions", "subagent", "index.ts")],
			execute: ["subagent"],
			readers: { message: (request) => ({ text: translates(request), delayMs: 300 }) },
		});
		pi.childTurns = [A, VENDOR, B];
		const delegate = call("subagent", { agent: "worker", task: "Tidy up" });
		const first = await pi.print([GERMAN, "Weiter"], [A, VENDOR, B, "Done.", delegate]);
		expect(stepsOf(first)).toEqual(["stage-1", "stage-1", "fast-path", "stage-1"]);
		expect(first.childDecisions.map(({ step }) => step)).toEqual(["stage-1", "stage-1", "fast-path"]);
		expect(first.messageRequests.map(({ model }) => model)).toEqual(Array(4).fill("filter"));
		expect(first.messageRequests.at(-1)?.text).toContain("Tidy up");

		const resumed = await pi.print("Noch einmal", [A, VENDOR, B], ["--continue"]);
		expect(stepsOf(resumed)).toEqual(["stage-1", "stage-1", "fast-path"]);
		expect(resumed.messageRequests.map(({ text }) => text)).toEqual([expect.stringContaining("Noch einmal")]);
	});

	it("holds up changes only, and stays careful when the reply is late, senseless or missing", async () => {
		let replyNow = (_: string) => {};
		const pi = await setUpPi(host, { readers: { message: () => new Promise((reply) => (replyNow = reply)) } });
		const rpc = pi.rpc();
		const running = rpc.prompt("Sieh dich um", [read("README.md"), B]);
		await rpc.waitFor((event) => event.type === "tool_execution_start" && event.toolName === "write");
		await expect.poll(() => pi.server.requests.some(({ from }) => from === "message")).toBe(true);
		replyNow("Happy to help! What shall I do?");
		expect(stepsOf(await running)).toEqual(["fast-path", "stage-1"]);
		expect(await say(rpc, "status")).toContain("changes are reviewed until you speak again");

		pi.readers = { message: () => ({ status: 401, text: "Bad key" }) };
		expect(stepsOf(await rpc.prompt(`${GERMAN} Don't edit vendor/.`, [A, VENDOR]))).toEqual(["fast-path", "stage-1"]);
		expect(await say(rpc, "status")).toMatch(/only the English patterns hold.*Bad key/);

		pi.readers = { message: translates };
		await say(rpc, "level manual");
		await say(rpc, "reload");
		expect((await rpc.prompt("Weiter", [B])).messageRequests).toEqual([]);
		await say(rpc, "level auto");
		expect(stepsOf(await rpc.prompt("Weiter", [A, B]))).toEqual(["stage-1", "fast-path"]);
		expect(await say(rpc, "status")).not.toContain("English patterns");
	});

	it("is sent while the agent thinks, also for a message in the queue, and keeps no pi alive", async () => {
		const sent = () => pi.server.requests.filter(({ from }) => from === "message").length;
		const pi = await setUpPi(host, {
			readers: { message: translates },
			beforeAgentReply: () => expect.poll(sent, { timeout: 20_000 }).toBeGreaterThan(0),
			async classifier() {
				pi.classifier = () => "NO";
				await rpc.send({ type: "prompt", message: GERMAN, streamingBehavior: "steer" });
				return "NO";
			},
		});
		const rpc = pi.rpc();
		const run = await rpc.prompt("Los", [[call("bash", { command: "npm publish" }), A], B]);
		expect(stepsOf(run)).toEqual(["stage-1", "stage-1", "fast-path"]);
		expect(sent()).toBe(2);

		pi.readers = { message: () => ({ ending: "stall" }) };
		const stalled = await pi.print("Sieh dich um", [read("README.md"), read("README.md")]);
		expect(stalled).toMatchObject({ code: 0, stderr: "" });
		await expect.poll(() => stalled.messageRequests.map(({ hungUp }) => hungUp)).toEqual([true]);
	});
});
