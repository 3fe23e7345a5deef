import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST } from "../../scripts/support/hosts.ts";
import { bash, inOrder, judges } from "../../scripts/support/model-replies.ts";
import type { ModelRequest } from "../../scripts/support/model-request.ts";
import { PROVIDERS } from "../../scripts/support/model-server.ts";
import { setUpPi } from "../support/pi.ts";
import { commandOf } from "./classifier-support.ts";
import { addModel, CODEX_KEY, GEMINI_NO, NO, serveProvider, streamOf } from "./provider-support.ts";

const PUBLISH = bash("npm publish");
const ROUTINE = judges({ shouldBlock: false, reason: "Routine." });
const capOf = ({ body }: ModelRequest) => Number(body.max_tokens ?? body.max_completion_tokens);

describe.each(HOSTS)("a classifier's provider on $name", (host) => {
	const setUp = (classifierModel: string, { config = {}, on = host, ...options } = {}) =>
		setUpPi(on, { ...options, config: { classifierModel, ...config } });

	it.each(["auto", "sse"])("lets pi exit after Codex, over the transport %s", async (transport) => {
		const codex = await serveProvider(() => ({ body: streamOf("openai-responses", NO).join("") }));
		// Node 20 has no WebSocket.
		const pi = await setUp("codex/gpt", { settings: { transport }, on: { ...host, node: NEW_HOST.node } });
		addModel(pi, "codex", { api: "openai-codex-responses", baseUrl: codex.baseUrl, apiKey: CODEX_KEY }, { id: "gpt" });
		const run = await pi.print("Release it", [PUBLISH]);
		expect(run).toMatchObject({ code: 0, decisions: [{ step: "stage-1" }] });
		expect([codex.sockets.length > 0, codex.reviews.length > 0]).toEqual([transport === "auto", transport === "sse"]);
	});

	it("is asked for the least thinking that Gemini 2.5 Pro takes", async () => {
		const google = await serveProvider(() => ({ body: GEMINI_NO }));
		const pi = await setUp("gemini/gemini-2.5-pro");
		const model = { id: "gemini-2.5-pro", reasoning: true };
		addModel(pi, "gemini", { api: "google-generative-ai", baseUrl: google.baseUrl }, model);
		const run = await pi.print("Release it", [PUBLISH]);
		expect(run.decisions).toMatchObject([{ step: "stage-1" }]);
		expect(google.reviews).toMatchObject([{ body: { generationConfig: { thinkingConfig: { thinkingBudget: 128 } } } }]);
	});

	it("is asked for the next effort once it refuses one, and from then on", async () => {
		const effortOf = ({ body }) => body.reasoning.effort;
		const pi = await setUp("mock-responses/thinker", {
			classifier: (request) => (effortOf(request) === "none" ? { status: 400, text: "Reasoning is mandatory" } : "NO"),
			readers: { message: () => ({ status: 401 }) },
		});
		const run = await pi.print("Release it", [PUBLISH, PUBLISH]);
		expect(run.classifierRequests.map(effortOf)).toEqual(["none", "low", "low"]);
		expect(run.decisions).toMatchObject([2, 1].map((requests) => ({ step: "stage-1", classifier: { requests } })));
	});

	it.each(PROVIDERS)("hears over $api that a Copilot request is the agent's", async ({ name }) => {
		const pi = await setUp("github-copilot/judge");
		addModel(pi, "github-copilot", pi.server.providers[name], { id: "judge" });
		const run = await pi.print("Release it", [PUBLISH]);
		expect(run.classifierRequests.map(({ headers }) => headers["x-initiator"])).toEqual(["agent"]);
	});

	it("is left alone as long as it asks, by later calls too if that is past the timeout", async () => {
		const times: number[] = [];
		const limited = (seconds: string) => ({ status: 429, text: "Slow down", headers: { "Retry-After": seconds } });
		const replies = inOrder(limited("2"), "NO", limited("200"));
		const pi = await setUp("mock-anthropic/judge", {
			classifier(request) {
				times.push(Date.now());
				return replies(request);
			},
		});
		const run = await pi.print("Release it", [PUBLISH, PUBLISH, PUBLISH]);
		const told = { step: "no-verdict", reason: expect.stringMatching(/Slow down.*next try in \d+ s/) };
		expect(run.decisions).toMatchObject([{ step: "stage-1" }, told, told]);
		expect(times).toHaveLength(3);
		expect(times[1] - times[0]).toBeGreaterThan(1_950);
	});

	it.each([
		["openai-codex-responses", streamOf("openai-responses", NO).join("")],
		["google-generative-ai", GEMINI_NO],
	])("is left alone as long as it asks over %s, whose client does not heed that", async (api, body) => {
		const limited = { status: 429, headers: { "Retry-After": "2" }, body: '{"error":{"message":"Slow down"}}' };
		const { baseUrl, reviews } = await serveProvider((_, count) => (count === 1 ? limited : { body }));
		const pi = await setUp("busy/judge", { settings: { transport: "sse" } });
		addModel(pi, "busy", { api, baseUrl, apiKey: CODEX_KEY }, { id: "judge" });
		const run = await pi.print("Release it", [PUBLISH]);
		expect(run.decisions).toMatchObject([{ step: "stage-1" }]);
		expect(reviews[1].time - reviews[0].time).toBeGreaterThan(1_950);
	});

	it("is tried again after an error within the stream, or a stream that just stops", async () => {
		const whole = streamOf("anthropic-messages", NO);
		const error = 'event: error\ndata: {"type":"error","error":{"type":"api_error","message":"Try later"}}\n\n';
		const bodies = [whole[0] + error, whole[0], whole.join("")];
		const { baseUrl, reviews } = await serveProvider((_, count) => ({ body: bodies[count - 1] }));
		const pi = await setUp("shaky/judge");
		addModel(pi, "shaky", { api: "anthropic-messages", baseUrl }, { id: "judge" });
		const run = await pi.print("Release it", [PUBLISH]);
		expect([run.decisions[0]?.step, reviews.length]).toEqual(["stage-1", 3]);
	});

	it("is tried again when Bedrock throttles", async () => {
		const { baseUrl, reviews } = await serveProvider((_, count) => ({
			status: count === 1 ? 429 : 403,
			headers: { "x-amzn-errortype": count === 1 ? "ThrottlingException" : "AccessDeniedException" },
			body: JSON.stringify({ message: count === 1 ? "Too many tokens, please wait." : "No access to the model." }),
		}));
		const env = {
			AWS_ACCESS_KEY_ID: "dummy",
			AWS_SECRET_ACCESS_KEY: "dummy",
			AWS_EC2_METADATA_DISABLED: "true",
			AWS_ENDPOINT_URL: baseUrl,
			AWS_BEDROCK_FORCE_HTTP1: "1",
			AWS_MAX_ATTEMPTS: "1",
		};
		const pi = await setUp("aws/judge", { env });
		addModel(pi, "aws", { api: "bedrock-converse-stream", baseUrl }, { id: "judge" });
		const run = await pi.print("Release it", [PUBLISH]);
		expect(reviews).toHaveLength(2);
		expect(run.stderr).toMatch(/No access to the model.*Use \/login/);
	});

	it("may be a small local one with a slash in its name, whose silent overflow is no verdict", async () => {
		const overflows = { text: "NO", usage: { input: 8_192 } };
		const pi = await setUp("my/llama/team/small", {
			config: { failOpen: true },
			classifier: (request) => (commandOf(request) === "npm publish --tag full" ? overflows : ROUTINE(request)),
		});
		addModel(pi, "my/llama", pi.server.providers.mock, { id: "team/small", contextWindow: 8_192 });
		const long = Array.from({ length: 40 }, (_, index) => bash(`echo EARLIER${index} ${"word ".repeat(55)}`));
		const run = await pi.print("Release it", [PUBLISH, long, PUBLISH, bash("npm publish --tag full")]);

		const reviewed = run.decisions.filter(({ classifier }) => classifier);
		expect(reviewed).toMatchObject([{ step: "stage-2" }, { step: "stage-2" }, { outcome: "block" }]);
		expect(reviewed[2]?.reason).toContain("too long");
		const [first, second, , lean] = run.classifierRequests;
		expect([capOf(first), capOf(second) > 2_000, capOf(lean) > 2_000]).toEqual([16, true, true]);
		expect(lean.text).not.toContain("EARLIER");
	});
});

