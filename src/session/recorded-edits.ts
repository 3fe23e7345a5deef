import { diffsOf } from "../undo/diff.ts";
import type { CallRecord } from "../undo/types.ts";
import type { ExaminedCall } from "./calls.ts";
import { noteEdit, noteRead } from "./edit-notes.ts";
import type { Session } from "./session.ts";
import { undoOf } from "./undo.ts";
import type { UnseenEdit } from "./unseen-edits.ts";

const MAX_COMPARED_FILES = 1_000;
const FILE_TOOLS = ["write", "edit"];

/** Adds what undo recorded of a call that skipped review. `unseen` is what was noted of it before it ran. */
export function noteRecord(
	examined: ExaminedCall,
	unseen: UnseenEdit | undefined,
	record: CallRecord,
	session: Session,
): void {
	if (unseen) unseen.undoNumber = record.number;
	if (FILE_TOOLS.includes(examined.call.tool) || onlyMovesThroughHistory(examined, record)) return;
	const diffs = diffsIn(record, session);
	if (diffs.length === 0) return;
	if (unseen?.status === "unread") noteRead([unseen], session);
	noteEdit(examined, session, diffs).undoNumber = record.number;
}

/** Gives edits from before a resume their numbers and diffs back. */
export function recallRecords(edits: readonly UnseenEdit[], session: Session): void {
	const restored = edits.filter(({ isRestored }) => isRestored);
	if (restored.length === 0 || !session.config.undo.enabled) return;
	const { calls } = undoOf(session).history.read();
	for (const edit of restored) {
		const record = calls.findLast(({ callId }) => callId === edit.id);
		edit.undoNumber = record?.number;
		if (record && !FILE_TOOLS.includes(edit.call.tool)) edit.diffs = diffsIn(record, session);
	}
}

/** What a checkout or a pull brings is not the agent's writing. */
function onlyMovesThroughHistory({ effects }: ExaminedCall, { refs }: CallRecord): boolean {
	const isGitOrKnown = effects.every(
		(effect) =>
			effect.kind !== "unknown" && (effect.kind !== "run" || effect.reach === "listed" || effect.program === "git"),
	);
	return refs.length > 0 && isGitOrKnown;
}

function diffsIn({ files }: CallRecord, session: Session): NonNullable<UnseenEdit["diffs"]> {
	const diffs = diffsOf(files.slice(0, MAX_COMPARED_FILES), undoOf(session).store);
	const rest = files.length - MAX_COMPARED_FILES;
	return rest > 0 ? [...diffs, { path: session.places.root, diff: `[${rest} more files, not shown]` }] : diffs;
}
