import { lstatSync } from "node:fs";
import { join } from "node:path";
import { isWithin, type Places } from "./places.ts";
import { changesBelow } from "./repository.ts";
import { gitDirOf, type TrackedFiles } from "./tracked-files.ts";

/** More would not fit on a command line. They all count as changed. */
const MAX_COMPARED_FILES = 500;

/** What git holds of the files that matter to a rule. Git is asked again only after they or its index have changed. */
export class GitState {
	readonly #places: Places;
	readonly #isSensitive: (path: string) => boolean;
	#tracked: ReadonlySet<string> = new Set();
	#sensitive: readonly string[] = [];
	#lastComparison: { stamp: string; changed: readonly string[] } | undefined;

	constructor(places: Places, isSensitive: (path: string) => boolean) {
		this.#places = places;
		this.#isSensitive = isSensitive;
	}

	/** The secret or restricted files below `folder` that git tracks. `undefined` when git can't tell. */
	sensitiveBelow(folder: string, trackedFiles: TrackedFiles): string[] | undefined {
		const tracked = trackedFiles.all();
		if (!tracked) return undefined;
		if (tracked !== this.#tracked) {
			const known = new Set(this.#sensitive);
			this.#sensitive = [...tracked].filter((path) =>
				this.#tracked.has(path) ? known.has(path) : this.#isSensitive(path),
			);
			this.#tracked = tracked;
		}
		return this.#sensitive.filter((path) => isWithin(path, folder));
	}

	/** Those of these tracked files that may differ from the last commit. A submodule always may: no commit holds its files. */
	uncommitted(files: readonly string[]): readonly string[] {
		if (files.length === 0 || files.length > MAX_COMPARED_FILES) return files;
		const gitFiles = ["index", "logs/HEAD"].map((name) => join(gitDirOf(this.#places.root), name));
		const stamp = [...gitFiles, ...files].map(stampOf).join("\0");
		if (this.#lastComparison?.stamp !== stamp) {
			const changes = changesBelow(this.#places, files);
			const differs = (file: string): boolean => changes?.some(({ path }) => path === file) !== false || isFolder(file);
			this.#lastComparison = { stamp, changed: files.filter(differs) };
		}
		return this.#lastComparison.changed;
	}
}

function isFolder(path: string): boolean {
	try {
		return lstatSync(path).isDirectory();
	} catch {
		return false;
	}
}

function stampOf(file: string): string {
	try {
		const { ino, size, ctimeMs } = lstatSync(file);
		return `${file}:${ino}:${size}:${ctimeMs}`;
	} catch {
		return file;
	}
}
