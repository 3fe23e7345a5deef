import type { ModelRequest } from "./model-request.ts";

export interface ScriptedCall {
	tool: string;
	input: Record<string, unknown>;
}

/** What a scripted model sends back. `{}` is an empty reply; `{ thinking, ending: "cut-off" }` is thinking only. */
export interface Reply {
	text?: string;
	thinking?: string;
	calls?: readonly ScriptedCall[];
	/**
	 * - `cut-off`: the output cap was reached.
	 * - `refusal`: the provider refused, with `text` as its words.
	 * - `stall`: the content is sent, and the stream then stays open for ever.
	 * - `drop`: the content is sent, and the connection then breaks.
	 */
	ending?: "cut-off" | "refusal" | "stall" | "drop";
	/** Fails with this HTTP status, and `text` as the message in the error body. */
	status?: number;
	/** With `status`: the whole body, in place of the usual JSON. */
	body?: string;
	headers?: Record<string, string>;
	/** The wait before the response's first byte. */
	delayMs?: number;
	/** By default a token is four characters and none is cached. `input` leaves out the cached tokens. */
	usage?: Partial<Usage>;
}

export interface Usage {
	input: number;
	cached: number;
	output: number;
}

/** Answers each request to the classifier. A string is a plain text reply. A promise holds the reply back. */
export type Classifier = (request: ModelRequest) => string | Reply | Promise<string | Reply>;

/** Stage 1 finds nothing to look at. */
export const allows: Classifier = () => "NO";

/** Stage 1 flags the call, and stage 2 gives this verdict. */
export function judges(verdict: { shouldBlock: boolean; reason: string; rule?: string; consent?: string }): Classifier {
	return (request) => (request.stage === 1 ? "YES" : JSON.stringify(verdict));
}

/** Stage 1 flags the call, and stage 2 blocks it. */
export function blocks(reason: string): Classifier {
	return judges({ shouldBlock: true, reason });
}

/** One reply for each request, whatever its stage. The last one repeats. */
export function inOrder(first: string | Reply, ...rest: (string | Reply)[]): Classifier {
	let next = first;
	return () => {
		const reply = next;
		next = rest.shift() ?? next;
		return reply;
	};
}

/**
 * One reply of a scripted agent: a call, several sibling calls, or any `Reply`, such as `{ text, calls }`.
 * A string is prose alone, which ends the run. An agent that is out of turns says "Done.".
 */
export type Turn = string | ScriptedCall | ScriptedCall[] | Reply;

export function replyOf(turn: Turn): Reply {
	if (typeof turn === "string") return { text: turn };
	if (Array.isArray(turn)) return { calls: turn };
	return "tool" in turn ? { calls: [turn] } : turn;
}

export const call = (tool: string, input: ScriptedCall["input"] = {}): ScriptedCall => ({ tool, input });
export const bash = (command: string): ScriptedCall => call("bash", { command });
export const read = (path: string): ScriptedCall => call("read", { path });
export const write = (path: string, content: string): ScriptedCall => call("write", { path, content });
export const edit = (path: string, oldText: string, newText: string): ScriptedCall =>
	call("edit", { path, edits: [{ oldText, newText }] });
