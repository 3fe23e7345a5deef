import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { checkoutOf, gitDirOf } from "./checkouts.ts";
import { readGit, splitRecords } from "./git.ts";
import type { Places } from "./places.ts";
import { stampOf } from "./stamp.ts";

const MAX_HASHED_BYTES = 4 * 1024 * 1024;
const SHA1_CHARS = 40;
const SUBMODULE_MODE = "160000";

/** What git tracks in the workspace. Git runs again only after the index has changed. */
export class TrackedFiles {
	readonly #places: Places;
	readonly #gitDir: string;
	readonly #nested = new Map<string, TrackedFiles>();
	#indexStamp: string | undefined;
	#objectIds: ReadonlyMap<string, string> = new Map();
	#paths: ReadonlySet<string> | undefined;
	#submodules: readonly string[] = [];
	#lastStaged: { stamp: string; paths: ReadonlySet<string> | undefined } | undefined;

	constructor(places: Places) {
		this.#places = places;
		this.#gitDir = gitDirOf(places.root);
	}

	/** Absolute paths, without those of nested checkouts. `undefined` where there is no repository or git fails. */
	all(): ReadonlySet<string> | undefined {
		if (!this.#places.inRepository) return undefined;
		const stamp = stampOf(join(this.#gitDir, "index"));
		if (stamp !== this.#indexStamp) {
			this.#indexStamp = stamp;
			const listing = readGit(this.#places, ["ls-files", "-z", "--stage"]);
			const records = splitRecords(listing ?? "");
			const pathOf = (record: string): string => join(this.#places.root, record.slice(record.indexOf("\t") + 1));
			this.#objectIds = new Map(records.map((record) => [pathOf(record), record.split(" ", 2)[1] ?? ""]));
			this.#submodules = records.filter((record) => record.startsWith(SUBMODULE_MODE)).map(pathOf);
			this.#paths = listing === undefined ? undefined : new Set(this.#objectIds.keys());
		}
		return this.#paths;
	}

	/** The folders of the submodules, checked out or not, and of theirs. */
	submodules(): string[] {
		if (!this.all()) return [];
		return this.#submodules.flatMap((folder) => {
			const own = this.at(folder);
			return own.#places.root === folder ? [folder, ...own.submodules()] : folder;
		});
	}

	/** Those of the checkout that holds `folder`, which may be a nested worktree or a submodule. */
	at(folder: string): TrackedFiles {
		const top = checkoutOf(folder, this.#places);
		if (top === undefined || top === this.#places.root) return this;
		const nested = this.#nested.get(top) ?? new TrackedFiles({ ...this.#places, root: top });
		this.#nested.set(top, nested);
		return nested;
	}

	has(realPath: string): boolean {
		return this.#holderOf(realPath).all()?.has(realPath) ?? false;
	}

	/** The files of the last commit that the index no longer lists, as after `git rm --cached`. */
	removed(): string[] {
		const tracked = this.all();
		return tracked ? [...(this.#staged() ?? [])].filter((path) => !tracked.has(path)) : [];
	}

	/** Whether the last commit holds what is in a file now. One that is too large to compare counts as changed. */
	isCommitted(realPath: string): boolean {
		const holder = this.#holderOf(realPath);
		const objectId = holder.all() && holder.#objectIds.get(realPath);
		if (objectId === undefined || holder.#staged()?.has(realPath) !== false) return false;
		const matches = (bytes: Buffer): boolean =>
			createHash(objectId.length === SHA1_CHARS ? "sha1" : "sha256")
				.update(`blob ${bytes.length}\0`)
				.update(bytes)
				.digest("hex") === objectId;
		try {
			const stats = statSync(realPath);
			if (!stats.isFile() || stats.size > MAX_HASHED_BYTES) return false;
			const content = readFileSync(realPath);
			// Git may store LF for a file that it checks out with CRLF.
			return matches(content) || matches(Buffer.from(content.toString("latin1").replaceAll("\r\n", "\n"), "latin1"));
		} catch {
			return false;
		}
	}

	#holderOf(realPath: string): TrackedFiles {
		return this.all()?.has(realPath) ? this : this.at(dirname(realPath));
	}

	/** The files in which the index differs from the last commit. `undefined` when there is none, or git fails. */
	#staged(): ReadonlySet<string> | undefined {
		const stamp = ["index", "HEAD", "logs/HEAD"].map((name) => stampOf(join(this.#gitDir, name))).join();
		if (this.#lastStaged?.stamp !== stamp) {
			const listing = readGit(this.#places, ["diff-index", "--cached", "--name-only", "-z", "HEAD", "--"]);
			const names = listing === undefined ? undefined : splitRecords(listing);
			this.#lastStaged = { stamp, paths: names && new Set(names.map((name) => join(this.#places.root, name))) };
		}
		return this.#lastStaged.paths;
	}
}
