import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { checkoutOf, gitDirOf } from "./checkouts.ts";
import { readGit, splitRecords } from "./git.ts";
import type { Places } from "./places.ts";
import { stampOf } from "./stamp.ts";

const MAX_HASHED_BYTES = 4 * 1024 * 1024;
const SHA1_CHARS = 40;

/** What git tracks in the workspace. Git runs again only after the index has changed. */
export class TrackedFiles {
	readonly #places: Places;
	readonly #indexFile: string;
	readonly #nested = new Map<string, TrackedFiles>();
	#indexStamp: string | undefined;
	#objectIds: ReadonlyMap<string, string> = new Map();
	#paths: ReadonlySet<string> | undefined;

	constructor(places: Places) {
		this.#places = places;
		this.#indexFile = join(gitDirOf(places.root), "index");
	}

	/** Absolute paths, without those of nested checkouts. `undefined` where there is no repository or git fails. */
	all(): ReadonlySet<string> | undefined {
		if (!this.#places.inRepository) return undefined;
		const stamp = stampOf(this.#indexFile);
		if (stamp !== this.#indexStamp) {
			this.#indexStamp = stamp;
			const listing = readGit(this.#places, ["ls-files", "-z", "--stage"]);
			this.#objectIds = new Map(
				splitRecords(listing ?? "").map((record) => [
					join(this.#places.root, record.slice(record.indexOf("\t") + 1)),
					record.split(" ", 2)[1] ?? "",
				]),
			);
			this.#paths = listing === undefined ? undefined : new Set(this.#objectIds.keys());
		}
		return this.#paths;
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
		return this.#objectIdOf(realPath) !== undefined;
	}

	/** Whether git could give back what is in a file now. One that is too large to compare counts as changed. */
	holdsContentOf(realPath: string): boolean {
		const objectId = this.#objectIdOf(realPath);
		if (objectId === undefined) return false;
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

	#objectIdOf(realPath: string): string | undefined {
		const holder = this.all()?.has(realPath) ? this : this.at(dirname(realPath));
		return holder.all() && holder.#objectIds.get(realPath);
	}
}
