import type { ExtensionAPI, ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { GuardedSession } from "../host/guarded-session.ts";
import { tell } from "../host/tell.ts";
import { messageOf } from "../text/wording.ts";

/** Free in both releases of pi, which take nearly every Ctrl key, and sent by terminals and tmux with no extended keys. */
export const LEVEL_SHORTCUT = "alt+m";

export function registerShortcut(pi: ExtensionAPI, guardedFor: (ctx: ExtensionContext) => GuardedSession): void {
	pi.registerShortcut(LEVEL_SHORTCUT, {
		description: "Cycle auto mode's level: auto, manual, read-only",
		async handler(ctx) {
			try {
				tell(ctx, (await import("./commands/level.ts")).cycleLevel(guardedFor(ctx)));
			} catch (error) {
				tell(ctx, `auto-mode: ${messageOf(error)}`, "error");
			}
		},
	});
}
