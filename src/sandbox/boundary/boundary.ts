import { accessSync, constants, existsSync, lstatSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { ancestorsOf, realOf } from "../../workspace/places.ts";
import { follow, textOfLink } from "./links.ts";

/** From most open to most closed. `private` is an empty folder that lasts for one call. */
const ACCESSES = ["write", "read", "private", "hidden"] as const;
export type Access = (typeof ACCESSES)[number];

export interface Layer {
	/** It exists, and is free of symlinks. */
	path: string;
	access: Access;
	isFolder: boolean;
}

/** Why no boundary can be drawn. The message is a clause. */
export class NoBoundary extends Error {}

/**
 * What contained code may do, as every engine is told it. There is no network, and all is read-only but for the layers.
 * The deepest layer over a path decides, except that nothing opens a part of what is hidden.
 */
export class Boundary {
	readonly hiddenVariables: readonly string[];
	/** Paths that are to be read-only and do not exist. Closing one would mean making it. */
	readonly absent = new Set<string>();
	/** The links on the way to what is read-only, with their text, or none where no link is to be. A link can't be closed. */
	readonly links = new Map<string, string | undefined>();
	readonly #layers = new Map<string, Layer>();
	readonly #barriers = new Map<string, boolean>();

	constructor(hiddenVariables: readonly string[]) {
		this.hiddenVariables = hiddenVariables;
	}

	/** Lays `access` over what `named` leads to. Of two layers on one path, the more closed one stays. */
	lay(named: string, access: Access): void {
		const path = realOf(named);
		const stats = path === undefined ? undefined : lstatSync(path, { throwIfNoEntry: false });
		if (access === "read" && path !== named) {
			const { links, end } = follow(named);
			for (const link of links) this.links.set(link, textOfLink(link));
			if (!exists(end)) this.absent.add(end);
		}
		if (path === undefined) this.#keepShut(named);
		if (path === undefined || !stats) return;
		const barrier = access === "write" ? undefined : this.#barrierAbove(path);
		if (barrier) {
			this.lay(barrier, "hidden");
			return;
		}
		const earlier = this.#layers.get(path)?.access ?? access;
		if (ACCESSES.indexOf(access) < ACCESSES.indexOf(earlier)) return;
		this.#layers.set(path, { path, access, isFolder: stats.isDirectory() });
	}

	/** Root sees into other users' private folders, but bubblewrap gives that right up before it mounts anything. */
	#barrierAbove(path: string): string | undefined {
		if (process.platform !== "linux" || process.geteuid?.() !== 0) return undefined;
		return ancestorsOf(dirname(path)).findLast((folder) => {
			const isBarrier = this.#barriers.get(folder) ?? isAnothersPrivate(folder);
			this.#barriers.set(folder, isBarrier);
			return isBarrier;
		});
	}

	/** A path may only seem to be missing, behind a folder that one call has shut and the next would open again. */
	#keepShut(named: string): void {
		const nearest = ancestorsOf(named).find((folder) => existsSync(folder));
		const folder = nearest && isShut(nearest) ? realOf(nearest) : undefined;
		if (folder && this.accessTo(folder) === "write") this.lay(folder, "read");
	}

	/** Notes the way to a folder that stays open, so that a link put anywhere on it is seen afterwards. */
	watch(folder: string): void {
		const { links, end } = follow(folder);
		for (const path of [...links, ...ancestorsOf(end)]) this.links.set(path, textOfLink(path));
	}

	accessTo(realPath: string): Access {
		const over = ancestorsOf(realPath).flatMap((path) => this.#layers.get(path)?.access ?? []);
		return over.includes("hidden") ? "hidden" : (over[0] ?? "read");
	}

	/** The layers that make a difference, each after those that it lies on. */
	layers(): Layer[] {
		return [...this.#layers.values()]
			.filter(({ path, access }) => {
				const around = this.accessTo(dirname(path));
				return around !== "hidden" && around !== access && (around !== "private" || access === "write");
			})
			.sort((a, b) => a.path.length - b.path.length);
	}

	/** The writable folders on the way to something closed. Renaming one would free the closed path for a new file. */
	pinnedFolders(): string[] {
		const layers = this.layers();
		const above = new Set(layers.flatMap(({ path }) => ancestorsOf(dirname(path))));
		for (const { path } of layers) above.delete(path);
		return [...above].filter((folder) => this.accessTo(folder) === "write").sort((a, b) => a.length - b.length);
	}
}

function isAnothersPrivate(folder: string): boolean {
	const stats = statSync(folder, { throwIfNoEntry: false });
	if (!stats || stats.uid === process.geteuid?.()) return false;
	return (stats.mode & (process.getgroups?.().includes(stats.gid) ? constants.S_IXGRP : constants.S_IXOTH)) === 0;
}

/** Whether it is a folder that can't be listed or entered. */
export function isShut(path: string): boolean {
	try {
		if (statSync(path).isDirectory()) accessSync(path, constants.R_OK | constants.X_OK);
		return false;
	} catch {
		return true;
	}
}

/** A dangling link exists too. */
export function exists(path: string): boolean {
	try {
		return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
	} catch {
		return false;
	}
}
