import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { Asked, Human } from "../guard/ask-human.ts";
import type { GuardedSession } from "../host/guarded-session.ts";
import { tell } from "../host/tell.ts";
import { messageOf } from "../text/wording.ts";
import { addRule } from "./add-rule.ts";
import { askOverride } from "./override-prompt.ts";
import { Countdown } from "./parts/countdown.ts";

/** The person at pi's terminal, or behind its RPC client. */
export function humanAt(guarded: GuardedSession, ctx: ExtensionContext): Human {
	const { signal } = ctx;
	return {
		inTurn(dialog) {
			guarded.startUp.abort();
			const wait = new Countdown(0, signal);
			const interrupted = wait.ended.then((why): Asked => ({ choice: "unanswered", why }));
			return Promise.race([interrupted, guarded.dialogs.inTurn(dialog)]).finally(() => wait.stop());
		},
		ask: (request) => askOverride(ctx.ui, request, signal),
		async saveRule(rule) {
			try {
				tell(ctx, await addRule("allow", rule, "user", guarded));
			} catch (error) {
				tell(ctx, `auto-mode: the call is allowed this once only: ${messageOf(error)}`, "error");
			}
		},
	};
}
