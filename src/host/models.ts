import type { Api, Model, Usage } from "@mariozechner/pi-ai";
import type { ExtensionAPI, ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { DecisionModel, FindModel } from "../classifier/models.ts";
import { complete, type Line, windowOf } from "./requests/chat.ts";
import { requestSessionFor, transportFor } from "./requests/connections.ts";
import { RetryAfter } from "./requests/retry-after.ts";
import { withExtensionHeaders } from "./session-hook.ts";

/** What pi 1.x adds. It is detected, since the types are those of 0.73. */
interface NewerRegistry {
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

export function nameOf({ provider, id }: Model<Api>): string {
	return `${provider}/${id}`;
}

/** A chat model of pi's registry by `provider/id`, or with no name the one in use. */
export function findChatModel(name: string | undefined, ctx: ExtensionContext): Model<Api> | undefined {
	return name === undefined ? ctx.model : findByName(name, (provider, id) => ctx.modelRegistry.find(provider, id));
}

/** The classifier's way to pi's models and credentials. */
export function modelFinder(pi: ExtensionAPI, ctx: ExtensionContext): FindModel {
	const registry = ctx.modelRegistry as Line["registry"] & NewerRegistry;
	const { sessionManager } = ctx;
	const sessionId = requestSessionFor(sessionManager.getSessionId());
	return (name) => {
		const chat = findChatModel(name, ctx);
		if (chat) {
			const line: Line = {
				registry,
				sessionId,
				transport: transportFor(chat, pi, ctx.cwd),
				adjustHeaders: (headers) => withExtensionHeaders(sessionManager, headers),
				bill: billing(chat, pi),
			};
			return { kind: "chat", ...describe(chat), complete: (request) => complete(chat, request, line) };
		}
		if (name === undefined) return "no classifier model is set, and pi has no model. Use /login, then /auto-mode model";
		const decider = findByName(name, (provider, id) => registry.findOfType?.("classifier", provider, id));
		if (decider) return decisionModel(decider, registry, billing(decider, pi));
		return `pi knows no model "${name}". Pick one with /auto-mode model, or mend its name in the config`;
	};
}

/** Both a provider's name and a model's id may hold slashes. */
function findByName(
	name: string,
	find: (provider: string, id: string) => Model<Api> | undefined,
): Model<Api> | undefined {
	return [...name.matchAll(/\//g)].map(({ index }) => find(name.slice(0, index), name.slice(index + 1))).find(Boolean);
}

function billing({ provider, id }: Model<Api>, pi: ExtensionAPI): Line["bill"] {
	return (usage) => {
		try {
			if (usage?.totalTokens) (pi as NewerApi).appendUsage?.({ kind: "auto-mode", provider, model: id, usage });
		} catch {
			// A session that can't be written to must not cost the verdict.
		}
		return { tokens: usage?.totalTokens ?? 0, cost: usage?.cost?.total ?? 0 };
	};
}

function decisionModel(model: Model<Api>, registry: NewerRegistry, bill: Line["bill"]): DecisionModel {
	const decide: DecisionModel["decide"] = async ({ prompt, instruction, signal }, threshold) => {
		const state = { policy: prompt.system, conversation: prompt.history.join(""), factsAndAction: prompt.present };
		const question = { type: "bool", instructions: instruction, criteria: { true: "YES", false: "NO" } };
		const retryAfter = new RetryAfter(model.baseUrl);
		const options = { signal, maxRetries: 0, onResponse: retryAfter.onResponse };
		const sent = registry.classify(model, { state, questions: { flag: question } }, options);
		const { answers, usage, errorMessage = "no answer" } = await sent.finally(() => retryAfter.stop());
		const probability = answers?.flag?.probability;
		const spent = bill(usage);
		if (probability === undefined) return { ...spent, status: "failed", error: errorMessage, ...retryAfter.heard };
		return { ...spent, status: "done", text: probability >= 0 && probability <= threshold ? "NO" : "YES" };
	};
	return { kind: "decision", ...describe(model), decide };
}

function describe(model: Model<Api>): { name: string; contextWindow: number } {
	return { name: nameOf(model), contextWindow: windowOf(model) };
}
