import { renameSync } from "node:fs";
import { dirname } from "node:path";
import { describe } from "../../bans/bans.ts";
import type { Before } from "../../sandbox/afterwards.ts";
import { openToOwner } from "../../sandbox/boundary/boundaries.ts";
import { exists } from "../../sandbox/boundary/boundary.ts";
import { policyOf, sessionFactsOf } from "../../session/compiled.ts";
import { boundariesOf } from "../../session/sandbox.ts";
import type { Session } from "../../session/session.ts";
import { undoOf } from "../../session/undo.ts";
import { clipList } from "../../text/clip.ts";
import { printableLine } from "../../text/printable.ts";
import { messageOf } from "../../text/wording.ts";
import { lostWork } from "../../undo/lost-work.ts";
import { obstacleAbove } from "../../undo/restoring/plan.ts";
import type { CallRecord } from "../../undo/types.ts";
import { isWithin, realOf, shortPath } from "../../workspace/places.ts";

const MAX_NAMED = 5;
const NAME_CHARS = 120;

/** A path that a call outside was allowed to write. */
export interface Allowed {
	target: string;
	withContent: boolean;
}

export interface Ended {
	before: Before;
	/** What calls beside it were allowed to change. */
	allowed: readonly Allowed[];
}

/** Takes away the new files that something would load unasked. Gives a sentence for each thing that it did. */
export async function setAsidePlanted(
	{ before, allowed }: Ended,
	session: Session,
	stillRunning: Iterable<Ended>,
): Promise<string[]> {
	const boundaries = boundariesOf(session);
	const { finds, isComplete } = boundaries.findInWritable();
	const isOwn = (path: string): boolean =>
		!allowed.some(
			({ target, withContent }) =>
				path === target || (withContent && isWithin(path, target)) || (isWithin(target, path) && realOf(path) === path),
		);
	boundaries.noteOwnSecrets(before.newSecrets(finds).filter(isOwn));
	const found = before.planted(finds, isOwn);
	// A checkout beside the call brings files too, and contained code can't make git vouch for one.
	const tracked = found.filter((path) => session.tracked.has(path));
	const edited = policyOf(session).git.uncommitted(tracked);
	const planted = found.filter((path) => !tracked.includes(path) || edited.includes(path));
	const unchecked = isComplete
		? []
		: ["Contained code left too many folders to check for files that are loaded unasked."];
	if (planted.length === 0) return unchecked;

	for (const other of stillRunning) other.before.noteTakenAway(planted);
	for (const path of planted) openToOwner(dirname(path));
	const record = await undoOf(session)
		.setAside(planted, "set aside what contained code made")
		.catch(() => undefined);
	const moved = planted.filter((path) => !exists(path));
	const made = (paths: readonly string[]): string =>
		`Contained code made ${namesOf(paths, session)}, which an agent, an editor or git would load unasked, or a rule forbids.`;
	const way = record ? `: /auto-mode undo ${record.number} brings it back` : "";
	return [
		...(moved.length > 0 ? [`${made(moved)} It was moved into the undo store${way}.`] : []),
		...planted.filter((path) => !moved.includes(path)).map((path) => `${made([path])} ${disarm(path)}`),
		...unchecked,
	];
}

/** Says where contained code removed the user's uncommitted work, or touched what the user ruled out. */
export function reportLosses(record: CallRecord | undefined, session: Session): string[] {
	if (!record) return [];
	const { bans } = policyOf(session);
	const { prohibitions } = sessionFactsOf(session);
	const lost = lostWork(record, session.places).filter((path) => !session.createdByAgent.has(path));
	const banned = record.files.flatMap(({ path, before, after }) => {
		const change = before.kind === "absent" ? "create" : after.kind === "absent" ? "delete" : "edit";
		const ban = after.kind === "folder" ? undefined : bans.againstChange(prohibitions, path, change);
		return ban ? { path, ban } : [];
	});
	const way = `/auto-mode undo ${record.number} takes the call back.`;
	const paths = banned.map(({ path }) => path);
	return [
		...(lost.length > 0
			? [`Contained code removed or emptied uncommitted work: ${namesOf(lost, session)}. ${way}`]
			: []),
		...(banned[0]
			? [`Contained code changed ${namesOf(paths, session)} in spite of a ban. ${describe(banned[0].ban)} ${way}`]
			: []),
	];
}

/** For what the store can't take. Under another name, nothing loads it. */
function disarm(path: string): string {
	const suffix = `.set-aside-${Date.now()}`;
	try {
		if (obstacleAbove(path)) throw new Error("a folder above it has become a link");
		renameSync(path, path + suffix);
		return `The undo store could not take it, so its name now ends in ${suffix}.`;
	} catch (error) {
		return `It could not be moved (${messageOf(error)}), and is still there.`;
	}
}

function namesOf(paths: readonly string[], { places }: Session): string {
	const names = paths.map((path) => JSON.stringify(printableLine(shortPath(path, places), NAME_CHARS)));
	return clipList(names, MAX_NAMED).join(", ");
}
