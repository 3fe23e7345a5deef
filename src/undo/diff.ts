import { hunksBetween } from "../text/hunks.ts";
import { Contents } from "./store/contents.ts";
import type { Store } from "./store/store.ts";
import { type FileChange, MIB, type Version } from "./types.ts";
import { causeOf, statusOf } from "./versions.ts";

const MAX_COMPARED_BYTES = MIB;

export interface FileDiff {
	path: string;
	status: ReturnType<typeof statusOf>;
	/** Unified hunks, and a line in brackets for what they can't show. Secrets are not masked. */
	diff: string;
}

/** Folders that only came or went are left out. */
export function diffsOf(files: readonly FileChange[], store: Store): FileDiff[] {
	const versions = files.flatMap(({ before, after }) => [before, after]);
	const contents = new Contents(
		store,
		versions.flatMap((one) => (one.kind === "file" && one.size <= MAX_COMPARED_BYTES ? [one] : [])),
	);
	return files
		.map((change) => ({
			path: change.path,
			status: statusOf(change),
			diff: [...notesOn(change), ...hunksOf(change, contents)].join("\n"),
		}))
		.filter(({ diff }) => diff !== "");
}

function notesOn({ before, after }: FileChange): string[] {
	const octal = (mode: number): string => mode.toString(8).padStart(3, "0");
	return [
		...("mode" in before && "mode" in after && before.mode !== after.mode
			? [`[mode ${octal(before.mode)} became ${octal(after.mode)}]`]
			: []),
		...(before.kind === "link" ? [`[was a link to ${before.target}]`] : []),
		...(after.kind === "link" ? [`[now a link to ${after.target}]`] : []),
		...[before, after].flatMap((version) => (version.kind === "other" ? [`[not shown: ${version.lost}]`] : [])),
	];
}

function hunksOf({ before, after }: FileChange, contents: Contents): string[] {
	if (before.kind !== "file" && after.kind !== "file") return [];
	if (before.kind === "file" && after.kind === "file" && before.id && before.id === after.id) return [];
	try {
		const [old, now] = [textOf(before, contents), textOf(after, contents)];
		if (old === now) return ["[an empty file]"];
		return hunksBetween(old, now);
	} catch (error) {
		const sizeOf = (version: Version): string => (version.kind === "file" ? version.size : 0).toLocaleString("en-US");
		return [`[${sizeOf(before)} bytes became ${sizeOf(after)}; not shown: ${causeOf(error)}]`];
	}
}

function textOf(version: Version, contents: Contents): string {
	if (version.kind !== "file") return "";
	if (version.size > MAX_COMPARED_BYTES) throw new Error("it is too large");
	const content = contents.of(version);
	if (content.includes(0)) throw new Error("it is not text");
	return content.toString();
}
