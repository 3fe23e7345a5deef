import { readGitBytes } from "../../workspace/git.ts";
import type { Places } from "../../workspace/places.ts";
import { type FileVersion, MIB } from "../types.ts";
import { idOf } from "../versions.ts";
import type { Store } from "./store.ts";

const BATCH_BYTES = 32 * MIB;

/** Those of the versions whose content the workspace's repository holds now. */
export function heldByGit(versions: readonly FileVersion[], places: Places): Set<FileVersion> {
	const ours = versions.filter(({ repo }) => repo === places.root);
	if (ours.length === 0) return new Set();
	const input = ours.map(({ id }) => `${id}\n`).join("");
	const lines = readGitBytes(places, ["cat-file", "--batch-check"], { input })?.toString().split("\n");
	return new Set(ours.filter(({ id, size }, index) => lines?.[index] === `${id} blob ${size}`));
}

/** Reads the content of versions, from the store or from git. Git is asked for many at once, in the order given. */
export class Contents {
	readonly #store: Store;
	readonly #committed: readonly FileVersion[];
	#batch = new Map<string, Buffer | undefined>();

	constructor(store: Store, expected: readonly FileVersion[]) {
		this.#store = store;
		this.#committed = expected.filter(({ repo }) => repo !== undefined);
	}

	/** Throws with the cause, unless it has exactly the bytes that were kept. */
	of(version: FileVersion): Buffer {
		const { id, repo, lost } = version;
		if (id === undefined) throw new Error(`it was not kept: ${lost}`);
		if (repo === undefined) return this.#store.get(id);
		if (!this.#batch.has(id)) this.#fetchFrom(version, repo);
		const content = this.#batch.get(id);
		if (content && idOf(content) === id) return content;
		if (this.#store.has(id)) return this.#store.get(id);
		throw new Error("it was committed, and git no longer holds it");
	}

	#fetchFrom(first: FileVersion, repo: string): void {
		const wanted = [first];
		let bytes = first.size;
		for (const next of this.#committed.slice(this.#committed.indexOf(first) + 1)) {
			bytes += next.size;
			if (bytes > BATCH_BYTES) break;
			if (next.repo === repo) wanted.push(next);
		}
		const ids = wanted.map(({ id = "" }) => id);
		const places = { ...this.#store.places, root: repo, inRepository: true };
		const output = readGitBytes(places, ["cat-file", "--batch"], { input: `${ids.join("\n")}\n` }) ?? Buffer.alloc(0);
		this.#batch = new Map(ids.map((id) => [id, undefined]));
		for (let at = 0, end = output.indexOf("\n"); end >= 0; end = output.indexOf("\n", at)) {
			const [id = "", , size] = output.toString("latin1", at, end).split(" ");
			at = end + 1;
			if (size === undefined) continue;
			this.#batch.set(id, output.subarray(at, at + Number(size)));
			at += Number(size) + 1;
		}
	}
}
