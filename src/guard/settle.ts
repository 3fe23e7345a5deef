import { writtenTargets } from "../effects/written.ts";
import { isFinal, lacksVerdict, type Ruling } from "../rules/ruling.ts";
import type { ExaminedCall } from "../session/calls.ts";
import { actionOf, type Decision, forRecord } from "../session/decision.ts";
import { noteEdit, noteRead, skippedReview } from "../session/edit-notes.ts";
import type { Session } from "../session/session.ts";
import type { UnseenEdit } from "../session/unseen-edits.ts";
import { fingerprintOf } from "./approvals.ts";
import { blockMessage, outcomeToldBy } from "./block-message.ts";
import { allowsCall, type OverrideAnswer } from "./override.ts";

export interface DecidedCall extends ExaminedCall {
	decision: Decision;
	/** Present when it skipped review, and names files that it changes. */
	unseen?: UnseenEdit;
	/** What the agent is told. Present when the call is blocked. */
	blockMessage?: string;
}

/** Turns the guard's ruling and the human's answer into a decision, and brings the session up to date with it. */
export function settle(
	examined: ExaminedCall,
	ruling: Ruling,
	{ hasHuman, answer }: { hasHuman: boolean; answer: OverrideAnswer | undefined },
	session: Session,
): DecidedCall {
	const isOverridden = answer !== undefined && allowsCall(answer);
	const isAllowed = ruling.verdict === "allow" || isOverridden;
	// A proof's wording is fixed, and quotes nothing.
	const isProved = ruling.step === "fast-path" && ruling.verdict === "allow";
	const recorded = isProved ? (text: string) => text : forRecord;
	const decision: Decision = {
		version: 1,
		time: new Date().toISOString(),
		session: session.id,
		cwd: session.places.cwd,
		child: session.child?.name,
		callId: examined.id,
		tool: examined.call.tool,
		action: forRecord(actionOf(examined.call)),
		outcome: isAllowed ? "allow" : "block",
		step: ruling.step,
		rule: ruling.rule && recorded(ruling.rule),
		reason: recorded(ruling.reason),
		override: answer?.choice,
		classifier: ruling.classifier,
	};

	const isApproved = isOverridden || ruling.step === "approval";
	const message = isAllowed ? undefined : blockMessage(ruling, answer);
	const outcome = isApproved ? "approved" : outcomeToldBy(message ?? "");
	const reviewed = ruling.classifier !== undefined;
	session.journal.addCall({ call: examined.call, outcome, reviewed }, session.config.settings.maxTranscriptLines);
	const sibling = session.batch.get(examined.id);
	if (sibling) sibling.checked = true;
	const hasVerdict = ruling.step === "stage-1" || ruling.step === "stage-2";
	if (isApproved || hasVerdict) session.denials.missedVerdicts = 0;

	if (isAllowed) {
		const isUnseen = skippedReview(decision) && writtenTargets(examined.effects).length > 0;
		liftBlocks(examined, decision, session);
		// Only the human ends a pause. Where nobody can be asked, there is none.
		if (!(hasHuman && session.limitReached)) endStreak(session);
		return { ...examined, decision, unseen: isUnseen ? noteEdit(examined, session) : undefined };
	}
	const wasInterrupted = ruling.step === "interrupted" || (answer?.choice === "unanswered" && answer.why === "abort");
	if (!wasInterrupted) noteBlocked(examined, ruling, decision, hasHuman, session);
	if (answer?.choice === "block" && answer.note) session.commit({ type: "note", text: answer.note });
	return { ...examined, decision, blockMessage: message };
}

/** Takes back an allowed call that will not run as it was judged. `streak` is the run of denials that it ended. */
export function unsettle({ call, decision, unseen }: DecidedCall, streak: number, session: Session): void {
	session.journal.withdrawCall(call);
	if (unseen) noteRead([unseen], session);
	const { consecutive, total } = session.denials.counts;
	if (consecutive < streak && !decision.override)
		session.commit({ type: "counts", counts: { consecutive: streak, total } });
}

/** A command is the same if its text is. Of an edit the decision keeps just the path, so the fingerprint must tell. */
function liftBlocks(examined: ExaminedCall, { tool, action }: Decision, session: Session): void {
	const alike = session.denials.standing.filter(({ decision }) => decision.tool === tool && decision.action === action);
	if (alike.length === 0) return;
	const own = tool === "bash" ? undefined : fingerprintOf(examined, session);
	const blocks = alike.filter(({ fingerprint }) => !own || !fingerprint || fingerprint === own);
	if (blocks.length > 0) session.commit({ type: "lifted", blocks: blocks.map(({ number }) => number) });
}

function endStreak(session: Session): void {
	const { consecutive, total } = session.denials.counts;
	if (consecutive > 0) session.commit({ type: "counts", counts: { consecutive: 0, total } });
}

function noteBlocked(
	examined: ExaminedCall,
	ruling: Ruling,
	decision: Decision,
	hasHuman: boolean,
	session: Session,
): void {
	const { consecutive, total } = session.denials.counts;
	// With nobody present, only a limit stops an agent that keeps trying to write.
	const isDenial = !lacksVerdict(ruling.step) && !(ruling.step === "read-only" && hasHuman);
	if (lacksVerdict(ruling.step)) session.denials.missedVerdicts += 1;
	session.commit({
		type: "block",
		decision,
		counts: isDenial ? { consecutive: consecutive + 1, total: total + 1 } : undefined,
		fingerprint: isFinal(ruling) ? undefined : fingerprintOf(examined, session),
	});
}
