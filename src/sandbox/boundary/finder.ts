import { accessSync, constants, type Dirent, lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { exists } from "./boundary.ts";

/** A change within one tick of the file system's clock would leave a folder's time as it is. */
const SETTLED_AFTER_MS = 50;
const MAX_REMEMBERED_FOLDERS = 100_000;

/** A path that is to be closed, and why. */
export interface Find {
	path: string;
	/** `unnamed`: its name is not UTF-8, so `path` does not lead to it. It can be neither searched, closed nor kept. */
	hides?: "secret" | "rule" | "socket" | "unlisted" | "unnamed";
	locks?: "protected" | "rule";
}

export interface Marker {
	mark(path: string, entry: Pick<Dirent, "isDirectory" | "isFIFO" | "isSocket" | "isSymbolicLink">): Find | undefined;
	enters(folder: string): boolean;
}

export interface Reach {
	depth: number;
	folders: number;
}

interface Listing {
	stamp: string;
	folders: string[];
	finds: Find[];
}

/** Looks through folders, nearest first. A folder is listed again only after it has changed. */
export class Finder {
	readonly #marker: Marker;
	readonly #listings = new Map<string, Listing>();

	constructor(marker: Marker) {
		this.#marker = marker;
	}

	below(top: string, reach: Reach): { finds: Find[]; isComplete: boolean } {
		const finds: Find[] = [];
		const queue = [{ folder: top, depth: 1 }];
		for (const [visited, { folder, depth }] of queue.entries()) {
			if (visited >= reach.folders) return { finds, isComplete: false };
			const listing = this.#list(folder);
			for (const find of listing?.finds ?? []) finds.push(find);
			if (depth < reach.depth)
				for (const next of listing?.folders ?? []) queue.push({ folder: next, depth: depth + 1 });
		}
		return { finds, isComplete: true };
	}

	#list(folder: string): Listing | undefined {
		try {
			const stats = lstatSync(folder, { throwIfNoEntry: false });
			if (!stats?.isDirectory()) return undefined;
			// Unlike the time of modification, no program can set this one back.
			const stamp = `${stats.ino}:${stats.ctimeMs}`;
			const known = this.#listings.get(folder);
			if (known?.stamp === stamp) return known;
			if (!(stats.mode & constants.S_IXUSR)) accessSync(folder, constants.X_OK);
			const listing: Listing = { stamp, folders: [], finds: [] };
			for (const entry of readdirSync(folder, { withFileTypes: true })) {
				const path = join(folder, entry.name);
				const isUnnamed = entry.name.includes("\ufffd") && !exists(path);
				const find: Find | undefined = isUnnamed ? { path, hides: "unnamed" } : this.#marker.mark(path, entry);
				if (find) listing.finds.push(find);
				if (entry.isDirectory() && !find?.hides && this.#marker.enters(path)) listing.folders.push(path);
			}
			if (this.#listings.size >= MAX_REMEMBERED_FOLDERS) this.#listings.clear();
			if (Date.now() - stats.ctimeMs > SETTLED_AFTER_MS) this.#listings.set(folder, listing);
			return listing;
		} catch {
			// Its owner could make it readable from inside, and open what was never seen here.
			return { stamp: "", folders: [], finds: [{ path: folder, hides: "unlisted" }] };
		}
	}
}

/** None for a folder that is missing or closed. */
export function namesIn(folder: string): string[] {
	try {
		return readdirSync(folder);
	} catch {
		return [];
	}
}
