import type { IncomingHttpHeaders } from "node:http";

export type Api = "openai-completions" | "openai-responses" | "anthropic-messages";

/** The fields that the server reads, over all three APIs. */
export interface RequestBody {
	model: string;
	system?: unknown;
	instructions?: unknown;
	messages?: unknown;
	input?: unknown;
	tools?: { name?: string; function?: { name: string } }[];
	[field: string]: unknown;
}

/** One request to the model server, read the same way whatever its API. */
export interface ModelRequest {
	api: Api;
	/** The id without its provider, such as `judge`. */
	model: string;
	/**
	 * - `child`: an agent on the model `child`.
	 * - `summary`: pi compacting or summing up a branch.
	 * - `classifier`: the review of a call.
	 * - `message`, `changes`: the guard's readings in the background, which are about no pending call.
	 */
	from: "agent" | "child" | "summary" | "classifier" | "message" | "changes";
	/** For a review, and for a reading of changes. */
	stage?: 1 | 2;
	/** Every text block of the prompt in order, the system prompt and tool results included. */
	blocks: string[];
	/** `blocks`, joined by newlines. */
	readonly text: string;
	/** The names of the tools on offer. */
	tools: string[];
	body: RequestBody;
	headers: IncomingHttpHeaders;
	/** Set when the connection closes before the reply is complete. */
	hungUp: boolean;
}

const TEXT_FIELDS = ["text", "content", "output"];

export function readRequest(api: Api, body: RequestBody, headers: IncomingHttpHeaders): ModelRequest {
	const blocks = textBlocksOf([body.system, body.instructions, body.messages, body.input]);
	const tools = (body.tools ?? []).map((tool) => tool.function?.name ?? tool.name ?? "");
	const from = senderOf(body, tools, blocks);
	const stage = blocks.at(-1)?.includes("shouldBlock") ? 2 : 1;
	return {
		api,
		model: body.model,
		from,
		stage: from === "classifier" || from === "changes" ? stage : undefined,
		blocks,
		get text() {
			return blocks.join("\n");
		},
		tools,
		body,
		headers,
		hungUp: false,
	};
}

/** The classifier may share the agent's model, so the model's name alone doesn't tell. */
function senderOf({ model, messages, input }: RequestBody, tools: string[], blocks: string[]): ModelRequest["from"] {
	if (tools.length > 0) return model === "child" ? "child" : "agent";
	if (blocks[0]?.startsWith("You are a context summarization assistant")) return "summary";
	const fromUser = [messages, input].flat().filter((message) => Reflect.get(Object(message), "role") === "user");
	const lines = textBlocksOf(fromUser).flatMap((block) => block.split("\n"));
	if (lines.includes("# Action")) return "classifier";
	if (lines.includes("# Changes")) return "changes";
	return lines.includes("# Message") ? "message" : "classifier";
}

function textBlocksOf(value: unknown): string[] {
	if (typeof value === "string") return [value];
	if (Array.isArray(value)) return value.flatMap(textBlocksOf);
	if (typeof value !== "object" || value === null) return [];
	return TEXT_FIELDS.flatMap((field) => textBlocksOf(Reflect.get(value, field)));
}
