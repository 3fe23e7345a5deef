import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";
import { isToolReview, REVIEWS_BEFORE_OFFER, suggestTools } from "../guard/routine-tools.ts";
import type { Suggestion } from "../rules/suggesting/suggest.ts";
import type { Decision } from "../session/decision.ts";
import type { DecisionLog } from "../session/decision-log.ts";
import type { Session } from "../session/session.ts";
import { hintsOf } from "./tool-hints.ts";

/** As `suggestTools`, without those that call themselves destructive. */
export function toolsToOffer(decisions: readonly Decision[], session: Session, pi: ExtensionAPI): Suggestion[] {
	const isDestructive = (tool: string) =>
		Object.entries(hintsOf(tool, pi) ?? {}).some(([hint, holds]) => hint === "destructiveHint" && holds);
	return suggestTools(decisions, session).filter(({ rule }) => !isDestructive(rule));
}

/** Points to `suggest` at the review that makes a tool worth a rule. The log does the counting, so it is said once. */
export class RuleHint {
	readonly #log: DecisionLog;
	#reviews: Decision[] | undefined;

	constructor(log: DecisionLog) {
		this.#log = log;
	}

	after(decision: Decision, session: Session, pi: ExtensionAPI): string | undefined {
		if (!isToolReview(decision, session)) return undefined;
		this.#reviews ??= this.#readLog().filter((earlier) => isToolReview(earlier, session));
		const isThis = ({ time, callId }: Decision) => time === decision.time && callId === decision.callId;
		if (!this.#reviews.some(isThis)) this.#reviews.push(decision);
		const own = this.#reviews.filter(({ tool }) => tool === decision.tool);
		if (own.findIndex(isThis) !== REVIEWS_BEFORE_OFFER - 1 || toolsToOffer(own, session, pi).length === 0)
			return undefined;
		return `auto-mode: the classifier has allowed ${decision.tool} ${REVIEWS_BEFORE_OFFER} times. /auto-mode suggest offers a rule that skips this review.`;
	}

	/** A hint is not worth failing a call for. */
	#readLog(): Decision[] {
		try {
			return this.#log.read();
		} catch {
			return [];
		}
	}
}
