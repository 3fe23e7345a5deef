import { type ClassifierAccess, classify } from "./classifier/classify.ts";
import { type Examined, examine, type PendingCall } from "./examine.ts";
import { takeApproval } from "./session/approvals.ts";
import { askHuman, type Human } from "./session/ask-human.ts";
import { type Finding, INTERRUPTED, internalError, isFinal } from "./session/decision.ts";
import { type Outcome, settle } from "./session/outcome.ts";
import type { Session } from "./session/session.ts";

export interface Surroundings extends ClassifierAccess {
	/** Absent where nobody can be asked. */
	human?: Human;
	/** Wraps the wait for the classifier, so that it can be shown. */
	whileChecking(review: Promise<Finding>): Promise<Finding>;
}

/** The whole pipeline: rules, then the classifier, then the human. */
export async function guard(pending: PendingCall, session: Session, around: Surroundings): Promise<Outcome> {
	const examined = examine(pending, session);
	const finding = await judge(examined, session, around).catch(internalError);
	const mayAsk = finding.verdict !== "allow" && !isFinal(finding) && finding.step !== "interrupted";
	const answer = mayAsk && around.human ? await askHuman(examined, finding, session, around.human) : undefined;
	if (answer === "outdated") return guard(pending, session, around);
	return settle(examined, finding, { hasHuman: around.human !== undefined, answer }, session);
}

async function judge(examined: Examined, session: Session, around: Surroundings): Promise<Finding> {
	// One host still starts the approved siblings of an interrupted call.
	if (around.signal?.aborted) return INTERRUPTED;

	const { verdict, ...grounds } = examined.ruling;
	if (verdict === "allow" || isFinal(examined.ruling))
		return { ...grounds, verdict: verdict === "allow" ? "allow" : "deny" };

	const approval = takeApproval(examined, session);
	if (approval) return approval;
	if (verdict !== "review") return { ...grounds, verdict };

	const limit = around.human && session.limitReached;
	if (limit) return { verdict: "ask", step: "paused", reason: `Auto mode is paused: ${limit}.` };

	return around.whileChecking(classify(examined, session, around));
}
