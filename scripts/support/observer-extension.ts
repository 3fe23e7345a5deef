import { appendFileSync } from "node:fs";
import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";
import { CUT_OFF, OBSERVED_FIELD, OBSERVER_VARIABLE, type ObserverOptions } from "./observations.ts";

/** Loaded after the guard. Notes what became of every call, and blocks those that must not really run. */
export default function observer(pi: ExtensionAPI): void {
	const { file, execute }: ObserverOptions = JSON.parse(process.env[OBSERVER_VARIABLE] ?? "");
	const note = (fields: object) => appendFileSync(file, `${JSON.stringify({ pid: process.pid, ...fields })}\n`);

	pi.events.on("auto-mode:decision", (decision) => note({ decision }));

	pi.on("before_provider_request", ({ payload }) => ({ ...(payload as object), [OBSERVED_FIELD]: true }));

	pi.on("tool_execution_start", ({ toolCallId: id, toolName: tool, args: input }) => {
		note({ call: { id, tool, input } });
	});

	pi.on("tool_call", ({ toolCallId: id, toolName: tool, input }) => {
		note({ call: { id, tool, input, passed: true } });
		const mayRun = execute === true || execute.includes(tool);
		return mayRun ? undefined : { block: true, reason: CUT_OFF };
	});

	pi.on("tool_execution_end", ({ toolCallId: id, result }) => {
		const content: { text?: string }[] = result.content;
		note({ call: { id, told: content.flatMap((block) => block.text ?? []).join("\n") } });
	});
}
