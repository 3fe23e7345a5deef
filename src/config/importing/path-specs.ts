import { withoutBraces } from "./patterns.ts";
import type { PlacedEntry } from "./types.ts";

/** Each doubles the number of rules. */
const MAX_INNER_WILDCARDS = 3;
const HOME = /^(~|\$HOME|\$\{HOME\})(?=\/|$)/;

/** Path patterns of ours that match at least all that the entry does, if there are any. */
export function pathsAround(entry: PlacedEntry): string[] | undefined {
	const patterns = entry.syntax === "glob" ? globsOf(entry.pattern) : crossingSlashes(entry.pattern);
	return patterns?.map((pattern) => anchored(pattern, entry));
}

/** The path pattern of ours for all below a folder of the project. Any other could also match a folder of its name. */
export function folderWithin(entry: PlacedEntry): string | undefined {
	const below = entry.syntax === "glob" ? /\/\*\*(\/\*)?$/ : /\/\*+$/;
	const folder = entry.pattern.replace(below, "");
	const isPlain = /^(?!\/)[\p{L}\p{N}_./ -]+$/u.test(folder) && !folder.split("/").includes("..");
	return folder !== entry.pattern && isPlain ? anchored(`${folder}/**`, entry) : undefined;
}

export function leadsOutside(path: string): boolean {
	return /^(\/|~|\$\{?HOME)|(^|\/)\.\.(\/|$)/.test(path);
}

export function withHomeAt(home: string, pattern: string): string {
	return pattern.replace(HOME, () => home);
}

function anchored(pattern: string, { file }: PlacedEntry): string {
	if (HOME.test(pattern)) return withHomeAt("~", pattern);
	if (pattern.startsWith("/")) return `/${pattern}`;
	if (pattern.startsWith("**/")) return `//${pattern}`;
	return `${file.scope === "project" ? "" : "."}/${pattern.replace(/^\.\//, "")}`;
}

/** A picomatch glob is tried on the base name too. */
function globsOf(glob: string): string[] | undefined {
	const globs = withoutBraces(glob);
	if (globs?.some((one) => /^!|[(){}|]/.test(one))) return undefined;
	return globs?.map((one) => (one.includes("/") ? one : `**/${one}`));
}

/** Their `*` crosses slashes. At the very end ours does too, since what matches a folder matches all in it. */
function crossingSlashes(pattern: string): string[] | undefined {
	const [head = "", ...pieces] = pattern.replace(/[[\\]/g, "\\$&").split(/[*?]+/);
	let ways = [head];
	for (const [index, piece] of pieces.entries()) {
		const startsName = index === 0 ? head === "" || head.endsWith("/") : pieces[index - 1]?.endsWith("/");
		const stars = starsFor(startsName === true, piece);
		ways = ways.flatMap((way) => stars.map((star) => way + star + piece));
		if (ways.length > 2 ** MAX_INNER_WILDCARDS) return undefined;
	}
	return ways;
}

function starsFor(startsName: boolean, following: string): string[] {
	if (following === "") return [startsName ? "**" : "*"];
	if (following.startsWith("/")) return [startsName ? "**" : "*/**"];
	return startsName ? ["**/*"] : ["*", "*/**/*"];
}
