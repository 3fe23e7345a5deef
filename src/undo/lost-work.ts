import { relative } from "node:path";
import { isDisposable } from "../workspace/pathKinds/disposable.ts";
import { isWithin, type Places } from "../workspace/places.ts";
import { lastCommit } from "./recording/committed.ts";
import type { CallRecord } from "./types.ts";

/** The workspace files that a call removed or emptied, and whose content is in no commit and under no other name. */
export function lostWork({ files }: CallRecord, places: Places): string[] {
	const moved = new Set(files.flatMap(({ after }) => (after.kind === "file" && after.id ? [after.id] : [])));
	const lost = files.flatMap(({ path, before, after }) => {
		if (before.kind !== "file" || before.size === 0 || before.repo || moved.has(before.id ?? "")) return [];
		const isWork = isWithin(path, places.root) && !isDisposable(relative(places.root, path));
		return isWork && (after.kind !== "file" || after.size === 0) ? [{ path, id: before.id }] : [];
	});
	if (lost.length === 0) return [];
	const committed = lastCommit(places, places.root);
	return lost.filter(({ path, id }) => id === undefined || committed.get(path)?.id !== id).map(({ path }) => path);
}
