import type { History } from "../store/history.ts";
import type { FileChange, Gap, Snapshot } from "../types.ts";
import { causeOf, statsOf } from "../versions.ts";
import type { Keeper } from "./keeper.ts";
import { recordOf } from "./record.ts";
import { movesBetween } from "./refs.ts";
import { cutOffCalls } from "./running.ts";
import { type Surroundings, Survey } from "./survey.ts";

/** Records what was changed by the calls during which a pi was killed. */
export async function recover(history: History, surroundings: Surroundings, keeper: Keeper): Promise<void> {
	const { store, refs } = surroundings;
	for (const [name, { call, endedBy }] of cutOffCalls(store, history.name)) {
		const gaps: Gap[] = [];
		const watched = call.snapshots.flatMap((snapshot: Snapshot) => {
			try {
				const survey = new Survey(snapshot, surroundings, snapshot);
				return [{ survey, watch: survey.watch() }];
			} catch (error) {
				gaps.push({ path: snapshot.root, why: `the list of its files is lost: ${causeOf(error)}` });
				return [];
			}
		});
		const surveys = watched.map(({ survey }) => survey);
		for (const survey of surveys) survey.look();
		await keeper.keep({ surveys, gaps, mayRelyOnGit: true });
		const changes = watched
			.flatMap(({ survey, watch }) => survey.unwatch(watch))
			.flatMap((change) => asOf(endedBy, change));
		const others = history.read().calls.filter(({ endedAt }) => endedAt > call.startedAt);
		const record = recordOf(call, { changes, refs: movesBetween(call.refs, refs.now()), gaps, others });
		if (record) history.add("call", { ...record, endedAt: Math.min(endedBy, record.endedAt), wasCutOff: true });
		store.remove(name);
	}
}

/** A file that appeared later is not the call's. One that changed later counts as changed since. */
function asOf(time: number, change: FileChange): FileChange[] {
	const { path, before, after } = change;
	const stats = after.kind === "absent" || after.kind === "other" ? undefined : statsOf(path);
	if (!stats || (stats.isDirectory() ? stats.birthtimeMs : stats.ctimeMs) <= time) return [change];
	return before.kind === "absent"
		? []
		: [{ path, before, after: { kind: "other", lost: "pi ended before it was seen" } }];
}
