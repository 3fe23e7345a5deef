import type { Reply, Usage } from "./model-replies.ts";
import type { Api } from "./model-request.ts";

/** A reply with its ids and usage filled in. */
export interface Message extends Pick<Reply, "text" | "thinking" | "ending"> {
	calls: { id: string; name: string; arguments: string }[];
	usage: Usage;
}

/** Server-sent events, in two parts so that a stream can stall or break between them. */
export interface Stream {
	content: string[];
	end: string[];
}

export const STREAM_OF: Record<Api, (message: Message) => Stream> = {
	"openai-completions": chatCompletionsStream,
	"openai-responses": responsesStream,
	"anthropic-messages": anthropicStream,
};

const data = (value: object): string => `data: ${JSON.stringify(value)}\n\n`;
const event = (type: string, fields: object = {}): string => `event: ${type}\n${data({ type, ...fields })}`;

function chatCompletionsStream({ text, thinking, calls, ending, usage }: Message): Stream {
	const chunk = (fields: object) => data({ id: "reply", object: "chat.completion.chunk", ...fields });
	const delta = (fields: object) => chunk({ choices: [{ index: 0, delta: fields }] });
	const finishReason = () => {
		if (ending === "cut-off") return "length";
		if (ending === "refusal") return "content_filter";
		return calls.length > 0 ? "tool_calls" : "stop";
	};
	return {
		content: [
			delta({ role: "assistant" }),
			...(thinking ? [delta({ reasoning_content: thinking })] : []),
			...(text ? [delta(ending === "refusal" ? { refusal: text } : { content: text })] : []),
			...calls.map(({ id, ...call }, index) =>
				delta({ tool_calls: [{ index, id, type: "function", function: call }] }),
			),
		],
		end: [
			chunk({ choices: [{ index: 0, delta: {}, finish_reason: finishReason() }] }),
			chunk({
				choices: [],
				usage: {
					prompt_tokens: usage.input + usage.cached,
					prompt_tokens_details: { cached_tokens: usage.cached },
					completion_tokens: usage.output,
					total_tokens: usage.input + usage.cached + usage.output,
				},
			}),
			"data: [DONE]\n\n",
		],
	};
}

function responsesStream({ text, thinking, calls, ending, usage }: Message): Stream {
	const content = [event("response.created", { response: { id: "reply", status: "in_progress" } })];
	const output: object[] = [];
	const addItem = (item: object, emptied: object, ...steps: [type: string, fields: object][]) => {
		const place = { output_index: output.length, content_index: 0, summary_index: 0 };
		output.push(item);
		content.push(
			event("response.output_item.added", { ...place, item: { ...item, ...emptied } }),
			...steps.map(([type, fields]) => event(`response.${type}`, { ...place, ...fields })),
			event("response.output_item.done", { ...place, item }),
		);
	};

	if (thinking) {
		addItem(
			{ type: "reasoning", id: "rs_1", summary: [{ type: "summary_text", text: thinking }] },
			{ summary: [] },
			["reasoning_summary_part.added", { part: { type: "summary_text", text: "" } }],
			["reasoning_summary_text.delta", { delta: thinking }],
		);
	}
	if (text) {
		const [type, field] = ending === "refusal" ? ["refusal", "refusal"] : ["output_text", "text"];
		addItem(
			{ type: "message", id: "msg_1", role: "assistant", content: [{ type, [field]: text }] },
			{ content: [] },
			["content_part.added", { part: { type, [field]: "" } }],
			[`${type}.delta`, { delta: text }],
		);
	}
	for (const { id, ...call } of calls) {
		addItem({ type: "function_call", id: `fc_${id}`, call_id: id, ...call }, { arguments: "" }, [
			"function_call_arguments.delta",
			{ delta: call.arguments },
		]);
	}

	const status = ending === "cut-off" ? "incomplete" : "completed";
	const response = {
		id: "reply",
		status,
		incomplete_details: ending === "cut-off" ? { reason: "max_output_tokens" } : null,
		output,
		usage: {
			input_tokens: usage.input + usage.cached,
			input_tokens_details: { cached_tokens: usage.cached },
			output_tokens: usage.output,
			total_tokens: usage.input + usage.cached + usage.output,
		},
	};
	return { content, end: [event(`response.${status}`, { response })] };
}

function anthropicStream({ text, thinking, calls, ending, usage }: Message): Stream {
	const blocks: [start: object, delta: object][] = [];
	if (thinking) {
		blocks.push([
			{ type: "thinking", thinking: "" },
			{ type: "thinking_delta", thinking },
		]);
	}
	if (text) {
		blocks.push([
			{ type: "text", text: "" },
			{ type: "text_delta", text },
		]);
	}
	for (const { id, name, arguments: json } of calls) {
		blocks.push([
			{ type: "tool_use", id, name, input: {} },
			{ type: "input_json_delta", partial_json: json },
		]);
	}
	const stopReason = () => {
		if (ending === "cut-off") return "max_tokens";
		if (ending === "refusal") return "refusal";
		return calls.length > 0 ? "tool_use" : "end_turn";
	};
	const inputUsage = { input_tokens: usage.input, cache_read_input_tokens: usage.cached, output_tokens: 0 };
	return {
		content: [
			event("message_start", { message: { id: "reply", role: "assistant", content: [], usage: inputUsage } }),
			...blocks.flatMap(([start, delta], index) => [
				event("content_block_start", { index, content_block: start }),
				event("content_block_delta", { index, delta }),
				event("content_block_stop", { index }),
			]),
		],
		end: [
			event("message_delta", { delta: { stop_reason: stopReason() }, usage: { output_tokens: usage.output } }),
			event("message_stop"),
		],
	};
}
