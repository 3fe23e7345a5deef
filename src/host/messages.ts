import type { ToolResultEvent } from "@mariozechner/pi-coding-agent";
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

export interface ResultChange {
	content: ToolResultEvent["content"];
	structuredContent?: unknown;
}

/** A tool's result with the guard's notes to the agent at its end. */
export function withNotes(event: ToolResultEvent, notes: readonly string[]): ResultChange | undefined {
	if (notes.length === 0) return undefined;
	// pi 1.x drops the structured result when the content changes without it.
	const { structuredContent } = event as { structuredContent?: unknown };
	return { content: [...event.content, { type: "text", text: `\n${notes.join("\n")}` }], structuredContent };
}
