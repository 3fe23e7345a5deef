import type { ExtensionUIContext } from "@mariozechner/pi-coding-agent";
import type { OverrideAnswer, OverrideRequest } from "../guard/override.ts";
import { askPlainly } from "./override/plain-prompt.ts";
import { TerminalPrompt } from "./override/terminal-prompt.ts";

/** `blocked` lets pi 1.x tell the terminal that it is waiting for the user. */
const DIALOG_OPTIONS = { overlay: false, blocked: { kind: "permission", message: "Auto mode asks about a call" } };

/** Asks the human about a call. The caller sees to it that only one dialog is open at a time. */
export async function askOverride(
	ui: ExtensionUIContext,
	request: OverrideRequest,
	signal: AbortSignal | undefined,
): Promise<OverrideAnswer> {
	if (signal?.aborted) return { choice: "unanswered", why: "abort" };
	const answer = await ui.custom<OverrideAnswer | undefined>(
		(tui, theme, keys, done) => new TerminalPrompt(request, { tui, theme, keys, done }, signal),
		DIALOG_OPTIONS,
	);
	// Over RPC there is no terminal, and `custom` gives nothing.
	return answer ?? askPlainly(ui, request, signal);
}
