import { dirname } from "node:path";
import { ancestorsOf } from "../../workspace/places.ts";
import { inSlices } from "../pace.ts";
import { isInGitFolder } from "../recording/tree.ts";
import type { FileChange, Version } from "../types.ts";
import { ABSENT, causeOf, idOf, isSame, readPlainFile, stampOf, statsOf, versionOf, whyLost } from "../versions.ts";

/** Changes that were made in one stretch of time. */
export interface Span {
	startedAt: number;
	endedAt: number;
	files: readonly FileChange[];
}

/** `before` is what lies there now, and `after` what is to. */
export interface Step extends FileChange {
	/** Of what lies there now. A step is dropped if that changes while the user thinks. */
	stamp: string;
}

export interface LeftAlone {
	path: string;
	why: string;
	/** `changed`: `--force` would take it. `failed`: another try may work. */
	cause: "changed" | "lost" | "failed";
}

export interface Plan {
	steps: Step[];
	leftAlone: LeftAlone[];
}

interface Course {
	wanted: Version;
	last: Version;
	since: number;
	/** Somebody else changed the file between two of the spans. */
	isBroken: boolean;
}

export const CHANGED_SINCE = "it has changed since";

/** What it takes to put each file back as it was before the spans, which are in the order of their ends. */
export async function planReversal(
	spans: readonly Span[],
	{ force, maxBytes }: { force: boolean; maxBytes: number },
): Promise<Plan> {
	const plan: Plan = { steps: [], leftAlone: [] };
	await inSlices(coursesOf(spans), ([path, { wanted, last, isBroken }]) => {
		const leave = (why: string, cause: LeftAlone["cause"]): void => void plan.leftAlone.push({ path, why, cause });
		const { now, stamp } = presentAt(path, maxBytes);
		if (isSame(now, wanted)) return;
		const lost = wanted.kind === "folder" && now.kind === "folder" ? undefined : whyLost(wanted);
		if (isInGitFolder(path)) leave("undo never writes to git's own folders", "lost");
		else if (lost) leave(`it was not kept: ${lost}`, "lost");
		else if (whyLost(now) && !isModeChange(now, wanted))
			leave(`what lies there now can't be kept: ${whyLost(now)}`, "lost");
		else if (!force && (isBroken || !isSame(now, last))) leave(CHANGED_SINCE, "changed");
		else plan.steps.push({ path, before: withRepoOf(last, now), after: wanted, stamp });
	});
	plan.steps.sort((a, b) => (a.path < b.path ? -1 : 1));
	return plan;
}

function coursesOf(spans: readonly Span[]): Map<string, Course> {
	const courses = new Map<string, Course>();
	for (const { startedAt, endedAt, files } of spans.toReversed()) {
		for (const { path, before, after } of files) {
			const course = courses.get(path);
			if (!course) courses.set(path, { wanted: before, last: after, since: startedAt, isBroken: false });
			// Of calls that ran at once, the one that started first saw the oldest state.
			else if (startedAt < course.since) {
				course.isBroken ||= endedAt <= course.since && !isSame(after, course.wanted);
				course.wanted = before;
				course.since = startedAt;
			}
		}
	}
	return courses;
}

/** The link or the file that stands where a folder above `path` should, if any. */
export function obstacleAbove(path: string): string | undefined {
	return ancestorsOf(dirname(path)).findLast((folder) => statsOf(folder)?.isDirectory() === false);
}

/** Taking away one name of a file with hard links changes its stamp, so the content has the last word. */
export function isAsPlanned({ path, before, stamp }: Step): boolean {
	if (stampOf(statsOf(path)) === stamp) return true;
	return isSame(presentAt(path, before.kind === "file" ? before.size : 0).now, before);
}

function presentAt(path: string, maxBytes: number): { now: Version; stamp: string } {
	try {
		const stats = obstacleAbove(path) ? undefined : statsOf(path);
		const now = stats ? versionOf(path, stats) : ABSENT;
		if (now.kind === "file" && now.size > maxBytes) now.lost = "it is too large for the undo store";
		else if (now.kind === "file") Object.assign(now, identify(path));
		return { now, stamp: stampOf(stats) };
	} catch (error) {
		return { now: { kind: "other", lost: causeOf(error) }, stamp: "" };
	}
}

function identify(path: string): { id: string } | { lost: string } {
	try {
		return { id: idOf(readPlainFile(path)) };
	} catch (error) {
		return { lost: causeOf(error) };
	}
}

function isModeChange(now: Version, wanted: Version): boolean {
	return now.kind === "file" && wanted.kind === "file" && now.size === wanted.size && now.mode !== wanted.mode;
}

/** What git holds need not be copied for `redo`. */
function withRepoOf(known: Version, now: Version): Version {
	if (now.kind !== "file" || !now.id) return now;
	return { ...now, stamp: undefined, repo: known.kind === "file" && known.id === now.id ? known.repo : undefined };
}
