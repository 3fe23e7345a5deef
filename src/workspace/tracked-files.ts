import { readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readGit, splitRecords } from "./git.ts";
import type { Places } from "./places.ts";

/** What git tracks in the workspace. Git runs again only after the index has changed. */
export class TrackedFiles {
	readonly #places: Places;
	readonly #indexFile: string;
	#indexStamp: string | undefined;
	#paths: ReadonlySet<string> | undefined;

	constructor(places: Places) {
		this.#places = places;
		this.#indexFile = join(gitDirOf(places.root), "index");
	}

	/** Absolute paths, or `undefined` where there is no repository or git fails. */
	all(): ReadonlySet<string> | undefined {
		if (!this.#places.inRepository) return undefined;
		const stamp = stampOf(this.#indexFile);
		if (stamp !== this.#indexStamp) {
			this.#indexStamp = stamp;
			const listing = readGit(this.#places, ["ls-files", "-z"]);
			this.#paths =
				listing === undefined ? undefined : new Set(splitRecords(listing).map((name) => join(this.#places.root, name)));
		}
		return this.#paths;
	}

	has(realPath: string): boolean {
		return this.all()?.has(realPath) ?? false;
	}
}

/** The folder that holds HEAD and the index. In a linked worktree or a submodule, `.git` is a file that points to it. */
export function gitDirOf(root: string): string {
	const dotGit = join(root, ".git");
	try {
		const pointer = /^gitdir: (.+)$/m.exec(readFileSync(dotGit, "utf8"))?.[1];
		return pointer ? resolve(dirname(dotGit), pointer.trim()) : dotGit;
	} catch {
		return dotGit;
	}
}

function stampOf(file: string): string {
	try {
		const { ino, size, mtimeMs } = statSync(file);
		return `${ino}:${size}:${mtimeMs}`;
	} catch {
		return "none";
	}
}
