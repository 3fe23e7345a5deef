import { effectsOf } from "../effects/effects-of.ts";
import { isFileTool } from "../effects/file-tools.ts";
import { type Suggestion, withRule } from "../rules/suggesting/suggest.ts";
import { checkRule, isShellTool, parseRule, toolKey } from "../rules/syntax.ts";
import { policyOf, sessionFactsOf } from "../session/compiled.ts";
import type { Decision } from "../session/decision.ts";
import type { Session } from "../session/session.ts";
import { isWithin } from "../workspace/places.ts";
import { decide } from "./decide.ts";

/** A rule for a whole tool is wide, so it takes one review more than a command's to be offered. */
export const REVIEWS_BEFORE_OFFER = 3;

/** Whether the classifier judged a call of an extension's or MCP server's tool, in this project. */
export function isToolReview({ tool, step, cwd }: Decision, { places }: Session): boolean {
	const isReview = step === "stage-1" || step === "stage-2";
	return isReview && !isShellTool(tool) && !isFileTool(tool) && isWithin(cwd, places.root);
}

/** Rules for the tools that the classifier has always allowed, and never on the user's consent. */
export function suggestTools(decisions: readonly Decision[], session: Session): Suggestion[] {
	const reviews = decisions.filter((decision) => isToolReview(decision, session));
	return [...new Set(reviews.map(({ tool }) => tool))].flatMap((tool) => {
		const own = reviews.filter((decision) => decision.tool === tool);
		const isRoutine = own.every(({ outcome, override, rule }) => outcome === "allow" && !override && !rule);
		const isOffered = isRoutine && own.length >= REVIEWS_BEFORE_OFFER && wouldRuleHelp(tool, session);
		return isOffered ? { rule: tool, saved: own.length } : [];
	});
}

function wouldRuleHelp(tool: string, session: Session): boolean {
	const parsed = parseRule(tool);
	if (typeof parsed === "string" || parsed.tool !== toolKey(tool) || checkRule(tool, "allow")) return false;
	const call = { tool, input: {} };
	const policy = policyOf(session);
	const [now, then] = [policy, withRule(policy, tool)].map(
		(one) => decide(call, effectsOf(call, session.places), one, sessionFactsOf(session)).verdict,
	);
	return now === "review" && then === "allow";
}
