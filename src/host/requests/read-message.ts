import type { AssistantMessage } from "@mariozechner/pi-ai";
import * as piAi from "@mariozechner/pi-ai";
import type { Outcome } from "../../classifier/models.ts";

/** Since pi 1.x. */
const { isRetryableAssistantError } = piAi as { isRetryableAssistantError?(message: AssistantMessage): boolean };

/** A server that cuts a prompt down to its window stops within a few tokens of it. */
const WINDOW_SLACK_TOKENS = 8;
const SMALLEST_WINDOW_TOKENS = 2_048;
/** No tokenizer gets this many out of prose, code and JSON. */
const IMPLAUSIBLE_CHARS_PER_TOKEN = 6;

/** What came of a request. `contextWindow` is 0 where it is not known. */
export function readMessage(message: AssistantMessage, contextWindow: number, promptChars: number): Outcome {
	const { stopReason, content, usage } = message;
	if (stopReason === "error" || stopReason === "aborted") {
		const error = message.errorMessage ?? stopReason;
		if (piAi.isContextOverflow(message)) return { status: "too-long", error };
		return { status: "failed", error, piWouldRetry: isRetryableAssistantError?.(message) };
	}
	const tokensRead = usage.input + usage.cacheRead + usage.cacheWrite;
	if (piAi.isContextOverflow(message, contextWindow) || wasCutToFit(tokensRead, contextWindow, promptChars)) {
		return { status: "too-long", error: `The prompt filled the window, at ${tokensRead} tokens` };
	}
	// pi 0.73 takes a stream that just stops for a finished one.
	if (content.length === 0 && !usage.totalTokens && stopReason === "stop") {
		return { status: "failed", error: "The stream ended without a reply", piWouldRetry: true };
	}
	const text = content.flatMap((block) => (block.type === "text" ? [block.text] : [])).join("");
	return { status: stopReason === "length" || neverEnded(message, text) ? "cut-off" : "done", text };
}

/**
 * A local server may drop part of a prompt and say nothing. Its count then stands at the window: the one that pi knows,
 * or a smaller one that it was started with, which is a power of two and far too little for the text.
 */
function wasCutToFit(tokensRead: number, contextWindow: number, promptChars: number): boolean {
	if (contextWindow > 0 && tokensRead >= contextWindow - WINDOW_SLACK_TOKENS) return true;
	const window = 2 ** Math.round(Math.log2(tokensRead));
	const isAtWindow = window >= SMALLEST_WINDOW_TOKENS && Math.abs(window - tokensRead) <= WINDOW_SLACK_TOKENS;
	return isAtWindow && promptChars > tokensRead * IMPLAUSIBLE_CHARS_PER_TOKEN;
}

/**
 * pi 0.73 passes over the event that ends an incomplete Responses stream, so only the missing usage tells of it.
 * A reply that closes its JSON is whole all the same, which keeps a server that reports no usage usable.
 */
function neverEnded({ api, usage }: AssistantMessage, text: string): boolean {
	return api.endsWith("openai-responses") && !usage.totalTokens && !text.includes("}");
}
