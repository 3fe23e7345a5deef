import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { PathPattern, partsOf } from "./path-pattern.ts";
import { ancestorsOf, isWithin, type Places } from "./places.ts";

const MAX_FILE_BYTES = 256 * 1024;
/** Those that ripgrep heeds, from the weakest to the strongest. */
export const IGNORE_FILES = [".gitignore", ".ignore", ".rgignore"];

/** The last line of the workspace's ignore files that matches `path`. */
export function ignoreLineFor(path: string, { root }: Places, fileNames = IGNORE_FILES): string | undefined {
	const folders = ancestorsOf(dirname(path))
		.filter((folder) => isWithin(folder, root))
		.reverse();
	return fileNames
		.flatMap((name) =>
			folders.flatMap((folder) => {
				const lines = (readSmallFile(join(folder, name)) ?? "").split("\n").map((line) => line.trim());
				return lines.filter(
					(line) => /^[^#]/.test(line) && new PathPattern(folder, partsOf(line.replace(/^!/, ""))).matches(path),
				);
			}),
		)
		.at(-1);
}

export function isIgnoredByGit(path: string, places: Places): boolean {
	return ignoreLineFor(path, places, [".gitignore"])?.startsWith("!") === false;
}

export function readSmallFile(path: string): string | undefined {
	try {
		const stats = statSync(path);
		return stats.isFile() && stats.size <= MAX_FILE_BYTES ? readFileSync(path, "utf8") : undefined;
	} catch {
		return undefined;
	}
}
