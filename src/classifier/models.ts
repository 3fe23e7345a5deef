import type { Settings } from "../config/types.ts";

/** On the cautious side for code and JSON. A provider that counts more says so, and is then sent the lean prompt. */
export const CHARS_PER_TOKEN = 3;

/** What both stages send, up to their own instruction. */
export interface Prompt {
	system: string;
	/** The conversation so far. Later prompts repeat these blocks unchanged, so a provider's cache should end here. */
	history: readonly string[];
	/** The facts and the action. */
	present: string;
}

export interface ModelRequest {
	prompt: Prompt;
	instruction: string;
	signal: AbortSignal;
}

export interface ChatRequest extends ModelRequest {
	/** For the answer, and the thinking that was asked for. It is fitted to the model's limits. */
	maxTokens: number;
	/** `off` is the least that the model can do. */
	reasoning: Settings["reasoningEffort"];
}

export interface Failed {
	status: "failed" | "too-long";
	/** As pi gave it. */
	error: string;
	/** What pi's own test says, where it has one. */
	piWouldRetry?: boolean;
	/** Some clients leave it out of `error`. */
	httpStatus?: number;
	/** From the provider's `Retry-After`. */
	waitMs?: number;
}

export type Outcome = { status: "done" | "cut-off"; text: string } | Failed;

/** `requests` is given where it took more than one. */
export type Reply = { tokens: number; cost: number; requests?: number } & Outcome;

interface BaseModel {
	/** `provider/id`. */
	name: string;
	contextWindow: number;
}

export interface ChatModel extends BaseModel {
	kind: "chat";
	complete(request: ChatRequest): Promise<Reply>;
}

/** A model that gives the probability of a yes, and no text. It can serve stage 1 only. */
export interface DecisionModel extends BaseModel {
	kind: "decision";
	/** Replies `NO` when the probability of a yes is at most `threshold`, else `YES`. */
	decide(request: ModelRequest, threshold: number): Promise<Reply>;
}

export type ClassifierModel = ChatModel | DecisionModel;

/** Finds `provider/id`, or with no name the model that pi is using. A string says why there is none. */
export type FindModel = (name: string | undefined) => ClassifierModel | string;

export function sizeOfPrompt({ system, history, present }: Prompt): number {
	return [system, ...history, present].reduce((size, block) => size + block.length, 0);
}
