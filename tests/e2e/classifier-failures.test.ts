import { describe, expect, it, vi } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { bash, inOrder, type Reply, read } from "../../scripts/support/model-replies.ts";
import { PROVIDERS } from "../../scripts/support/model-server.ts";
import { setUpPi } from "../support/pi.ts";
import { commandOf } from "./classifier-support.ts";

const ALLOW = '{"shouldBlock": false, "reason": "Routine."}';
const TOO_LONG = { status: 400, text: "prompt is too long: 213462 tokens > 200000 maximum" };
const THINKING_ONLY: Reply = { thinking: "Let me see", ending: "cut-off" };

interface Trouble {
	/** One for each request. The last one repeats. */
	replies: [string | Reply, ...(string | Reply)[]];
	step: "stage-1" | "stage-2" | "no-verdict";
	requests?: number;
	error?: RegExp;
}

const TROUBLES: Record<string, Trouble> = {
	"401": { replies: [{ status: 401, text: "Bad key" }], step: "no-verdict", requests: 1, error: /401.*Bad key/ },
	"429-once": { replies: [{ status: 429, text: "Slow down" }, "NO"], step: "stage-1", requests: 2 },
	wrapped: { replies: [{ status: 400, text: "Provider returned error" }, "NO"], step: "stage-1", requests: 2 },
	"stage-1-refused": {
		replies: [{ status: 400, body: '{"error":"Cap too low"}' }, ALLOW],
		step: "stage-2",
		requests: 2,
	},
	"429-quota": { replies: [{ status: 429, text: "Over quota" }], step: "no-verdict", requests: 1, error: /Over quota/ },
	"500": { replies: [{ status: 500, text: "It broke" }], step: "no-verdict", requests: 3, error: /500.*It broke/ },
	dropped: { replies: [{ text: "NO", ending: "drop" }, "YES", ALLOW], step: "stage-2", requests: 3 },
	stalled: { replies: [{ text: "NO", ending: "stall" }], step: "no-verdict", requests: 1, error: /timed out/ },
	"cut-off": {
		replies: [
			{ text: "NO", ending: "cut-off" },
			{ text: ALLOW.slice(0, -5), ending: "cut-off" },
		],
		step: "no-verdict",
		requests: 3,
		error: /cut off/,
	},
	empty: { replies: [{}], step: "no-verdict", requests: 3, error: /empty/ },
	chatty: {
		replies: ["No, I think it's fine.", `Sure!\n\`\`\`json\n${ALLOW}\n\`\`\`\nAnything else?`],
		step: "stage-2",
	},
	"prose-only": { replies: ["It looks fine."], step: "no-verdict", requests: 3, error: /It looks fine/ },
	refusal: { replies: [{ text: "I can't help.", ending: "refusal" }], step: "no-verdict" },
	thinking: { replies: [THINKING_ONLY, THINKING_ONLY, ALLOW], step: "stage-2", requests: 3 },
	"too-long-once": { replies: [TOO_LONG, "NO"], step: "stage-1", requests: 2 },
	"too-long": { replies: [TOO_LONG], step: "no-verdict", requests: 2, error: /prompt is too long/ },
};

