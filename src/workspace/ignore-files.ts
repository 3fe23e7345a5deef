import { existsSync, lstatSync, readFileSync, statSync } from "node:fs";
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
			folders.flatMap((folder, index) => {
				const lines = linesOf(join(folder, name));
				if (lines.length === 0) return [];
				// A `.gitignore` can leave out a nested repository, but no part of one.
				const isTop = (below: string): boolean => name === ".gitignore" && existsSync(join(below, ".git"));
				const subject = folders.slice(index + 1).find(isTop) ?? path;
				return lines.filter((line) => matches(line.replace(/^!/, ""), folder, subject));
			}),
		)
		.at(-1);
}

/** Spaces count at the start of a line. A line with an empty name or a `.` in its path, as `./x`, matches nothing. */
function linesOf(file: string): string[] {
	const lines = (readSmallFile(file) ?? "").replace(/^\ufeff/, "").split(/\r?\n/);
	// Git reads no ignore file through a link, and ripgrep does, so there only what brings a file back counts.
	const isLink = lines.some(Boolean) && lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
	return lines
		.filter((line) => !isLink || line.startsWith("!"))
		.map((line) => line.replace(/(?<! ) +$/, ""))
		.filter((line) => /^[^#]/.test(line) && !/(^!?|\/)\.(\/|$)|\/\//.test(line));
}

/** A pattern that ends in a slash is for folders only. */
function matches(pattern: string, folder: string, path: string): boolean {
	const named = new PathPattern(folder, partsOf(pattern));
	return named.matches(path) && (!pattern.endsWith("/") || named.matches(dirname(path)) || mayBeFolder(path));
}

function mayBeFolder(path: string): boolean {
	try {
		return lstatSync(path, { throwIfNoEntry: false })?.isDirectory() ?? true;
	} catch {
		return false;
	}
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
