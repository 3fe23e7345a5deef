import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { type Reply, replyOf, type Turn } from "./model-replies.ts";
import { type Api, type ModelRequest, type RequestBody, readRequest } from "./model-request.ts";
import { type Message, STREAM_OF } from "./model-streams.ts";

/** One provider for each API. Each offers every model of `MODELS`, as in `mock-anthropic/judge`. */
export const PROVIDERS = [
	{ name: "mock", api: "openai-completions", basePath: "/v1", path: "/v1/chat/completions" },
	{ name: "mock-responses", api: "openai-responses", basePath: "/v1", path: "/v1/responses" },
	{ name: "mock-anthropic", api: "anthropic-messages", basePath: "", path: "/v1/messages" },
] as const satisfies { name: string; api: Api; basePath: string; path: string }[];

/** In dollars per million tokens. */
const priced = (input: number) => ({ input, output: input * 5, cacheRead: input / 10, cacheWrite: input });

const MODELS = [
	// A window so wide that pi never compacts unasked.
	{ id: "agent", contextWindow: 100_000_000, cost: priced(10) },
	{ id: "child", contextWindow: 200_000, cost: priced(10) },
	{ id: "judge", contextWindow: 200_000, cost: priced(1) },
	{ id: "filter", contextWindow: 200_000, cost: priced(0.1) },
	{ id: "fallback", contextWindow: 200_000, cost: priced(2) },
	{ id: "thinker", contextWindow: 200_000, cost: priced(3), reasoning: true },
	{ id: "small", contextWindow: 16_000, cost: priced(0.5), maxTokens: 4_000 },
];

const CHARACTERS_PER_TOKEN = 4;

export interface ModelServer {
	/** Every request so far, oldest first. */
	requests: ModelRequest[];
	/** The `providers` of a `models.json` that points pi here. */
	providers: Record<string, { api: Api; baseUrl: string; apiKey: string; models: typeof MODELS }>;
	close(): void;
}

/** Serves `answer`'s replies on loopback, over OpenAI chat completions, OpenAI Responses and Anthropic messages. */
export async function startModelServer(answer: (request: ModelRequest) => Turn | Promise<Turn>): Promise<ModelServer> {
	const requests: ModelRequest[] = [];
	let callsServed = 0;

	async function serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
		const provider = PROVIDERS.find(({ path }) => incoming.url?.split("?")[0] === path);
		if (!provider) return fail(response, { status: 404, text: `Nothing is served at ${incoming.url}` });

		const request = readRequest(provider.api, (await json(incoming)) as RequestBody, incoming.headers);
		requests.push(request);
		response.on("close", () => {
			request.hungUp = !response.writableEnded;
		});

		const reply = replyOf(await answer(request));
		if (reply.delayMs) await sleep(reply.delayMs, undefined, { ref: false });
		if (reply.status) return fail(response, { ...reply, status: reply.status });
		const { content, end } = STREAM_OF[request.api](messageOf(reply, request));
		response.writeHead(200, { "content-type": "text/event-stream", ...reply.headers });
		if (reply.ending === "stall") response.write(content.join(""));
		else if (reply.ending === "drop") response.write(content.join(""), () => response.destroy());
		else response.end([...content, ...end].join(""));
	}

	function messageOf({ text, thinking, ending, calls = [], usage }: Reply, request: ModelRequest): Message {
		return {
			text,
			thinking,
			ending,
			calls: calls.map(({ tool, input }) => ({
				id: `call_${++callsServed}`,
				name: tool,
				arguments: JSON.stringify(input),
			})),
			usage: { input: tokensIn(request.blocks), cached: 0, output: tokensIn([thinking, text]), ...usage },
		};
	}

	const server = createServer((incoming, response) => {
		serve(incoming, response).catch((error) => fail(response, { status: 400, text: `The script failed: ${error}` }));
	});
	await once(server.listen(0, "127.0.0.1"), "listening");
	const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

	return {
		requests,
		providers: Object.fromEntries(
			PROVIDERS.map(({ name, api, basePath }) => [
				name,
				{ api, baseUrl: origin + basePath, apiKey: "scripted", models: MODELS },
			]),
		),
		close() {
			server.closeAllConnections();
			server.close();
		},
	};
}

function fail(response: ServerResponse, { status, text, body, headers }: Reply & { status: number }): void {
	const error = { type: "api_error", message: text ?? "Scripted failure" };
	response.writeHead(status, { "content-type": "application/json", ...headers });
	response.end(body ?? JSON.stringify({ type: "error", error }));
}

function tokensIn(texts: readonly (string | undefined)[]): number {
	return Math.ceil(texts.reduce((sum, text) => sum + (text?.length ?? 0), 0) / CHARACTERS_PER_TOKEN);
}
