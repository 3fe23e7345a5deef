import {
	chmodSync,
	lchownSync,
	mkdirSync,
	renameSync,
	rmdirSync,
	rmSync,
	symlinkSync,
	unlinkSync,
	writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { shortPath } from "../../workspace/places.ts";
import { inSlices } from "../pace.ts";
import { Contents } from "../store/contents.ts";
import type { Store } from "../store/store.ts";
import type { FileChange, Version } from "../types.ts";
import { causeOf, codeOf, statsOf } from "../versions.ts";
import { CHANGED_SINCE, isAsPlanned, type LeftAlone, obstacleAbove, type Plan, type Step } from "./plan.ts";

/** A file is written under this name beside its place, and then renamed. */
const DRAFT = ".auto-mode-undo-draft";
const OWNERS_RIGHTS = 0o700;

class Refusal extends Error {
	readonly kind: LeftAlone["cause"];

	constructor(why: string, kind: LeftAlone["cause"]) {
		super(why);
		this.kind = kind;
	}
}

/** Carries out steps, which are sorted by path. Each file is replaced whole or not at all, and never through a link. */
export async function apply(steps: readonly Step[], store: Store): Promise<Plan> {
	const leftAlone = new Map<string, LeftAlone>();
	const contents = new Contents(
		store,
		steps.flatMap(({ after }) => (after.kind === "file" ? [after] : [])),
	);
	const each = (chosen: readonly Step[], work: (step: Step) => void): Promise<void> =>
		inSlices(chosen, (step) => {
			if (leftAlone.has(step.path)) return;
			try {
				const obstacle = obstacleAbove(step.path);
				if (obstacle)
					throw new Refusal(
						`${shortPath(obstacle, store.places)} is no longer a folder, and undo never writes through a link`,
						"failed",
					);
				inWritableFolder(dirname(step.path), () => work(step));
			} catch (error) {
				leftAlone.set(step.path, {
					path: step.path,
					why: causeOf(error),
					cause: error instanceof Refusal ? error.kind : "failed",
				});
			}
		});
	const isFolder = (version: Version): boolean => version.kind === "folder";
	const deepestFirst = steps.toReversed();

	// A folder's own mode is set last, as it may forbid writing to it.
	await each(
		steps.filter(({ before, after }) => isFolder(before) && isFolder(after)),
		({ path, before }) => setMode(path, before, OWNERS_RIGHTS),
	);
	await each(
		deepestFirst.filter(({ after }) => after.kind === "absent"),
		remove,
	);
	await each(
		steps.filter(({ after }) => after.kind !== "absent"),
		(step) => put(step, contents),
	);
	await each(
		deepestFirst.filter(({ after }) => isFolder(after)),
		({ path, after }) => setMode(path, after),
	);
	return { steps: steps.filter(({ path }) => !leftAlone.has(path)), leftAlone: [...leftAlone.values()] };
}

/** Removes what a killed undo may have left among these files. */
export function removeDrafts(files: readonly FileChange[]): void {
	for (const draft of new Set(files.map(({ path }) => join(dirname(path), DRAFT)))) {
		if (!obstacleAbove(draft) && statsOf(draft)) unlinkSync(draft);
	}
}

/** A call can open a read-only folder of the user's, change it and close it again. So can undo. */
function inWritableFolder(folder: string, work: () => void): void {
	const stats = statsOf(folder);
	const isClosed =
		stats !== undefined && stats.uid === process.getuid?.() && (stats.mode & OWNERS_RIGHTS) !== OWNERS_RIGHTS;
	if (isClosed) chmodSync(folder, stats.mode | OWNERS_RIGHTS);
	try {
		work();
	} finally {
		if (isClosed) chmodSync(folder, stats.mode);
	}
}

function remove(step: Step): void {
	if (step.before.kind !== "folder") {
		requireUnchanged(step);
		unlinkSync(step.path);
		return;
	}
	try {
		rmdirSync(step.path);
	} catch (error) {
		throw codeOf(error) === "ENOTEMPTY" ? new Refusal("it holds other files", "lost") : error;
	}
}

function put(step: Step, contents: Contents): void {
	const { path, before, after } = step;
	if (after.kind === "folder") {
		if (before.kind === "folder") return;
		if (before.kind !== "absent") remove(step);
		mkdirSync(path, { recursive: true });
		return;
	}
	// A file that can't be read can't be kept for redo either, so only its mode is put back.
	if (before.kind === "file" && before.lost) {
		requireUnchanged(step);
		setMode(path, after);
		if (!isAsPlanned({ path, before: after, after, stamp: "" })) throw new Refusal(CHANGED_SINCE, "changed");
		return;
	}
	const draft = join(dirname(path), DRAFT);
	const content = after.kind === "file" ? contentOf(after, contents) : undefined;
	mkdirSync(dirname(path), { recursive: true });
	try {
		rmSync(draft, { force: true });
		if (after.kind === "link") symlinkSync(after.target, draft);
		else writeFileSync(draft, content ?? "", { flag: "wx", mode: 0o600 });
		setMode(draft, after);
		if (before.kind === "folder") remove(step);
		else requireUnchanged(step);
		renameSync(draft, path);
	} catch (error) {
		rmSync(draft, { force: true });
		throw error;
	}
}

function contentOf(version: Extract<Version, { kind: "file" }>, contents: Contents): Buffer {
	try {
		return contents.of(version);
	} catch (error) {
		throw new Refusal(causeOf(error), "lost");
	}
}

function requireUnchanged(step: Step): void {
	if (!isAsPlanned(step)) throw new Refusal(CHANGED_SINCE, "changed");
}

function setMode(path: string, version: Version, alsoGranted = 0): void {
	if ("owner" in version && version.owner) {
		try {
			lchownSync(path, ...version.owner);
		} catch {
			// Only root can give a file away.
		}
	}
	if (!("mode" in version)) return;
	if (statsOf(path)?.isSymbolicLink()) throw new Refusal(CHANGED_SINCE, "changed");
	chmodSync(path, version.mode | alsoGranted);
}
