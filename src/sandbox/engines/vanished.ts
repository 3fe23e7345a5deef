import { lstatSync, rmdirSync, type Stats, unlinkSync } from "node:fs";
import { isWithin, realOf } from "../../workspace/places.ts";
import type { Boundary } from "../boundary/boundary.ts";

/** bubblewrap has made all its mounts by then. */
const SET_UP_WITHIN_MS = 5_000;

/**
 * A path of the boundary can vanish while bubblewrap sets up. It then gives up before the command has started, or
 * makes an empty mount point there. This starts it again, and removes what it made. `failureOf` gives the output of
 * a run that failed. It ends, as each further start needs another path to vanish.
 */
export async function despiteVanishing<Result>(
	boundary: Boundary,
	start: () => Promise<Result>,
	failureOf: (result: Result) => string | undefined,
): Promise<Result> {
	const paths = [...boundary.layers().map(({ path }) => path), ...boundary.pinnedFolders()];
	let present = paths.map((path) => ({ path, stats: statsOf(path) })).filter(({ stats }) => stats);
	for (;;) {
		const startedAt = Date.now();
		const result = await start();
		const gone = present.filter(({ path, stats }) => !isSame(stats, statsOf(path))).map(({ path }) => path);
		removeMountPoints(gone, boundary, startedAt);
		const complaint = gone.length > 0 ? failureOf(result)?.match(/^bwrap: .*/ms)?.[0] : undefined;
		if (!gone.some((path) => complaint?.includes(path))) return result;
		present = present.filter(({ path }) => !gone.includes(path));
	}
}

/** Only what is new, empty and of bubblewrap's mode, in the place of a mask or of a folder above one. */
function removeMountPoints(gone: readonly string[], boundary: Boundary, startedAt: number): void {
	const masks = gone.filter((path) => ["hidden", "private"].includes(boundary.accessTo(path)));
	const places = gone.filter((path) => masks.some((mask) => isWithin(mask, path)));
	for (const path of places.sort((a, b) => b.length - a.length)) {
		const stats = statsOf(path);
		if (!stats || stats.birthtimeMs > startedAt + SET_UP_WITHIN_MS || realOf(path) !== path) continue;
		const mode = stats.mode & 0o777;
		try {
			if (stats.isDirectory() && mode === 0o755) rmdirSync(path);
			else if (stats.isFile() && mode === 0o444 && stats.size === 0) unlinkSync(path);
		} catch {
			// It has vanished too, or someone has put a file in it.
		}
	}
}

/** A number alone does not tell, as a new file may get that of the old. */
function isSame(before: Stats | undefined, now: Stats | undefined): boolean {
	return before?.ino === now?.ino && before?.birthtimeMs === now?.birthtimeMs;
}

function statsOf(path: string): Stats | undefined {
	try {
		return lstatSync(path, { throwIfNoEntry: false });
	} catch {
		return undefined;
	}
}
