import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import { printable } from "../text/printable.ts";

/** Shows text to the user. With no UI it goes to stderr, since stdout is pi's. */
export function tell(ctx: ExtensionContext, text: string, level: "info" | "warning" | "error" = "info"): void {
	if (ctx.hasUI) ctx.ui.notify(printable(text), level);
	else process.stderr.write(`${printable(text)}\n`);
}
