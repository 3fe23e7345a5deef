import { join } from "node:path";
import { readGit, readGitBytes, splitRecords } from "../../workspace/git.ts";
import type { Places } from "../../workspace/places.ts";
import { changesBelow } from "../../workspace/repository.ts";
import type { FileVersion } from "../types.ts";

const BLOB = /^100\d{3} blob ([0-9a-f]{40}) +(\d+)\t(.*)$/s;
/** Under these a file's bytes may differ from its blob's at the same size. Line endings and `ident` change the size. */
const CONVERSIONS = ["filter", "working-tree-encoding"];

/** By path, the files of the last commit at or below `folder`. */
export function lastCommit(places: Places, folder: string): Map<string, { id: string; size: number }> {
	const blobs = new Map<string, { id: string; size: number }>();
	for (const record of splitRecords(readGit(places, ["ls-tree", "-r", "-l", "-z", "HEAD", "--", folder]) ?? "")) {
		const [, id, size, name] = BLOB.exec(record) ?? [];
		if (id && name) blobs.set(join(places.root, name), { id, size: Number(size) });
	}
	return blobs;
}

/** The paths in which two commits differ. `undefined` if git no longer holds one of them. */
export function pathsBetween(old: string, now: string, places: Places): string[] | undefined {
	const listing = readGit(places, ["diff-tree", "-r", "-z", "--name-only", "--no-renames", old, now, "--"]);
	return listing === undefined ? undefined : splitRecords(listing).map((name) => join(places.root, name));
}

/** By path, the ids of those files whose exact bytes the last commit holds. None of them is read. */
export function committedAmong(
	files: readonly { path: string; version: FileVersion }[],
	folder: string,
	places: Places,
): Map<string, string> {
	const blobs = lastCommit(places, folder);
	const ids = new Map<string, string>();
	for (const { path, version } of files) {
		const blob = blobs.get(path);
		if (blob?.size === version.size) ids.set(path, blob.id);
	}
	if (ids.size === 0) return ids;

	const changes = changesBelow(places, [folder]);
	const input = [...ids.keys()].map((path) => `${path.slice(places.root.length + 1)}\0`).join("");
	const attributes = readGitBytes(places, ["check-attr", "--stdin", "-z", "--all"], { input })?.toString().split("\0");
	if (!changes || !attributes) return new Map();
	for (const { path } of changes) ids.delete(path);
	for (let at = 0; at + 2 < attributes.length; at += 3) {
		if (CONVERSIONS.includes(attributes[at + 1] ?? "")) ids.delete(join(places.root, attributes[at] ?? ""));
	}
	return ids;
}
