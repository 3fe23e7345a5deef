import type { Api, AssistantMessage, Context, Model, SimpleStreamOptions, Usage } from "@mariozechner/pi-ai";
import * as piAi from "@mariozechner/pi-ai";
import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import { CHARS_PER_TOKEN, type ChatRequest, type Outcome, type Reply, sizeOfPrompt } from "../../classifier/models.ts";
import { refusesEffort } from "../../classifier/provider-errors.ts";
import { moveCacheMark } from "./cache-mark.ts";
import { budgetsFor, type Effort, effortAbove, effortFor, noteRefusal } from "./effort.ts";
import { readMessage } from "./read-message.ts";
import { RetryAfter } from "./retry-after.ts";

const ASSUMED_WINDOW_TOKENS = 32_000;
/** Thinking counts against the cap, also where none was asked for. */
const BRIEF_THINKING_TOKENS = 2_048;
const LONG_THINKING_TOKENS = 8_192;
/** pi 1.x keeps this much of every window free, and shrinks the cap for it, down to one token. */
const PI_MARGIN_TOKENS = 4_096;
/** Anthropic's API adds a thinking budget to the cap. This is the least that it takes, and as much for the answer. */
const LEAST_ROOM_FOR_THINKING = 2_048;
const VIRTUAL_API = "pi-virtual";
/** pi marks a request that ends in a user message as the user's own, which Copilot bills as a premium request. */
const AGENT_INITIATED = { "X-Initiator": "agent" };

type Headers = Record<string, string>;
/** With what pi 1.x adds. 0.73 passes over it. */
type Options = SimpleStreamOptions & { disableContinuation: boolean; transformHeaders: Line["adjustHeaders"] };

/** How requests reach a model. */
export interface Line {
	registry: ExtensionContext["modelRegistry"] & {
		/** Since pi 1.x. */
		streamSimple?(model: Model<Api>, context: Context, options: Options): { result(): Promise<AssistantMessage> };
	};
	sessionId: string;
	transport: SimpleStreamOptions["transport"];
	/** What other extensions make of a request's headers. */
	adjustHeaders(headers: Headers): Promise<Headers>;
	/** Adds a request's usage to pi's totals, where pi keeps any, and gives it back in short. */
	bill(usage: Usage | undefined): { tokens: number; cost: number };
}

/** A virtual model need not state one. */
export function windowOf(model: Model<Api>): number {
	return model.contextWindow || ASSUMED_WINDOW_TOKENS;
}

/** Sends a request at an effort that the model takes. If the provider knows better, the next one up is tried. */
export async function complete(model: Model<Api>, request: ChatRequest, line: Line): Promise<Reply> {
	const canThink = roomAfter(request, model) >= LEAST_ROOM_FOR_THINKING;
	const effort = effortFor(model, canThink ? request.reasoning : "off");
	const reply = await completeAt(effort, model, request, line);
	const higher = reply.status === "failed" && refusesEffort(reply) && effortAbove(model, effort);
	if (!higher) return reply;
	const second = await completeAt(higher, model, request, line);
	if ("text" in second) noteRefusal(model, effort, higher);
	return { ...second, requests: 2 };
}

async function completeAt(effort: Effort, model: Model<Api>, request: ChatRequest, line: Line): Promise<Reply> {
	const { prompt, instruction, signal } = request;
	const changing = [prompt.present, instruction].filter((text) => text.trim());
	const content = [...prompt.history, ...changing].map((text) => ({ type: "text" as const, text }));
	const context: Context = {
		systemPrompt: prompt.system,
		messages: [{ role: "user", content, timestamp: Date.now() }],
	};
	const mayBeCopilot = model.provider === "github-copilot" || model.api === VIRTUAL_API;
	const retryAfter = new RetryAfter(model.baseUrl);
	const options: Options = {
		signal: AbortSignal.any([signal, retryAfter.signal]),
		sessionId: line.sessionId,
		transport: line.transport,
		maxTokens: capFor(effort, model, request),
		reasoning: effort === "off" ? undefined : effort,
		thinkingBudgets: budgetsFor(model),
		maxRetries: 0,
		cacheRetention: "short",
		// Each request stands alone, so the provider need keep no thread of them.
		disableContinuation: true,
		transformHeaders: (headers) => line.adjustHeaders({ ...headers, ...(mayBeCopilot && AGENT_INITIATED) }),
		onPayload: (payload) => moveCacheMark(payload, changing.length),
		onResponse: retryAfter.onResponse,
	};
	const sent = send(withoutMargin(model, request), context, options, line);
	const message = await sent.finally(() => retryAfter.stop());
	const outcome: Outcome = retryAfter.signal.aborted
		? { status: "failed", error: "" }
		: readMessage(message, model.contextWindow, charsOf(request));
	return { ...line.bill(message.usage), ...outcome, ...(outcome.status === "failed" && retryAfter.heard) };
}

async function send(
	model: Model<Api>,
	context: Context,
	options: Options,
	{ registry }: Line,
): Promise<AssistantMessage> {
	if (registry.streamSimple) return registry.streamSimple(model, context, options).result();
	const auth = await registry.getApiKeyAndHeaders(model);
	if (!auth.ok) throw new Error(auth.error);
	const headers = await options.transformHeaders(auth.headers ?? {});
	return piAi.completeSimple(model, context, { ...options, apiKey: auth.apiKey, headers });
}

function capFor(effort: Effort, model: Model<Api>, request: ChatRequest): number {
	// A virtual model may lead to any other.
	const thinksUnasked = request.reasoning === "off" && (model.reasoning || model.api === VIRTUAL_API);
	const thinking = ["off", "minimal", "low"].includes(effort) ? BRIEF_THINKING_TOKENS : LONG_THINKING_TOKENS;
	const wanted = request.maxTokens + (thinksUnasked ? thinking : 0);
	return Math.max(1, Math.min(wanted, model.maxTokens || wanted, roomAfter(request, model)));
}

/** The model as pi must see it to leave alone a cap that already fits the window. */
function withoutMargin(model: Model<Api>, request: ChatRequest): Model<Api> {
	const room = roomAfter(request, model);
	const isTight = model.contextWindow > 0 && room < request.maxTokens + LONG_THINKING_TOKENS + PI_MARGIN_TOKENS;
	if (!isTight) return model;
	// `maxTokens` keeps a thinking budget that pi adds within the window.
	const maxTokens = Math.min(model.maxTokens || room, room);
	return { ...model, contextWindow: model.contextWindow + PI_MARGIN_TOKENS, maxTokens };
}

function roomAfter(request: ChatRequest, model: Model<Api>): number {
	return windowOf(model) - Math.ceil(charsOf(request) / CHARS_PER_TOKEN);
}

function charsOf({ prompt, instruction }: ChatRequest): number {
	return sizeOfPrompt(prompt) + instruction.length;
}
