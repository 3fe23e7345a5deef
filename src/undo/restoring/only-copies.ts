import type { CallRecord, FileChange, Version } from "../types.ts";
import { statsOf, tickOf } from "../versions.ts";
import type { LeftAlone, Plan, Step } from "./plan.ts";

/** A file that is smaller than another by more than this is no archive of it. */
const BEST_COMPRESSION = 2_000;
export const ONLY_COPY = "it may be the only copy of something that undo can't bring back";

/**
 * Takes out of a plan the steps that would do half of a move: remove a thing from its new place, with nothing to put
 * in its old one. That may have been too large to keep, build output, a repository, or outside the workspace.
 */
export function sparingOnlyCopies({ steps, leftAlone }: Plan, calls: readonly CallRecord[]): Plan {
	const startedAt = calls.reduce((first, call) => Math.min(first, call.startedAt), Number.POSITIVE_INFINITY);
	const arrived = new Set(calls.flatMap(({ files }) => files.filter(isArrival).map(({ path }) => path)));
	const archives = new Set(calls.flatMap(possibleArchives));
	const originals = new Map(calls.toReversed().flatMap(({ files }) => files.map(({ path, before }) => [path, before])));
	for (const { path } of leftAlone) originals.delete(path);
	const broughtBack = new Set([...originals.values()].flatMap(marksOf));
	const isOnlyCopy = ({ path, before, after }: Step): boolean => {
		if (!arrived.has(path) || (before.kind === "folder" && after.kind === "folder")) return false;
		if (before.kind === "file" && before.id && broughtBack.has(before.id)) return false;
		if (archives.has(path)) return before.kind === "file";
		return !marksOf(before).some((mark) => broughtBack.has(mark)) && isOlderThan(startedAt, path);
	};
	const spared = new Set(steps.filter(isOnlyCopy));
	if (spared.size === 0) return { steps, leftAlone };
	const left = [...spared].map(({ path }): LeftAlone => ({ path, why: ONLY_COPY, cause: "changed" }));
	// What lay in their places is now not brought back either.
	return sparingOnlyCopies(
		{ steps: steps.filter((step) => !spared.has(step)), leftAlone: [...leftAlone, ...left] },
		calls,
	);
}

/** Whether something else lies at the path afterwards, and not the same thing changed. */
function isArrival({ before, after }: FileChange): boolean {
	const [old, now] = [inodeOf(before), inodeOf(after)];
	return now !== undefined && (before.kind !== after.kind || (old !== undefined && old !== now));
}

/** What a call created while it deleted a file that is not kept, as `gzip` and a move between disks do. */
function possibleArchives({ files }: CallRecord): string[] {
	let smallest = Number.POSITIVE_INFINITY;
	for (const { before, after } of files) {
		if (before.kind === "file" && before.lost && after.kind === "absent") smallest = Math.min(smallest, before.size);
	}
	const mayHoldIt = ({ before, after }: FileChange): boolean =>
		before.kind === "absent" && after.kind === "file" && after.size * BEST_COMPRESSION > smallest;
	return files.filter(mayHoldIt).map(({ path }) => path);
}

function inodeOf(version: Version): number | undefined {
	return "ino" in version ? version.ino : undefined;
}

/** What a thing is known by after a move. */
function marksOf(version: Version): (string | number)[] {
	return [inodeOf(version), version.kind === "file" ? version.id : undefined].filter((mark) => mark !== undefined);
}

function isOlderThan(time: number, path: string): boolean {
	const stats = statsOf(path);
	if (!stats || (stats.nlink > 1 && !stats.isDirectory())) return false;
	const { birthtimeMs, mtimeMs } = stats;
	// Elsewhere, unpacking a file with its old time sets its birth back too.
	const isTrue = birthtimeMs > 0 && (process.platform === "linux" || birthtimeMs !== mtimeMs);
	return isTrue && birthtimeMs + tickOf(birthtimeMs) < time;
}
