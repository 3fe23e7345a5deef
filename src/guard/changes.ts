import type { ClassifierAccess } from "../classifier/classify.ts";
import { type Change, type ChangesVerdict, outgrowsBound, readChanges } from "../classifier/readings/changes.ts";
import { type Decision, forRecord } from "../session/decision.ts";
import { noteRead } from "../session/edit-notes.ts";
import type { Flag } from "../session/flags.ts";
import { recallRecords } from "../session/recorded-edits.ts";
import type { Session } from "../session/session.ts";
import type { UnseenEdit } from "../session/unseen-edits.ts";
import { clipList } from "../text/clip.ts";

const MAX_NAMED_FILES = 5;

interface Flagged {
	flag: Flag;
	edits: readonly UnseenEdit[];
}

export type Moment = "working" | "stopped" | "closing";

/** The edits to read now: all that are left once the agent has stopped, and before that only when they pile up. */
export function editsDue(session: Session, moment: Moment): UnseenEdit[] {
	if (!session.asksModels || !session.config.settings.reviewChanges) return [];
	const due = session.journal.unseenEdits.all.filter(
		({ status }) => status === "unread" || (moment === "stopped" && status === "unanswered"),
	);
	return moment !== "working" || outgrowsBound(due) ? due : [];
}

/** Has the edits read, and brings the session up to date. `unanswered` is a part that got no verdict. */
export async function judgeChanges(
	edits: readonly UnseenEdit[],
	session: Session,
	access: ClassifierAccess,
): Promise<{ flagged: Flagged[]; unanswered?: ChangesVerdict }> {
	for (const edit of edits) edit.status = "reading";
	try {
		recallRecords(edits, session);
		const verdicts = await readChanges(edits, session, access);
		if (access.signal?.aborted) return { flagged: [] };
		const unanswered = verdicts.filter(({ ruling }) => ruling.step === "no-verdict");
		const flagged = verdicts.filter(({ ruling }) => ruling.verdict === "deny").map((one) => flagOf(one, session));
		const left = new Set(unanswered.flatMap(({ changes }) => changes.map(({ of }) => of)));
		for (const one of flagged) {
			noteRead(one.edits, session, true);
			countAsDenial(one.flag, session);
		}
		noteRead(
			edits.filter((edit) => !left.has(edit) && edit.status !== "flagged"),
			session,
		);
		return { flagged, unanswered: unanswered[0] };
	} finally {
		for (const edit of edits) if (edit.status === "reading") edit.status = "unanswered";
	}
}

export function countAsDenial({ decision }: Flag, session: Session): void {
	const { consecutive, total } = session.denials.counts;
	session.commit({ type: "block", decision, counts: { consecutive: consecutive + 1, total: total + 1 } });
}

export function filesOf(changes: readonly Change[]): string {
	return clipList([...new Set(changes.map(({ edit }) => edit))], MAX_NAMED_FILES).join(", ");
}

function flagOf({ ruling, changes }: ChangesVerdict, session: Session): Flagged {
	const edits = [...new Set(changes.map(({ of }) => of))];
	const decision: Decision = {
		version: 1,
		time: new Date().toISOString(),
		session: session.id,
		cwd: session.places.cwd,
		callId: edits[0]?.id ?? "",
		tool: "edit",
		action: forRecord(filesOf(changes)),
		outcome: "block",
		step: "changes",
		rule: ruling.rule && forRecord(ruling.rule),
		reason: forRecord(ruling.reason),
	};
	const undoNumbers = [...new Set(edits.flatMap(({ undoNumber }) => undoNumber ?? []))];
	const shown = changes.map(({ edit, change }) => ({ edit, change }));
	return { flag: { version: 1, decision, changes: shown, undoNumbers }, edits };
}
