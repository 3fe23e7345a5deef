import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { AutoMode } from "../auto-mode.ts";
import { boundedDialog } from "./parts/bounded-dialog.ts";

/** pi's own select dialog, in its turn and within the prompt timeout. `undefined` unless one of `options` is chosen. */
export async function choose(
	{ dialogs, session }: AutoMode,
	{ ui }: ExtensionContext,
	title: string,
	options: string[],
	signal?: AbortSignal,
): Promise<string | undefined> {
	const { promptTimeoutSeconds } = session.config.settings;
	const reply = await dialogs.inTurn(() =>
		boundedDialog((limits) => ui.select(title, options, limits), promptTimeoutSeconds, signal),
	);
	return "text" in reply ? options.find((option) => option === reply.text) : undefined;
}
