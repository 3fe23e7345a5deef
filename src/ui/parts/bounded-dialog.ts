import type { ExtensionUIDialogOptions } from "@mariozechner/pi-coding-agent";
import { Countdown, type Silence } from "./countdown.ts";

/** `text` is `undefined` when the dialog was cancelled. */
export type Reply = { text: string | undefined } | { silence: Silence };

/**
 * Opens one of pi's plain dialogs, and stops waiting at the timeout or on abort. An RPC client may never answer,
 * `ui.editor` takes no limits, and the other dialogs report a timeout just as they report Esc.
 */
export async function boundedDialog(
	open: (options: ExtensionUIDialogOptions) => Promise<unknown>,
	timeoutSeconds: number,
	signal?: AbortSignal,
): Promise<Reply> {
	if (signal?.aborted) return { silence: "abort" };
	// Started before pi's own timer, so that it is the first to fire.
	const countdown = new Countdown(timeoutSeconds, signal);
	const timeout = countdown.timeoutMs || undefined;
	try {
		return await Promise.race([
			countdown.ended.then((silence) => ({ silence })),
			open({ signal, timeout }).then((text) => ({ text: typeof text === "string" ? text : undefined })),
		]);
	} finally {
		countdown.stop();
	}
}
