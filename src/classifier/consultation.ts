import { setTimeout as sleep } from "node:timers/promises";
import type { ClassifierUse } from "../rules/ruling.ts";
import { clip } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
import { messageOf } from "../text/wording.ts";
import { type ClassifierModel, type FindModel, type Prompt, type Reply, sizeOfPrompt } from "./models.ts";
import type { Outages } from "./outages.ts";

const RETRY_DELAYS_MS = [250, 750];
const MAX_ERROR_CHARS = 400;
/** On the cautious side for code and JSON. A provider that counts more says so, and is then sent the lean prompt. */
const CHARS_PER_TOKEN = 3;
const REPLY_RESERVE_TOKENS = 1_000;
const TRANSIENT =
	/\b(?:408|409|429|5\d\d)\b|overloaded|rate.?limit|server.?error|unavailable|timed? ?out|connection|network|socket|fetch failed|terminated|stream ended|ECONN|EAI_AGAIN/i;
const PERMANENT = /^\D{0,40}\b40[0-4]\b|quota|billing/i;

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
	cause: "provider" | "reply" | "size";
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

	/** Why there was no answer, in the providers' own words. */
	get errors(): string {
		return [...this.#failures.values()].map(({ error }) => error).join("; ");
	}

	wasTooLargeFor(name: string | undefined): boolean {
		return this.#failures.get(name)?.cause === "size";
	}

	/** The answer of the first of the named models that gives one. A model that failed once in this review is left out. */
	async ask<Answer>(names: readonly (string | undefined)[], stage: Stage<Answer>): Promise<Answer | undefined> {
		for (const name of names) {
			if (this.#failures.has(name) || this.#options.signal?.aborted) continue;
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
			const failure: Failure = { error: `timed out after ${timeoutSeconds} s`, cause: "provider" };
			stop.signal.addEventListener("abort", () => resolve(failure));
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
		const room = (model.contextWindow - REPLY_RESERVE_TOKENS) * CHARS_PER_TOKEN;
		const prompts = this.#options.prompts.filter((prompt) => sizeOfPrompt(prompt) <= room);
		const delays = this.#options.outages.isDown(model.name) ? [] : [...RETRY_DELAYS_MS];
		let failure: Failure = { error: `the prompt does not fit its ${model.contextWindow}-token window`, cause: "size" };
		let isSecondTry = false;

		for (let prompt = prompts[0]; prompt && !signal.aborted; prompt = prompts[0]) {
			const reply = await this.#tally(stage.send(model, prompt, signal, isSecondTry));
			if ("text" in reply) {
				const answer = stage.read(reply.text, reply.status === "done", prompt);
				if (answer !== undefined) return { answer };
				failure = { error: describeUnusable(reply), cause: "reply" };
				if (isSecondTry) break;
				isSecondTry = true;
				continue;
			}
			const error = clip(maskSecrets(reply.error), MAX_ERROR_CHARS);
			failure = { error, cause: reply.status === "too-long" ? "size" : "provider" };
			if (failure.cause === "size") {
				prompts.shift();
				continue;
			}
			const delay = TRANSIENT.test(error) && !PERMANENT.test(error) ? delays.shift() : undefined;
			if (delay === undefined || performance.now() + 2 * delay > deadline) break;
			await sleep(delay);
		}
		return failure;
	}

	async #tally(request: Promise<Reply>): Promise<Reply> {
		this.#spent.requests += 1;
		try {
			const reply = await request;
			this.#spent.tokens += reply.tokens;
			this.#spent.cost += reply.cost;
			return reply;
		} catch (error) {
			return { status: "failed", error: messageOf(error), tokens: 0, cost: 0 };
		}
	}
}

function describeUnusable({ status, text }: { status: string; text: string }): string {
	if (status === "cut-off") return "its reply was cut off at the token limit";
	if (text.trim() === "") return "its reply was empty";
	return `its reply held no verdict: ${JSON.stringify(clip(maskSecrets(text), MAX_ERROR_CHARS / 2))}`;
}
