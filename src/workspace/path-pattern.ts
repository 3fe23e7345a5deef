import { relative, sep } from "node:path";
import ignore from "ignore";
import { isWithin } from "./places.ts";

const ANY_DEPTH = "**";

export function hasWildcard(pattern: string): boolean {
	return /[*?[\\]/.test(pattern);
}

/**
 * A gitignore pattern below a base folder. `ignore` matches single names; the walk over `**` is done here,
 * because there its time grows exponentially with their number.
 */
export class PathPattern {
	readonly #base: string;
	readonly #parts: readonly (typeof ANY_DEPTH | ((name: string) => boolean))[];

	constructor(base: string, parts: readonly string[], ignoreCase = false) {
		this.#base = base;
		// A final ** is everything inside the folder, but not the folder.
		const inside = parts.at(-1) === ANY_DEPTH ? [...parts.slice(0, -1), "*"] : parts;
		this.#parts = inside.map((part) => (part === ANY_DEPTH ? part : nameMatcher(part, ignoreCase)));
	}

	/** The shortest part of `path` that matches, be it `path` or a folder above it, as a number of names. */
	matchDepth(path: string): number | undefined {
		if (!isWithin(path, this.#base)) return undefined;
		let positions = this.#skipAnyDepth([0]);
		for (const [index, name] of ["", ...relative(this.#base, path).split(sep)].entries()) {
			if (name !== "") positions = this.#skipAnyDepth(positions.flatMap((position) => this.#step(position, name)));
			if (positions.includes(this.#parts.length)) return this.#base.split(sep).length + index;
			if (positions.length === 0) break;
		}
		return undefined;
	}

	matches(path: string): boolean {
		return this.matchDepth(path) !== undefined;
	}

	#step(position: number, name: string): number[] {
		const part = this.#parts[position];
		if (part === ANY_DEPTH) return [position];
		return part?.(name) ? [position + 1] : [];
	}

	#skipAnyDepth(positions: number[]): number[] {
		const reached = new Set(positions);
		for (const position of reached) if (this.#parts[position] === ANY_DEPTH) reached.add(position + 1);
		return [...reached];
	}
}

/** The names of a gitignore pattern. One with no slash before its end matches at any depth. */
export function partsOf(pattern: string): string[] {
	const parts = pattern.split("/").filter((part) => part !== "" && part !== ".");
	return pattern.slice(0, -1).includes("/") || pattern === "." ? parts : [ANY_DEPTH, ...parts];
}

function nameMatcher(part: string, ignoreCase: boolean): (name: string) => boolean {
	const equals = (name: string) => (ignoreCase ? name.toLowerCase() === part.toLowerCase() : name === part);
	if (part === "*") return () => true;
	if (!hasWildcard(part)) return equals;
	const glob = ignore({ ignoreCase, allowRelativePaths: true }).add(`/${part}`);
	// A folder may really be named "[id]".
	return (name) => equals(name) || glob.ignores(name);
}
