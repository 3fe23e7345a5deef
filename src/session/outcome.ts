import { type Examined, writtenTargets } from "../examine.ts";
import { fingerprintOf } from "./approvals.ts";
import { blockMessage, outcomeToldBy } from "./block-message.ts";
import { actionOf, type Decision, type Finding, forRecord, isFinal, lacksVerdict } from "./decision.ts";
import { allowsCall, type OverrideAnswer } from "./override.ts";
import type { Session } from "./session.ts";

export interface Outcome {
	examined: Examined;
	decision: Decision;
	/** What the agent is told. Present when the call is blocked. */
	blockMessage?: string;
}

/** Turns the guard's finding and the human's answer into a decision, and brings the session up to date with it. */
export function settle(
	examined: Examined,
	finding: Finding,
	{ hasHuman, answer }: { hasHuman: boolean; answer: OverrideAnswer | undefined },
	session: Session,
): Outcome {
	const isOverridden = answer !== undefined && allowsCall(answer);
	const isAllowed = finding.verdict === "allow" || isOverridden;
	// A proof's wording is fixed, and quotes nothing.
	const isProved = finding.step === "fast-path" && finding.verdict === "allow";
	const recorded = isProved ? (text: string) => text : forRecord;
	const decision: Decision = {
		version: 1,
		time: new Date().toISOString(),
		session: session.id,
		cwd: session.places.cwd,
		callId: examined.id,
		tool: examined.call.tool,
		action: forRecord(actionOf(examined.call)),
		outcome: isAllowed ? "allow" : "block",
		step: finding.step,
		rule: finding.rule && recorded(finding.rule),
		reason: recorded(finding.reason),
		override: answer?.choice,
		classifier: finding.classifier,
	};

	const isApproved = isOverridden || finding.step === "approval";
	const message = isAllowed ? undefined : blockMessage(finding, answer);
	const outcome = isApproved ? "approved" : outcomeToldBy(message ?? "");
	const reviewed = finding.classifier !== undefined;
	session.journal.addCall({ call: examined.call, outcome, reviewed }, session.config.settings.maxTranscriptLines);
	const sibling = session.batch.get(examined.id);
	if (sibling) sibling.checked = true;
	const hasVerdict = finding.step === "stage-1" || finding.step === "stage-2";
	if (isApproved || hasVerdict) session.denials.missedVerdicts = 0;

	if (isAllowed) {
		const skippedReview = !isApproved && !hasVerdict;
		if (skippedReview && writtenTargets(examined.effects).length > 0) session.journal.addUnseenEdit(examined.call);
		// Only the human ends a pause. Where nobody can be asked, there is none.
		if (!(hasHuman && session.limitReached)) endStreak(session);
		return { examined, decision };
	}
	const wasInterrupted = finding.step === "interrupted" || (answer?.choice === "unanswered" && answer.why === "abort");
	if (!wasInterrupted) noteBlocked(examined, finding, decision, session);
	if (answer?.choice === "block" && answer.note) session.commit({ type: "note", text: answer.note });
	return { examined, decision, blockMessage: message };
}

function endStreak(session: Session): void {
	const { consecutive, total } = session.denials.counts;
	if (consecutive > 0) session.commit({ type: "counts", counts: { consecutive: 0, total } });
}

function noteBlocked(examined: Examined, finding: Finding, decision: Decision, session: Session): void {
	const { consecutive, total } = session.denials.counts;
	const isDenial = !lacksVerdict(finding.step);
	if (!isDenial) session.denials.missedVerdicts += 1;
	session.commit({
		type: "block",
		decision,
		counts: isDenial ? { consecutive: consecutive + 1, total: total + 1 } : undefined,
		fingerprint: isFinal(finding) ? undefined : fingerprintOf(examined, session),
	});
}
