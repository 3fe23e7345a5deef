import { readFileSync, statSync } from "node:fs";
import { writtenTargets } from "../effects/written.ts";
import type { ExaminedCall } from "./calls.ts";
import type { Decision } from "./decision.ts";
import type { Session } from "./session.ts";
import type { UnseenEdit } from "./unseen-edits.ts";

const MAX_REPLACED_BYTES = 1_000_000;

/** Whether a call ran on no verdict of the classifier's and no word of the human's. */
export function skippedReview({ outcome, step, override }: Decision): boolean {
	return outcome === "allow" && override === undefined && !["stage-1", "stage-2", "approval"].includes(step);
}

/** Lists a call as unseen, with what it was found to have changed or else with what it says that it will. */
export function noteEdit(examined: ExaminedCall, session: Session, diffs?: UnseenEdit["diffs"]): UnseenEdit {
	const { id, call } = examined;
	session.commit({ type: "edit", id });
	return session.journal.unseenEdits.add({ id, call, places: session.places, removed: removedBy(examined), diffs });
}

/** `stayListed` is for flagged edits: a later call may run them, so its review must still see them. */
export function noteRead(edits: readonly UnseenEdit[], session: Session, stayListed = false): void {
	const ids = edits.filter(({ status }) => status !== "read").map(({ id }) => id);
	if (ids.length > 0) session.commit({ type: "edits-read", ids });
	for (const edit of edits) edit.status = "read";
	if (!stayListed) session.journal.unseenEdits.remove(edits);
}

/** The new text alone would not show that a check is gone. */
function removedBy({ call, effects }: ExaminedCall): string | undefined {
	const path = call.tool === "write" ? writtenTargets(effects)[0]?.real : undefined;
	try {
		const stats = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
		if (path === undefined || !stats?.isFile() || stats.size > MAX_REPLACED_BYTES) return undefined;
		return linesLost(readFileSync(path, "utf8"), String(call.input.content)).join("\n") || undefined;
	} catch {
		return undefined;
	}
}

/** Lines are counted, since a check may go from one place and stay in another. */
export function linesLost(oldText: string, newText: string): string[] {
	const left = new Map<string, number>();
	for (const line of newText.split("\n")) left.set(line, (left.get(line) ?? 0) + 1);
	return oldText.split("\n").filter((line) => {
		const count = left.get(line) ?? 0;
		left.set(line, count - 1);
		return count <= 0;
	});
}
