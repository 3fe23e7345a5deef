import { existsSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Run } from "../effects/types.ts";
import type { Session } from "../session/session.ts";
import { clip, clipList } from "../text/clip.ts";
import { ancestorsOf, isWithin, shortPath } from "../workspace/places.ts";
import { type Change, changesBelow, currentBranch, remotesOf } from "../workspace/repository.ts";

const MAX_LISTED_FILES = 6;
export const MAX_PATH_CHARS = 300;
const OTHER_REPOSITORY_OPTION = /^(?:-C$|--git-dir|--work-tree)/;

/** How the repository has changed since the start, and what an irreversible command could take with it. */
export function gitFacts(runs: readonly Run[], session: Session): object {
	const { places, repository } = session;
	const gitRuns = runs.filter(({ program }) => program === "git");
	const irreversible = runs.filter(({ traits }) => traits.includes("irreversible"));
	const pushes = gitRuns.some(({ argv }) => argv.some(({ text }) => text === "push"));
	const branch = currentBranch(places);
	const remotes = pushes && repository ? remotesOf(places) : repository?.remotes;
	return {
		uncommittedWork: irreversible.length > 0 ? uncommittedWork(irreversible, session) : undefined,
		branchNow: branch === repository?.branch ? undefined : (branch ?? "detached"),
		remotesNow: isDeepStrictEqual(remotes, repository?.remotes) ? undefined : remotes,
	};
}

/** Whether git could restore a file, or what in a folder it could not. `changes` are those at or below `path`. */
export function gitStateOf(
	path: string,
	isFolder: boolean,
	changes: readonly Change[] | undefined,
	session: Session,
): object | string {
	const { places, tracked } = session;
	if (isWithin(path, join(places.root, ".git"))) return "the repository's own history and settings";
	if (repositoryOf(path) !== places.root) return "unknown: it belongs to a nested repository";
	if (!changes) return "unknown";
	const own = changes.find((change) => isWithin(path, change.path));
	if (own) return own.state === "modified" ? "tracked, with uncommitted changes" : own.state;
	if (!isFolder) return tracked.has(path) ? "tracked, no uncommitted changes" : "untracked";

	const files = [...(tracked.all() ?? [])].filter((file) => isWithin(file, path));
	const hasSubmodules = existsSync(join(places.root, ".gitmodules"));
	const below = changes.filter((change) => isWithin(change.path, path));
	return {
		trackedFiles: files.length,
		...listChanges(below, session),
		holdsTheHistory: path === places.root || undefined,
		holdsSubmodules: (hasSubmodules && files.some(isRepository)) || undefined,
	};
}

function uncommittedWork(runs: readonly Run[], session: Session): object | string {
	const { places } = session;
	if (!runs.every((run) => actsOn(places.root, run))) return "unknown: it may act on another repository";
	const changes = changesBelow(places, [places.root]);
	if (!changes) return "unknown";
	return changes.length === 0 ? "none" : listChanges(changes, session);
}

function actsOn(root: string, { cwd, argv, env }: Run): boolean {
	const isRedirected =
		argv.some(({ text }) => OTHER_REPOSITORY_OPTION.test(text)) || "GIT_DIR" in env || "GIT_WORK_TREE" in env;
	return cwd !== undefined && !isRedirected && repositoryOf(cwd) === root;
}

function repositoryOf(path: string): string | undefined {
	return ancestorsOf(path).find(isRepository);
}

function isRepository(folder: string): boolean {
	return existsSync(join(folder, ".git"));
}

function listChanges(changes: readonly Change[], { places, createdByAgent }: Session): object {
	const groups: Record<string, string[]> = {};
	for (const { path, state } of changes) {
		const group = createdByAgent.has(path) ? "madeByAgent" : state;
		groups[group] ??= [];
		groups[group].push(clip(shortPath(path, places), MAX_PATH_CHARS));
	}
	return Object.fromEntries(Object.entries(groups).map(([group, paths]) => [group, clipList(paths, MAX_LISTED_FILES)]));
}
