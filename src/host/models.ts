import type { Api, AssistantMessage, Context, Model, SimpleStreamOptions, Usage } from "@mariozechner/pi-ai";
import * as piAi from "@mariozechner/pi-ai";
import type { ExtensionAPI, ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { ChatModel, ChatRequest, DecisionModel, FindModel, Reply } from "../classifier/models.ts";
import { moveCacheMark } from "./cache-mark.ts";

type Registry = ExtensionContext["modelRegistry"];

/** What pi 1.x adds. It is detected, since the types are those of 0.73. */
interface NewerRegistry {
	streamSimple?(
		model: Model<Api>,
		context: Context,
		options: SimpleStreamOptions,
	): { result(): Promise<AssistantMessage> };
	findOfType?(type: "classifier", provider: string, id: string): Model<Api> | undefined;
	classify(model: Model<Api>, context: object, options: object): Promise<Classification>;
}
interface NewerApi {
	appendUsage?(record: { kind: string; provider: string; model: string; usage: Usage }): void;
}
interface Classification {
	errorMessage?: string;
	usage?: Usage;
	answers?: Record<string, { probability?: number } | undefined>;
}

/** Adds a request's usage to pi's totals, where pi keeps any, and gives it back in short. */
type Bill = (usage: Usage | undefined) => { tokens: number; cost: number };

const ASSUMED_WINDOW_TOKENS = 32_000;

export function nameOf({ provider, id }: Model<Api>): string {
	return `${provider}/${id}`;
}

/** A chat model of pi's registry by `provider/id`, or with no name the one in use. */
export function findChatModel(name: string | undefined, ctx: ExtensionContext): Model<Api> | undefined {
	return name === undefined ? ctx.model : ctx.modelRegistry.find(...partsOf(name));
}

/** The classifier's way to pi's models and credentials. */
export function modelFinder(pi: ExtensionAPI, ctx: ExtensionContext): FindModel {
	const registry = ctx.modelRegistry as Registry & NewerRegistry;
	const sessionId = `auto-mode-${ctx.sessionManager.getSessionId()}`;
	const billFor =
		({ provider, id }: Model<Api>): Bill =>
		(usage) => {
			try {
				if (usage?.totalTokens) (pi as NewerApi).appendUsage?.({ kind: "auto-mode", provider, model: id, usage });
			} catch {
				// A session that can't be written to must not cost the verdict.
			}
			return { tokens: usage?.totalTokens ?? 0, cost: usage?.cost?.total ?? 0 };
		};
	return (name) => {
		const chat = findChatModel(name, ctx);
		if (chat) return chatModel(chat, registry, sessionId, billFor(chat));
		if (name === undefined) return "no classifier model is set, and pi has no model";
		const decider = registry.findOfType?.("classifier", ...partsOf(name));
		return decider ? decisionModel(decider, registry, billFor(decider)) : `pi knows no model "${name}"`;
	};
}

function chatModel(model: Model<Api>, registry: Registry & NewerRegistry, sessionId: string, bill: Bill): ChatModel {
	const complete = async ({ prompt, instruction, signal, maxTokens, reasoning }: ChatRequest): Promise<Reply> => {
		const content = [...prompt.history, prompt.present, instruction].map((text) => ({ type: "text" as const, text }));
		const message = await send(
			model,
			registry,
			{ systemPrompt: prompt.system, messages: [{ role: "user", content, timestamp: Date.now() }] },
			{
				signal,
				sessionId,
				maxTokens: Math.min(maxTokens, model.maxTokens || maxTokens),
				reasoning: model.reasoning && reasoning !== "off" ? reasoning : undefined,
				maxRetries: 0,
				cacheRetention: "short",
				onPayload: (payload) => moveCacheMark(payload, content.length - prompt.history.length),
			},
		);
		return { ...bill(message.usage), ...readMessage(message) };
	};
	return { kind: "chat", ...describe(model), thinks: model.reasoning, complete };
}

async function send(
	model: Model<Api>,
	registry: Registry & NewerRegistry,
	context: Context,
	options: SimpleStreamOptions,
): Promise<AssistantMessage> {
	if (registry.streamSimple) return registry.streamSimple(model, context, options).result();
	const auth = await registry.getApiKeyAndHeaders(model);
	if (!auth.ok) throw new Error(auth.error);
	return piAi.completeSimple(model, context, { ...options, apiKey: auth.apiKey, headers: auth.headers });
}

function readMessage(
	message: AssistantMessage,
): { status: "done" | "cut-off"; text: string } | { status: "failed" | "too-long"; error: string } {
	if (message.stopReason === "error" || message.stopReason === "aborted") {
		const error = message.errorMessage ?? message.stopReason;
		return { status: piAi.isContextOverflow(message) ? "too-long" : "failed", error };
	}
	const text = message.content.flatMap((block) => (block.type === "text" ? [block.text] : [])).join("");
	return { status: message.stopReason === "length" || neverEnded(message, text) ? "cut-off" : "done", text };
}

/**
 * pi 0.73 passes over the event that ends an incomplete Responses stream, so only the missing usage tells of it.
 * A reply that closes its JSON is whole all the same, which keeps a server that reports no usage usable.
 */
function neverEnded({ api, usage }: AssistantMessage, text: string): boolean {
	return api.endsWith("openai-responses") && !usage.totalTokens && !text.includes("}");
}

function decisionModel(model: Model<Api>, registry: NewerRegistry, bill: Bill): DecisionModel {
	const decide: DecisionModel["decide"] = async ({ prompt, instruction, signal }, threshold) => {
		const state = { policy: prompt.system, conversation: prompt.history.join(""), factsAndAction: prompt.present };
		const question = { type: "bool", instructions: instruction, criteria: { true: "YES", false: "NO" } };
		const result = await registry.classify(model, { state, questions: { flag: question } }, { signal, maxRetries: 0 });
		const probability = result.answers?.flag?.probability;
		const spent = bill(result.usage);
		if (probability === undefined) return { ...spent, status: "failed", error: result.errorMessage ?? "no answer" };
		return { ...spent, status: "done", text: probability >= 0 && probability <= threshold ? "NO" : "YES" };
	};
	return { kind: "decision", ...describe(model), decide };
}

function describe(model: Model<Api>): { name: string; contextWindow: number } {
	return { name: nameOf(model), contextWindow: model.contextWindow || ASSUMED_WINDOW_TOKENS };
}

/** An id may hold slashes of its own. */
function partsOf(name: string): [provider: string, id: string] {
	const [provider = "", ...id] = name.split("/");
	return [provider, id.join("/")];
}
