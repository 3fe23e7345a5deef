import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { AutoMode } from "../auto-mode.ts";
import type { Asked, Human } from "../session/ask-human.ts";
import { messageOf } from "../text/wording.ts";
import { addRule } from "./add-rule.ts";
import { askOverride } from "./override-prompt.ts";
import { Countdown } from "./parts/countdown.ts";
import { tell } from "./tell.ts";

/** The person at pi's terminal, or behind its RPC client. */
export function humanAt(mode: AutoMode, ctx: ExtensionContext): Human {
	const { signal } = ctx;
	return {
		inTurn(dialog) {
			mode.startUp.abort();
			const wait = new Countdown(0, signal);
			const interrupted = wait.ended.then((why): Asked => ({ choice: "unanswered", why }));
			return Promise.race([interrupted, mode.dialogs.inTurn(dialog)]).finally(() => wait.stop());
		},
		ask: (request) => askOverride(ctx.ui, request, signal),
		async saveRule(rule) {
			try {
				tell(ctx, await addRule("allow", rule, "user", mode));
			} catch (error) {
				tell(ctx, `auto-mode: the call is allowed this once only: ${messageOf(error)}`, "error");
			}
		},
	};
}
