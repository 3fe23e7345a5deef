import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { Asked, Human } from "../guard/ask-human.ts";
import type { OverrideAnswer, OverrideRequest } from "../guard/override.ts";
import type { GuardedSession } from "../host/guarded-session.ts";
import { tell } from "../host/tell.ts";
import { actionOf, forRecord, labelOf } from "../session/decision.ts";
import { ENTRY_TYPE } from "../session/entries.ts";
import { messageOf } from "../text/wording.ts";
import { addRule } from "./add-rule.ts";
import { announced } from "./announce.ts";
import { askAboutChanges } from "./changes-dialog.ts";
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
			const answered = guarded.dialogs.inTurn(async () => {
				const answer = await dialog();
				if (answer !== "outdated" && answer.choice === "block" && answer.stops) {
					// Within this turn, so that the next prompt in the queue never opens.
					wait.stop();
					ctx.abort();
				}
				return answer;
			});
			return Promise.race([interrupted, answered]).finally(() => wait.stop());
		},
		ask: async (request) =>
			signal?.aborted ? { choice: "unanswered", why: "abort" } : ask(request, guarded, ctx, signal),
		askAboutChanges: (flag) => askAboutChanges(flag, guarded, ctx),
		async saveRule(rule, scope) {
			try {
				tell(ctx, await addRule("allow", rule, scope, guarded));
			} catch (error) {
				tell(ctx, `auto-mode: the call is allowed this once only: ${messageOf(error)}`, "error");
			}
		},
	};
}

async function ask(
	request: OverrideRequest,
	guarded: GuardedSession,
	ctx: ExtensionContext,
	signal: AbortSignal | undefined,
): Promise<OverrideAnswer> {
	const { headline: title, call, child } = request;
	const subject = labelOf({ tool: call.tool, action: actionOf(call) });
	const answer = await announced(guarded, ctx, { kind: "override", title, subject, child }, () =>
		askOverride(ctx.ui, request, signal),
	);
	if (answer.choice === "block" && answer.stops) {
		// pi 1.x gives an aborted call no reason but its own, and the agent would take the block for a mishap.
		const content = `The user blocked this call and stopped the run. Don't make it again unless they ask for it: ${JSON.stringify(forRecord(subject))}`;
		guarded.pi.sendMessage({ customType: ENTRY_TYPE, content, display: false }, { deliverAs: "nextTurn" });
	}
	return answer;
}
