import type { ToolCall } from "../effects/types.ts";

type Content = string | readonly { type: string; text?: string }[];

export function textOf(content: Content): string {
	if (typeof content === "string") return content;
	return content.flatMap(({ type, text }) => (type === "text" && text ? [text] : [])).join("\n");
}

/** By id, the tool calls in an assistant message. */
export function callsIn(
	content: readonly { type: string; id?: string; name?: string; arguments?: object }[],
): Map<string, ToolCall> {
	const calls = content.filter(({ type }) => type === "toolCall");
	return new Map(calls.map(({ id = "", name = "", arguments: input }) => [id, { tool: name, input: { ...input } }]));
}
