import { accessSync, constants, type Dirent, lstatSync, readdirSync, readlinkSync } from "node:fs";
import { dirname, isAbsolute, join, parse, sep } from "node:path";
import { ancestorsOf, isWithin, type Places } from "../../workspace/places.ts";
import { type Budget, LIMITS } from "../limits.ts";
import { ignoresCase } from "./letter-case.ts";

const MAX_LINK_HOPS = 40;
const SEPARATORS = sep === "/" ? "/" : /[\\/]/;
/** These lead somewhere else for the shell than for the guard. */
const PER_PROCESS = /^\/(?:proc\/\d+(?:\/task\/\d+)?\/(?:cwd$|fd\/|map_files\/)|dev\/fd\/)/;

type Entry = { kind: "folder" | "file" | "missing" } | { kind: "link"; to: string };
const FOLDER: Entry = { kind: "folder" };

/** The file system as one call sees it: each entry is looked up once, and what the call itself makes is laid on top. */
export class Disk {
	/** Real paths that the call has written so far. */
	readonly written = new Set<string>();
	/** Real paths that the call has deleted so far. */
	readonly deleted = new Set<string>();
	readonly #entries = new Map<string, Entry>();
	readonly #listings = new Map<string, readonly Dirent[]>();
	readonly #copiedFolders = new Set<string>();
	readonly #budget: Budget;
	readonly #ignoresCase: boolean;
	/** Free of links, like all above them, so these need no look-up. */
	readonly #realFolders: readonly string[];
	#hasOwnLinks = false;

	constructor(places: Places, budget: Budget) {
		this.#budget = budget;
		this.#ignoresCase = ignoresCase(places);
		this.#realFolders = [places.cwd, places.home];
	}

	/** Follows an absolute path as the kernel would: `..` counts after links. `undefined` when its end can't be told. */
	resolve(path: string, followLast = true): string | undefined {
		if (path.length > LIMITS.pathLength) return undefined;
		const head = this.#hasOwnLinks ? undefined : this.#realFolders.find((folder) => isWithin(path, folder));
		let current = head ?? parse(path).root;
		const pending = path.slice(current.length).split(SEPARATORS).reverse();
		let hops = 0;
		for (let name = pending.pop(); name !== undefined; name = pending.pop()) {
			if (name === "" || name === ".") continue;
			if (name === "..") {
				current = dirname(current);
				continue;
			}
			this.#budget.spend(0.1 + current.length / 1000);
			const next = (current.endsWith(sep) ? current : current + sep) + this.#trueSpelling(current, name);
			if (PER_PROCESS.test(next)) return undefined;
			const entry = this.#entry(next, current);
			if (entry.kind !== "link" || (pending.length === 0 && !followLast)) {
				current = next;
				continue;
			}
			if (++hops > MAX_LINK_HOPS) return undefined;
			if (isAbsolute(entry.to)) current = parse(entry.to).root;
			pending.push(...entry.to.slice(parse(entry.to).root.length).split(SEPARATORS).reverse());
		}
		return current;
	}

	kindOf(path: string, followLast = true): Entry["kind"] {
		const real = this.resolve(path, followLast);
		return real === undefined ? "missing" : this.#entry(real, dirname(real)).kind;
	}

	/** The entries of a folder, or none where it can't be read. */
	list(folder: string): readonly Dirent[] {
		const real = this.resolve(folder);
		const entries = real === undefined ? [] : this.#listing(real);
		this.#budget.spend(1 + entries.length / 4);
		return entries;
	}

	/** Whether `cd` into a folder that was there before the call would succeed. */
	canEnter(path: string): boolean {
		this.#budget.spend(2);
		try {
			accessSync(`${path}${sep}.`, constants.X_OK);
			return true;
		} catch {
			return false;
		}
	}

	noteFolder(real: string): void {
		if (this.kindOf(real) === "missing") this.#entries.set(real, FOLDER);
	}

	noteLink(real: string, to: string): void {
		this.#hasOwnLinks = true;
		this.#entries.set(real, { kind: "link", to });
	}

	noteCopiedFolder(real: string): void {
		this.#copiedFolders.add(real);
	}

	/** Whether a path lies in a folder that the call copied or moved, which may hold links that can't be seen yet. */
	isInCopiedFolder(real: string): boolean {
		return this.#copiedFolders.size > 0 && ancestorsOf(dirname(real)).some((folder) => this.#copiedFolders.has(folder));
	}

	hasWrittenBelow(realFolder: string): boolean {
		this.#budget.spend(this.written.size / 10);
		return [...this.written].some((path) => isWithin(path, realFolder));
	}

	#entry(path: string, parent: string): Entry {
		let entry = this.#knownEntry(path);
		if (!entry) {
			this.#budget.spend(2);
			const parentKind = this.#entries.get(parent)?.kind ?? "folder";
			entry = parentKind === "folder" ? lookUp(path) : { kind: "missing" };
			this.#entries.set(path, entry);
		}
		return entry;
	}

	#knownEntry(path: string): Entry | undefined {
		return this.#entries.get(path) ?? (this.#realFolders.some((folder) => isWithin(folder, path)) ? FOLDER : undefined);
	}

	#listing(realFolder: string): readonly Dirent[] {
		let entries = this.#listings.get(realFolder);
		if (!entries) {
			entries = readFolder(realFolder);
			this.#listings.set(realFolder, entries);
		}
		return entries;
	}

	/** Where case makes no difference: the spelling on disk, and lower case for a dot file that is not there yet. */
	#trueSpelling(folder: string, name: string): string {
		if (!this.#ignoresCase || this.#knownEntry(join(folder, name)) === FOLDER) return name;
		const lowered = name.toLowerCase();
		const names = this.#listing(folder).map((entry) => entry.name);
		if (names.includes(name)) return name;
		return names.find((other) => other.toLowerCase() === lowered) ?? (name.startsWith(".") ? lowered : name);
	}
}

function lookUp(path: string): Entry {
	try {
		const stats = lstatSync(path, { throwIfNoEntry: false });
		if (!stats) return { kind: "missing" };
		if (stats.isSymbolicLink()) return { kind: "link", to: readlinkSync(path) };
		return { kind: stats.isDirectory() ? "folder" : "file" };
	} catch {
		return { kind: "missing" };
	}
}

function readFolder(folder: string): Dirent[] {
	try {
		return readdirSync(folder, { withFileTypes: true });
	} catch {
		return [];
	}
}
