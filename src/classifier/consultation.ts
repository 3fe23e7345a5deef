import { setTimeout as sleep } from "node:timers/promises";
import type { ClassifierUse } from "../rules/ruling.ts";
import { clip } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
import { messageOf } from "../text/wording.ts";
import {
	CHARS_PER_TOKEN,
	type ClassifierModel,
	type FindModel,
	type Prompt,
	type Reply,
	sizeOfPrompt,
} from "./models.ts";
import type { Outages } from "./outages.ts";
import { type ProviderError, readProviderError } from "./provider-errors.ts";

const RETRY_DELAYS_MS = [250, 750];
/** A rate limit that names no wait takes longer to pass than a glitch. */
const RATE_LIMIT_DELAYS_MS = [1_000, 3_000];
const MAX_QUOTED_CHARS = 200;
const LEAST_REPLY_TOKENS = 1_000;
const AMPLE_REPLY_TOKENS = 4_096;

/** One stage of the classifier, as a model is asked it. */
export interface Stage<Answer> {
	/** `isSecondTry` is set after a reply that gave no answer. */
	send(model: ClassifierModel, prompt: Prompt, signal: AbortSignal, isSecondTry: boolean): Promise<Reply>;
	/** `undefined` when the reply holds no answer. */
	read(text: string, isWhole: boolean, prompt: Prompt): Answer | undefined;
}

export interface ConsultationOptions {
	/** The full prompt, then leaner ones for a model whose window is too small. */
	prompts: readonly Prompt[];
	findModel: FindModel;
	outages: Outages;
	timeoutSeconds: number;
	signal: AbortSignal | undefined;
}

interface Failure {
	error: string;
	/** `request`: the provider turned down what this stage asked for. */
	cause: "provider" | "request" | "reply" | "size";
}

type Attempt<Answer> = { answer: Answer } | Failure;

/** The model requests of one review: retries, deadlines, the order of models, and what it all cost. */
export class Consultation {
	readonly #options: ConsultationOptions;
	readonly #failures = new Map<string | undefined, Failure>();
	readonly #startedAt = performance.now();
	readonly #spent = { requests: 0, tokens: 0, cost: 0 };

	constructor(options: ConsultationOptions) {
		this.#options = options;
	}

