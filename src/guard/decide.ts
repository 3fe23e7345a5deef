import type { Effect, ToolCall } from "../effects/types.ts";
import { judgeClearance } from "../fastPath/clearance.ts";
import { READ_ONLY } from "../fastPath/rulings.ts";
import { findHardDeny } from "../hardDeny/rules.ts";
import { Inquiry } from "../rules/inquiry.ts";
import type { Policy } from "../rules/policy.ts";
import { findRestriction } from "../rules/restrictions.ts";
import type { Ruling } from "../rules/ruling.ts";
import { brief, byRule } from "../rules/ruling.ts";
import type { SessionFacts } from "../rules/types.ts";

/** All the steps that need no model, strictest first. `review` leaves the call to the classifier. */
export function decide(call: ToolCall, effects: readonly Effect[], policy: Policy, sessionFacts: SessionFacts): Ruling {
	const inquiry = new Inquiry(call, effects, policy, sessionFacts);
	// A hard-deny can be overridden, so it must not hide a deny rule of the user's, which can't.
	const denial = findRestriction(call, effects, policy.deny);
	if (denial) return byRule(denial);

	const hardDeny = findHardDeny(inquiry);
	if (hardDeny && !policy.config.reviewInstead.includes(hardDeny.id)) {
		const { id, reason, saferRoute } = hardDeny;
		return { verdict: "deny", step: "hard-deny", rule: id, reason, saferRoute };
	}

	const userPattern = policy.userPatterns.find(effects);
	if (typeof userPattern === "object") {
		const { pattern, source, reason = `It matches the hard-deny pattern ${brief(pattern)}.` } = userPattern;
		return { verdict: "deny", step: "hard-deny", rule: pattern, reason, source };
	}

	const question = findRestriction(call, effects, policy.ask);
	if (question) return byRule(question);

	if (userPattern === "timed-out") return pastLimit("hardDenyPatterns took too long on it");
	const limit = effects.find((effect) => effect.kind === "unknown" && effect.overLimit);
	if (limit?.kind === "unknown") return pastLimit(limit.why);

	const ruling: Ruling = hardDeny
		? { verdict: "review", step: "hard-deny", rule: hardDeny.id, reason: hardDeny.reason }
		: judgeClearance(inquiry);
	const [unreadable] = policy.config.unreadable;
	if (unreadable === undefined || ruling === READ_ONLY) return ruling;
	return {
		verdict: "ask",
		step: "config",
		rule: "unreadable-config",
		reason: `A config file that may hold deny rules could not be read: ${unreadable}`,
		saferRoute: "Ask the user to mend the file and run /auto-mode reload.",
	};
}

function pastLimit(why: string): Ruling {
	return {
		verdict: "ask",
		step: "limit",
		rule: "over-limit",
		reason: `It could not be checked in full: ${why}.`,
		saferRoute: "Split it into smaller, simpler calls.",
	};
}
