import { readFileSync, statSync } from "node:fs";
import { writtenTargets } from "../effects/written.ts";
import type { ExaminedCall } from "./calls.ts";
import type { Decision } from "./decision.ts";
import type { Session } from "./session.ts";
import { isDue, type UnseenEdit } from "./unseen-edits.ts";

const MAX_REPLACED_BYTES = 256_000;

/** Whether a call ran on no verdict of the classifier's and no word of the human's. */
export function skippedReview({ outcome, step, override }: Decision): boolean {
	return outcome === "allow" && override === undefined && !["stage-1", "stage-2", "approval"].includes(step);
}

/** Lists a call as unseen, with what it was found to have changed or else with what it says that it will. */
export function noteEdit(examined: ExaminedCall, session: Session, diffs?: UnseenEdit["diffs"]): UnseenEdit {
	const { id, call } = examined;
	session.commit({ type: "edit", id });
	return session.journal.unseenEdits.add({ id, call, places: session.places, replaced: replacedBy(examined), diffs });
}

/** Flagged edits stay listed: a later call may run them, so its review must still see them. */
export function noteRead(edits: readonly UnseenEdit[], session: Session, flagged?: true): void {
	const ids = edits.filter(isDue).map(({ id }) => id);
	if (ids.length > 0) session.commit({ type: "edits-read", ids, flagged });
	for (const edit of edits) edit.status = flagged ? "flagged" : "read";
	if (!flagged) session.journal.unseenEdits.remove(edits);
}

/** The new text alone would not show that a check is gone. */
function replacedBy({ call, effects }: ExaminedCall): string | undefined {
	const path = call.tool === "write" ? writtenTargets(effects)[0]?.real : undefined;
	try {
		const stats = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
		if (path === undefined || !stats?.isFile() || stats.size > MAX_REPLACED_BYTES) return undefined;
		return readFileSync(path, "utf8");
	} catch {
		return undefined;
	}
}
