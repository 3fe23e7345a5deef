import type { ExtensionAPI, ExtensionContext } from "@mariozechner/pi-coding-agent";
import { viewOf } from "../../session/view.ts";
import { topAbove } from "../session-hook.ts";

type On = (event: string, handler: (event: unknown, ctx: ExtensionContext) => unknown) => unknown;

/** pi's API with no events from a child agent. Its parent's guard answers for it, so a copy that it loads stays idle. */
export function topLevelOnly(pi: ExtensionAPI): ExtensionAPI {
	const on: On = (name, handler) =>
		(pi.on as On)(name, (event, ctx) => (topAbove(ctx) ? undefined : handler(event, ctx)));
	return viewOf(pi, { on: on as ExtensionAPI["on"] });
}