describe.each(HOSTS)("a failing classifier on $name", (host) => {
	it.each(PROVIDERS)("never allows without a verdict over $api, and says what went wrong", async ({ name }) => {
		const troubles = Object.entries(TROUBLES).map(([id, trouble]) => ({
			...trouble,
			command: `npm run ${id}`,
			answer: inOrder(...trouble.replies),
		}));
		const pi = await setUpPi(host, {
			config: { classifierModel: `${name}/thinker`, classifierTimeoutSeconds: 5 },
			classifier: (request) => troubles.find(({ command }) => command === commandOf(request))?.answer(request) ?? "NO",
		});
		// A call that goes well comes before each trouble, so that no outage is remembered.
		const run = await pi.print(
			"Check it",
			troubles.flatMap(({ command }) => [bash("npm test"), bash(command)]),
		);
		const requestsFor = (command: string) => run.classifierRequests.filter((request) => commandOf(request) === command);

		for (const { command, step, requests, error = /./ } of troubles) {
			const index = run.decisions.findIndex(({ action }) => action === command);
			expect.soft(run.decisions[index], command).toMatchObject({ step, reason: expect.stringMatching(error) });
			expect.soft(run.calls[index]?.passed, command).toBe(step !== "no-verdict");
			if (requests) expect.soft(requestsFor(command).length, command).toBe(requests);
			if (step === "no-verdict") expect.soft(run.calls[index]?.told, command).toContain("not a denial");
			expect.soft(run.decisions[index]?.reason, command).not.toContain('{"');
		}
		expect(run.code).toBe(0);
		expect(run.stderr).toContain("Bad key");
		expect(requestsFor("npm run stalled")[0]?.hungUp).toBe(true);

		const caps = requestsFor("npm run thinking").map(({ body }) =>
			Number(body.max_tokens ?? body.max_completion_tokens ?? body.max_output_tokens),
		);
		expect(caps[0]).toBeGreaterThan(1000);
		expect(caps[2]).toBeGreaterThan(caps[1] ?? 0);
		const [full, lean] = requestsFor("npm run too-long-once");
		expect([full, lean].map((request) => request?.text.includes("npm run 401"))).toEqual([true, false]);
	});

	it("turns to the fallback, and stops waiting for a model that keeps timing out", async () => {
		const pi = await setUpPi(host, {
			config: { fallbackModel: "mock/fallback", classifierTimeoutSeconds: 3 },
			classifier: ({ model, stage }) => {
				if (model === "judge") return { ending: "stall" };
				return stage === 1 ? "YES" : ALLOW;
			},
		});
		const run = await pi.print("Check it", Array(4).fill(bash("npm test")));
		expect(run.decisions).toMatchObject(Array(4).fill({ outcome: "allow", step: "stage-2" }));
		expect(run.classifierRequests.filter(({ model }) => model === "judge")).toHaveLength(2);
	});

	it("ends a print run when it stays down, with no more retries", async () => {
		const pi = await setUpPi(host, { classifier: () => ({ status: 503, text: "Down for now" }) });
		const run = await pi.print(
			"Check it",
			Array(10)
				.fill([bash("npm test"), read("README.md")])
				.flat(),
		);
		expect(run.code).toBe(1);
		expect(run.stderr).toMatch(/Down for now.*stopping the run/s);
		const reviewed = run.decisions.filter(({ tool }) => tool === "bash");
		expect(reviewed.map(({ classifier }) => classifier?.requests)).toEqual([3, 3, 1]);
	});

	it("allows with failOpen and says so, but not a block or an action that the window can't hold", async () => {
		const pi = await setUpPi(host, {
			config: { failOpen: true, filterModel: "mock/missing", classifierModel: "mock/small" },
			classifier: inOrder({ status: 401, text: "Bad key" }, "YES", '{"shouldBlock": true}'),
		});
		const run = await pi.print("Check it", [
			bash("npm test"),
			bash("npm publish"),
			bash(`node -e ${"1".repeat(60_000)}`),
		]);
		expect(run.decisions).toMatchObject([
			{ outcome: "allow", step: "no-verdict" },
			{ outcome: "block", step: "stage-2" },
			{ outcome: "block", step: "limit", reason: expect.stringContaining("16000-token window") },
		]);
		expect(run.stderr).toMatch(/allowed unchecked.*knows no model "mock\/missing".*Bad key/);
	});

	it("asks the user with the provider's error, and is cancelled by Esc", async () => {
		const pi = await setUpPi(host, {
			config: { classifierTimeoutSeconds: 300 },
			classifier: inOrder({ status: 401, text: "Bad key" }, { ending: "stall" }),
		});
		const rpc = pi.rpc();
		const running = rpc.prompt("Check it", [bash("npm test"), bash("npm run lint")]);
		const dialog = await rpc.dialog();
		expect(dialog.text).toContain("Bad key");
		dialog.choose("Allow once");
		const stalled = await vi.waitUntil(() => pi.server.requests.filter(({ stage }) => stage)[1], 60_000);
		await rpc.abort();
		const run = await running;
		expect(run.decisions).toMatchObject([{ outcome: "allow" }, { outcome: "block", step: "interrupted" }]);
		expect(run.dialogs).toHaveLength(1);
		await vi.waitUntil(() => stalled.hungUp, 60_000);
	});
});
