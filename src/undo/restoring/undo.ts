import { shortPath } from "../../workspace/places.ts";
import { inSlices } from "../pace.ts";
import { preciseNow } from "../recording/record.ts";
import { heldByGit } from "../store/contents.ts";
import type { History, Past } from "../store/history.ts";
import { onDisk, type Store } from "../store/store.ts";
import { makeRoom } from "../store/sweep.ts";
import type { CallRecord, FileChange, UndoRecord } from "../types.ts";
import { causeOf, readPlainFile, storedIdOf, storedIdsOf } from "../versions.ts";
import { apply, removeDrafts } from "./apply.ts";
import { sparingOnlyCopies } from "./only-copies.ts";
import { CHANGED_SINCE, isAsPlanned, type Plan, planReversal, type Step } from "./plan.ts";

/** An undo or a redo that is worked out, and can be shown before it is carried out. */
export interface Reversal {
	calls: CallRecord[];
	plan: Plan;
	/** What the user should know of its limits. */
	notes?: string[];
	/** Gives what was really done. */
	carryOut(): Promise<Plan>;
}

export function isUndone({ number, endedAt }: CallRecord, { undos }: Past): boolean {
	// Numbers start again once a sweep has taken every call.
	return undos.some(({ state, calls, time }) => state === "done" && calls.includes(number) && time >= endedAt);
}

/** The calls with these numbers, or else those since the last message that led to changes. */
export function callsToUndo(past: Past, numbers: readonly number[], force: boolean): CallRecord[] {
	const last = past.undos.at(-1);
	const isLatest = last !== undefined && past.calls.every(({ endedAt }) => endedAt <= last.time);
	// `--force` after an undo that left files alone is about those files, not about the message before.
	const goesOn = isLatest && (last.state === "started" || (force && last.state === "done" && last.leftChanged));
	const wanted = numbers.length === 0 && goesOn ? last.calls : numbers;
	if (wanted.length > 0) return past.calls.filter(({ number }) => wanted.includes(number));
	const open = past.calls.filter((call) => !isUndone(call, past));
	const turn = open.findLast(({ files, refs }) => files.length + refs.length > 0)?.turn;
	return open.filter((call) => call.turn === turn);
}

export async function planUndo(calls: CallRecord[], force: boolean, history: History, store: Store): Promise<Reversal> {
	const whole = await planReversal(calls, { force, maxBytes: store.maxBytes / 2 });
	const plan = force ? whole : sparingOnlyCopies(whole, calls);
	distrustDropped(plan.steps, store);
	const numbers = calls.map(({ number }) => number);
	const carryOut = async (): Promise<Plan> => {
		const bytes = plan.steps
			.filter((step) => needsCopy(step, store))
			.map(({ before }) => (before.kind === "file" ? onDisk(before.size) : 0));
		await makeRoom(
			store,
			bytes.reduce((sum, size) => sum + size, 0),
			() => storedIdsOf(plan.steps),
		).catch(refuse);
		return store.locked(async () => {
			const kept = joined(plan, await keepForRedo(plan.steps, store).catch(refuse));
			const record = await announce(kept.steps, numbers, history).catch(refuse);
			const done = joined(kept, await apply(kept.steps, store));
			const failed = new Set(done.leftAlone.map(({ path }) => path));
			const causes = new Set(done.leftAlone.map(({ cause }) => cause));
			const files = record.files.filter(({ path }) => !failed.has(path));
			settle(
				{ ...record, files, state: causes.has("failed") ? "started" : "done", leftChanged: causes.has("changed") },
				history,
			);
			return done;
		});
	};
	return { calls, plan, carryOut };
}

/** `undefined` if there is no undo to take back. */
export async function planRedo(past: Past, history: History, store: Store): Promise<Reversal | undefined> {
	const undo = past.undos.findLast(({ state }) => state !== "redone");
	if (!undo) return undefined;
	const span = { startedAt: undo.time, endedAt: undo.time, files: undo.files };
	const plan = await planReversal([span], { force: false, maxBytes: Number.POSITIVE_INFINITY });
	// After a forced undo the store has the only copy of what the user wrote.
	for (const left of plan.leftAlone) {
		const [id] = undo.files.flatMap(({ path, before }) => (path === left.path ? storedIdOf(before) : []));
		if (id) left.why += `; what undo replaced is in ${shortPath(store.pathOf(`objects/${id}`), store.places)}`;
	}
	const carryOut = (): Promise<Plan> =>
		store.locked(async () => {
			removeDrafts(undo.files);
			const done = joined(plan, await apply(plan.steps, store));
			const isOver = done.leftAlone.every(({ cause }) => cause !== "failed");
			if (isOver) settle({ ...undo, state: "redone" }, history);
			return done;
		});
	return { calls: past.calls.filter(({ number }) => undo.calls.includes(number)), plan, carryOut };
}

/** What git held after the call and has dropped since must be copied for `redo` after all. */
function distrustDropped(steps: readonly Step[], store: Store): void {
	const leftToGit = steps.flatMap(({ before }) => (before.kind === "file" && before.repo ? [before] : []));
	const held = heldByGit(leftToGit, store.places);
	for (const version of leftToGit) if (!held.has(version)) version.repo = undefined;
}

/** Copies all that the steps replace. A file that is no longer as planned drops out. */
async function keepForRedo(steps: readonly Step[], store: Store): Promise<Plan> {
	const kept: Plan = { steps: [], leftAlone: [] };
	await inSlices(steps, (step) => {
		const [id] = storedIdOf(step.before);
		const isKept = !id || (isAsPlanned(step) && store.put(readPlainFile(step.path)) === id);
		if (isKept) kept.steps.push(step);
		else kept.leftAlone.push({ path: step.path, why: CHANGED_SINCE, cause: "changed" });
	});
	return kept;
}

/** Stores the undo before any file is touched. One that was cut short goes on under its own record. */
async function announce(steps: readonly Step[], calls: number[], history: History): Promise<UndoRecord> {
	const files: FileChange[] = steps.map(({ path, before, after }) => ({ path, before, after }));
	const unfinished = history.read().undos.at(-1);
	if (unfinished?.state !== "started" || unfinished.calls.join() !== calls.join()) {
		return history.add("undo", {
			version: 1,
			time: preciseNow(),
			calls,
			state: "started",
			files,
			leftChanged: false,
		} as const);
	}
	removeDrafts(unfinished.files);
	const merged = new Map([...unfinished.files, ...files].map((change) => [change.path, change]));
	const record = { ...unfinished, time: preciseNow(), files: [...merged.values()] };
	history.update(record);
	return record;
}

function needsCopy({ before }: Step, store: Store): boolean {
	return storedIdOf(before).some((id) => !store.has(id));
}

function joined(planned: Plan, done: Plan): Plan {
	return { steps: done.steps, leftAlone: [...planned.leftAlone, ...done.leftAlone] };
}

function settle(record: UndoRecord, history: History): void {
	try {
		history.update(record);
	} catch {
		// The files are in place. Run again, the command finds nothing left to do, and settles the record then.
	}
}

function refuse(error: unknown): never {
	throw new Error(`no file was touched. What undo would replace could not be kept for redo: ${causeOf(error)}.`);
}