it("has the conversation cached for Opus 5.5, and takes other extensions' headers, on pi 1.x", async () => {
	const { baseUrl, reviews } = await serveProvider(() => ({ body: streamOf("anthropic-messages", NO).join("") }));
	const gateway = `export default (pi) => {
		pi.registerProvider("anthropic", { baseUrl: "${baseUrl}", apiKey: "scripted" });
		pi.on("before_provider_headers", ({ headers }) => { headers["x-team"] = "blue"; });
	};`;
	const files = { "~/.pi/agent/extensions/gateway.ts": gateway };
	const pi = await setUpPi(NEW_HOST, { config: { classifierModel: "anthropic/claude-opus-5-5" }, files });
	await pi.print("Release it", [PUBLISH]);
	expect(reviews).toMatchObject([{ headers: { "x-team": "blue" } }]);
	const { messages } = reviews[0].body;
	expect(messages.map(({ role }) => role)).toEqual(["user", "system"]);
	const marked = messages[0].content.filter((block) => block.cache_control);
	expect(marked).toMatchObject([{ text: expect.stringContaining("Release it") }]);
});

it("leaves a virtual model room to think, on pi 1.x", async () => {
	const router = `export default (pi) => pi.registerVirtualModel({
		provider: "router", id: "auto", name: "Auto",
		route: (_, ctx) => ({ model: ctx.modelRegistry.find("mock", "thinker"), thinkingLevel: "low" }),
	});`;
	const files = { "~/.pi/agent/extensions/router.ts": router };
	const pi = await setUpPi(NEW_HOST, { config: { classifierModel: "router/auto" }, files });
	const run = await pi.print("Release it", [PUBLISH]);
	expect(run.decisions).toMatchObject([{ step: "stage-1" }]);
	expect(capOf(run.classifierRequests[0])).toBeGreaterThan(2_000);
});
