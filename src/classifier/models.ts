import type { Settings } from "../config/types.ts";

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
	maxTokens: number;
	reasoning: Settings["reasoningEffort"];
}

export type Reply = { tokens: number; cost: number } & (
	| { status: "done" | "cut-off"; text: string }
	| { status: "failed" | "too-long"; error: string }
);

interface BaseModel {
	/** `provider/id`. */
	name: string;
	contextWindow: number;
}

export interface ChatModel extends BaseModel {
	kind: "chat";
	/** Whether it may think before it answers, at the cost of output tokens. */
	thinks: boolean;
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
