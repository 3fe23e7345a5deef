import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { GuardedSession } from "../host/guarded-session.ts";
import { boundedDialog } from "./parts/bounded-dialog.ts";

/**
 * pi's own select dialog, in its turn and within the prompt timeout. `undefined` unless one of `options` is chosen.
 * Only a start-up dialog has a `signal`: any other takes the place of those.
 */
export async function choose(
	{ dialogs, session, startUp }: GuardedSession,
	{ ui }: ExtensionContext,
	title: string,
	options: string[],
	signal?: AbortSignal,
): Promise<string | undefined> {
	if (!signal) startUp.abort();
	const { promptTimeoutSeconds } = session.config.settings;
	const reply = await dialogs.inTurn(() =>
		boundedDialog((limits) => ui.select(title, options, limits), promptTimeoutSeconds, signal),
	);
	return "text" in reply ? options.find((option) => option === reply.text) : undefined;
}
