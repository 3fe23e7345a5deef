import { lstatSync, readlinkSync, type Stats } from "node:fs";
import { join } from "node:path";
import { splitRecords } from "./git.ts";

const SUBMODULE_MODE = "160000";
const LINK_MODE = "120000";
/** As many as fit on a command line. */
const FILES_PER_RUN = 200;
const MAX_COMPARED_FILES = 10_000;

/** Runs a reading git command in one repository. */
export type Git = (...args: string[]) => string | undefined;

interface Entry {
	/** `H` for a plain entry, `S` for `skip-worktree`, and in lower case for `assume-unchanged`. */
	tag: string;
	mode: string;
	objectId: string;
	path: string;
}

/**
 * What `git status` keeps quiet about at or below `paths`: edits to the files that it was told not to look at, and
 * the submodules, which it can't enter without running their programs. `undefined` when git can't tell.
 */
export function unreportedBelow(
	top: string,
	paths: readonly string[],
	git: Git,
): { edited: string[]; submodules: string[] } | undefined {
	const listing = git("ls-files", "-z", "-v", "--stage", "--", ...paths);
	if (listing === undefined) return undefined;
	const entries = splitRecords(listing)
		.filter((record) => /^[Ssh]/.test(record) || record.startsWith(SUBMODULE_MODE, 2))
		.map((record): Entry => {
			const [tag = "", mode = "", objectId = ""] = record.split(" ", 3);
			return { tag, mode, objectId, path: join(top, record.slice(record.indexOf("\t") + 1)) };
		});
	const files = entries.filter(({ mode }) => mode !== SUBMODULE_MODE);
	const submodules = entries.filter(({ mode, path }) => mode === SUBMODULE_MODE && statOf(path)?.isDirectory());
	const edited = editedAmong(files, git);
	return edited && { edited, submodules: submodules.map(({ path }) => path) };
}

function editedAmong(entries: readonly Entry[], git: Git): string[] | undefined {
	const edited: Entry[] = [];
	const files: Entry[] = [];
	for (const entry of entries) {
		const stats = statOf(entry.path);
		if (stats?.isFile()) files.push(entry);
		else if (!isAsInIndex(entry, stats, git)) edited.push(entry);
	}
	if (files.length > MAX_COMPARED_FILES) return undefined;
	for (let start = 0; start < files.length; start += FILES_PER_RUN) {
		const batch = files.slice(start, start + FILES_PER_RUN);
		const objectIds = git("hash-object", "--", ...batch.map(({ path }) => path))?.split("\n");
		if (!objectIds) return undefined;
		edited.push(...batch.filter(({ objectId }, index) => objectId !== objectIds[index]));
	}
	return edited.map(({ path }) => path);
}

/** For what is no plain file. A sparse checkout leaves `skip-worktree` files out on purpose. */
function isAsInIndex({ tag, mode, objectId, path }: Entry, stats: Stats | undefined, git: Git): boolean {
	if (!stats) return tag.toUpperCase() === "S";
	return stats.isSymbolicLink() && mode === LINK_MODE && git("cat-file", "blob", objectId) === readlinkSync(path);
}

function statOf(path: string): Stats | undefined {
	try {
		return lstatSync(path);
	} catch {
		return undefined;
	}
}
