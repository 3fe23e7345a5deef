import { type ClassifierAccess, classify } from "../classifier/classify.ts";
import { readingsDone, startReadings } from "../classifier/readings/messages.ts";
import { INTERRUPTED, internalError, isFinal, type Ruling } from "../rules/ruling.ts";
import type { ExaminedCall, PendingCall } from "../session/calls.ts";
import type { Session } from "../session/session.ts";
import { takeApproval } from "./approvals.ts";
import { askHuman, type Human } from "./ask-human.ts";
import { examine } from "./examine.ts";
import { leftToHuman, onlyReads } from "./level.ts";
import { type DecidedCall, settle } from "./settle.ts";
import { requireUndoable, withUnkept } from "./undoable.ts";

export interface GuardAccess extends ClassifierAccess {
	/** Absent where nobody can be asked. */
	human?: Human;
	/** Allows a call to run in the sandbox, if it fits and will really be wrapped. Absent where no call runs. */
	contain?(examined: ExaminedCall): Promise<Ruling | undefined>;
	/** Wraps the wait for the classifier, so that it can be shown. */
	whileChecking<Result>(review: Promise<Result>): Promise<Result>;
}

/** The whole pipeline: rules, then the sandbox, then the classifier, then the human. */
export async function guard(pending: PendingCall, session: Session, access: GuardAccess): Promise<DecidedCall> {
	const { level } = session;
	startReadings(session, access);
	let examined = examine(pending, session);
	if (waitsForReading(examined, session)) {
		await access.whileChecking(readingsDone(session, access.signal));
		examined = examine(pending, session);
	}
	examined = await requireUndoable(examined, session);
	const ruling = await judge(examined, session, access).catch(internalError);
	// The user may have changed the level while the classifier was at work.
	if (session.level !== level) return guard(pending, session, access);
	const mayAsk = ruling.verdict !== "allow" && !isFinal(ruling) && ruling.step !== "interrupted";
	const answer = mayAsk && access.human ? await askHuman(examined, ruling, session, access.human) : undefined;
	if (answer === "outdated") return guard(pending, session, access);
	return settle(examined, ruling, { hasHuman: access.human !== undefined, answer }, session);
}

/** A reading may yet forbid it. */
function waitsForReading({ effects, ruling }: ExaminedCall, { journal }: Session): boolean {
	return journal.readings.open.size > 0 && ruling.verdict !== "deny" && !effects.every(onlyReads);
}

async function judge(examined: ExaminedCall, session: Session, access: GuardAccess): Promise<Ruling> {
	// One host still starts the approved siblings of an interrupted call.
	if (access.signal?.aborted) return INTERRUPTED;

	const { ruling } = examined;
	if (ruling.verdict === "allow" || isFinal(ruling)) return ruling;

	const approval = takeApproval(examined, session);
	if (approval) return approval;
	if (ruling.verdict !== "review") return ruling;

	const limit = access.human && session.limitReached;
	const contained = limit ? undefined : await access.contain?.(examined);
	if (contained) return contained;

	if (session.level !== "auto") return leftToHuman(ruling);
	if (limit) return { verdict: "ask", step: "paused", reason: `Auto mode is paused: ${limit}.` };

	return access.whileChecking(classify(await withUnkept(examined, session), session, access));
}