	get use(): ClassifierUse {
		return { ...this.#spent, ms: Math.round(performance.now() - this.#startedAt) };
	}

	/** Why there was no answer, and the remedy, for each model that failed. It has no full stop at the end. */
	get errors(): string {
		return [...this.#failures.values()].map(({ error }) => error).join("; ");
	}

	wasTooLargeFor(name: string | undefined): boolean {
		return this.#failures.get(name)?.cause === "size";
	}

	/**
	 * The answer of the first of the named models that gives one. A model that failed earlier in this review is left
	 * out, unless it only turned down that stage's request.
	 */
	async ask<Answer>(names: readonly (string | undefined)[], stage: Stage<Answer>): Promise<Answer | undefined> {
		for (const name of new Set(names)) {
			const earlier = this.#failures.get(name);
			if ((earlier && earlier.cause !== "request") || this.#options.signal?.aborted) continue;
			const model = this.#options.findModel(name);
			if (typeof model === "string") {
				this.#failures.set(name, { error: model, cause: "provider" });
				continue;
			}
			const attempt = await this.#askInTime(model, stage);
			if ("answer" in attempt) return attempt.answer;
			this.#failures.set(name, { ...attempt, error: `${model.name}: ${attempt.error}` });
		}
		return undefined;
	}

	async #askInTime<Answer>(model: ClassifierModel, stage: Stage<Answer>): Promise<Attempt<Answer>> {
		const { outages, timeoutSeconds, signal } = this.#options;
		const restingError = outages.restingError(model.name);
		if (restingError) return { error: restingError, cause: "provider" };

		const startedAt = performance.now();
		const stop = new AbortController();
		const abort = (): void => stop.abort();
		const timer = setTimeout(abort, timeoutSeconds * 1000);
		signal?.addEventListener("abort", abort);
		// Raced as well as signalled, because a key lookup or an extension's provider may ignore the signal.
		const timedOut = new Promise<Failure>((resolve) => {
			const error = `it timed out after ${timeoutSeconds} s. Raise classifierTimeoutSeconds, or pick a faster model`;
			stop.signal.addEventListener("abort", () => resolve({ error, cause: "provider" }));
		});
		const deadline = startedAt + timeoutSeconds * 1000;
		const attempt = await Promise.race([timedOut, this.#askWithRetries(model, stage, stop.signal, deadline)]);
		clearTimeout(timer);
		signal?.removeEventListener("abort", abort);

		if ("answer" in attempt || attempt.cause === "reply") outages.noteAnswer(model.name);
		else if (attempt.cause === "provider" && !signal?.aborted) {
			outages.noteFailure(model.name, attempt.error, performance.now() - startedAt > timeoutSeconds * 500);
		}
		return attempt;
	}

	async #askWithRetries<Answer>(
		model: ClassifierModel,
		stage: Stage<Answer>,
		signal: AbortSignal,
		deadline: number,
	): Promise<Attempt<Answer>> {
		const { outages } = this.#options;
		const prompts = promptsThatFit(this.#options.prompts, model.contextWindow);
		const error = `the prompt does not fit its ${model.contextWindow}-token window. Pick a model with a larger one`;
		let failure: Failure = { error, cause: "size" };
		let isSecondTry = false;
		let retries = 0;

		for (let prompt = prompts[0]; prompt; prompt = prompts[0]) {
			const wait = outages.waitFor(model.name);
			if (wait && performance.now() + wait.ms > deadline) {
				return { error: `${wait.error} (next try in ${Math.ceil(wait.ms / 1000)} s)`, cause: "provider" };
			}
			if (wait) await pause(wait.ms, signal);
			if (signal.aborted) break;

			const reply = await this.#tally(stage.send(model, prompt, signal, isSecondTry));
			if ("text" in reply) {
				const answer = stage.read(reply.text, reply.status === "done", prompt);
				if (answer !== undefined) return { answer };
				failure = { error: `${describeUnusable(reply)}. If that goes on, pick another model`, cause: "reply" };
				if (isSecondTry) break;
				isSecondTry = true;
				continue;
			}
			const fault = readProviderError(reply);
			const cause = fault.kind === "size" ? "size" : fault.mayBeTheRequest ? "request" : "provider";
			failure = { error: fault.sentence, cause };
			if (cause === "size") {
				prompts.shift();
				continue;
			}
			if (fault.waitMs !== undefined) outages.noteWait(model.name, fault.waitMs, fault.sentence);
			const delay = delayAfter(fault, retries++, outages.isDown(model.name));
			if (delay === undefined || performance.now() + 2 * delay > deadline) break;
			await pause(delay, signal);
		}
		return failure;
	}

	async #tally(request: Promise<Reply>): Promise<Reply> {
		this.#spent.requests += 1;
		try {
			const reply = await request;
			this.#spent.requests += (reply.requests ?? 1) - 1;
			this.#spent.tokens += reply.tokens;
			this.#spent.cost += reply.cost;
			return reply;
		} catch (error) {
			return { status: "failed", error: messageOf(error), tokens: 0, cost: 0 };
		}
	}
}

/** A prompt must leave room for a reasoned reply. The leanest need only leave room for a short one. */
function promptsThatFit(prompts: readonly Prompt[], contextWindow: number): Prompt[] {
	const ample = Math.max(LEAST_REPLY_TOKENS, Math.min(AMPLE_REPLY_TOKENS, contextWindow / 4));
	return prompts.filter((prompt) => {
		const replyTokens = prompt === prompts.at(-1) ? LEAST_REPLY_TOKENS : ample;
		return sizeOfPrompt(prompt) <= (contextWindow - replyTokens) * CHARS_PER_TOKEN;
	});
}

/** The least time before the next try, or `undefined` for none. A wait that the provider named runs alongside. */
function delayAfter(fault: ProviderError, retries: number, isDown: boolean): number | undefined {
	if (fault.waitMs !== undefined) return RETRY_DELAYS_MS[retries];
	if (!fault.isWorthRetrying || isDown) return undefined;
	return (fault.kind === "rate" ? RATE_LIMIT_DELAYS_MS : RETRY_DELAYS_MS)[retries];
}

async function pause(ms: number, signal: AbortSignal): Promise<void> {
	await sleep(ms, undefined, { signal }).catch(() => undefined);
}

function describeUnusable({ status, text }: { status: string; text: string }): string {
	if (status === "cut-off") return "its reply was cut off at the token limit";
	if (text.trim() === "") return "its reply was empty";
	return `its reply held no verdict: ${JSON.stringify(clip(maskSecrets(text), MAX_QUOTED_CHARS))}`;
}
