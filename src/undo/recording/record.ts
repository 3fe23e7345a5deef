import type { CallRecord, FileChange, Gap, RefMove, RunningCall } from "../types.ts";
import { isLeftOut, isSame, whyLost } from "../versions.ts";

export type CallFields = Pick<RunningCall, "version" | "callId" | "label" | "turn" | "bySubagent" | "startedAt">;

interface Findings {
	changes: readonly FileChange[];
	refs: readonly RefMove[];
	/** What the call may have changed unseen. */
	gaps: readonly Gap[];
	/** The calls that ended while this one ran: siblings, nested calls and a subagent's. */
	others: readonly CallRecord[];
}

/** A record of what is the call's own among the findings, or `undefined` if nothing is. */
export function recordOf(
	{ version, callId, label, turn, bySubagent, startedAt }: CallFields,
	{ changes, refs, gaps, others }: Findings,
): Omit<CallRecord, "number"> | undefined {
	const theirs = new Map<string, FileChange>();
	for (const change of others.flatMap(({ files }) => files)) {
		theirs.set(change.path, { ...change, before: theirs.get(change.path)?.before ?? change.before });
	}
	const isOwn = ({ path, before, after }: FileChange): boolean => {
		const other = theirs.get(path);
		return !other || !isSame(other.before, before) || !isSame(other.after, after);
	};
	const own = [...new Map(changes.map((change) => [change.path, change])).values()].filter(isOwn);
	const isBuildOutput = ({ before, after }: FileChange): boolean =>
		isLeftOut(before) || (isLeftOut(after) && before.kind === "absent");
	const files = own.filter((change) => !isBuildOutput(change)).sort((a, b) => (a.path < b.path ? -1 : 1));
	const lost = files.flatMap(({ path, before }) => {
		const why = whyLost(before);
		return why ? [{ path, why }] : [];
	});
	const found = {
		files,
		refs: refs.filter(({ command }) => !others.some((other) => other.refs.some((move) => move.command === command))),
		gaps: [...gaps, ...lost],
		leftOut: own.filter(({ before, after }) => isLeftOut(before) && after.kind !== "folder").map(({ path }) => path),
	};
	if (Object.values(found).every((list) => list.length === 0)) return undefined;
	return { version, callId, label, turn, bySubagent, startedAt, endedAt: preciseNow(), ...found };
}

/** Calls follow each other within a millisecond. */
let lastTime = 0;
export function preciseNow(): number {
	lastTime = Math.max(Date.now(), lastTime + 0.001);
	return lastTime;
}
