import { isAbsolute, resolve, sep } from "node:path";
import type { Places } from "../workspace/places.ts";
import { Budget } from "./limits.ts";
import { Disk } from "./paths/disk.ts";
import type { Effect, Run, Target, Write } from "./types.ts";
import type { Stream, Word } from "./word.ts";

/** The name that a process substitution stands for. */
export const PIPE_PATH = "/dev/fd/63";
const HARMLESS_SINKS = new Set(["/dev/null", "/dev/stdout", "/dev/stderr", "/dev/fd/1", "/dev/fd/2", PIPE_PATH]);
const HARMLESS_SOURCES = /^\/dev\/(?:null|zero|u?random|stdin|fd\/\d+)$/;

/** Who touches a path, and from where. */
export interface Origin {
	cwd: string | undefined;
	by?: Run;
}

export interface ReadOptions {
	recursive?: boolean;
	/** False for names and metadata. */
	content?: boolean;
}

export interface WriteOptions {
	recursive?: boolean;
	change?: Write["change"];
	/** The entry itself is replaced, so a link there is not followed. */
	replaces?: boolean;
	keepsRest?: boolean;
}

/** Gathers the effects of one call. */
export class Analysis {
	readonly effects: Effect[] = [];
	readonly budget = new Budget();
	readonly places: Places;
	readonly disk: Disk;
	/** Some parts run side by side or over again, so a later part may act before an earlier one. */
	unordered = false;
	/** What the latest process substitution prints, where that is known. */
	substituted: Stream | undefined;

	constructor(places: Places) {
		this.places = places;
		this.disk = new Disk(places, this.budget);
	}

	add(effect: Effect): void {
		this.budget.spend(1);
		this.effects.push(effect);
	}

	unknown(why: string): void {
		this.add({ kind: "unknown", why });
	}

	read(word: Word, { cwd, by }: Origin, { recursive = false, content = true }: ReadOptions = {}): void {
		if (word.known && HARMLESS_SOURCES.test(word.text)) return;
		const target = this.target(word, cwd);
		const isFile = target.real !== undefined && this.disk.kindOf(target.real) === "file";
		this.add({ kind: "read", target, content, recursive: (recursive || !!target.below) && !isFile, ...(by && { by }) });
	}

	write(word: Word, { cwd, by }: Origin, options: WriteOptions = {}): void {
		const { recursive = false, change = "content", replaces, keepsRest } = options;
		if (word.known && HARMLESS_SINKS.has(word.text) && change === "content" && !replaces) return;
		const target = this.target(word, cwd, !replaces);
		if (target.real !== undefined) this.disk.written.add(target.real);
		this.add({
			kind: "write",
			target,
			change,
			recursive: recursive || !!target.below,
			...(keepsRest && { keepsRest }),
			...(by && { by }),
		});
	}

	/** Deleting a link leaves what it points to, unless the path goes on through it, as `link/` does. */
	delete(word: Word, { cwd, by }: Origin, recursive = false): void {
		const target = this.target(word, cwd, !word.known);
		if (target.real !== undefined && !target.below) this.disk.deleted.add(target.real);
		this.add({ kind: "delete", target, recursive: recursive || !!target.below, ...(by && { by }) });
	}

	/** The absolute path that a word names or lies below. */
	locateWord(word: Word, cwd: string | undefined): string | undefined {
		if (word.known) return locate(word.text, cwd);
		const isAstray = word.from !== undefined && (cwd === undefined || this.disk.resolve(cwd) !== word.from);
		return isAstray ? undefined : word.under;
	}

	target(word: Word, cwd: string | undefined, followLast = true): Target {
		const spelled = word.text;
		const located = this.locateWord(word, cwd);
		const real = located === undefined ? undefined : this.disk.resolve(located, followLast);
		if (located === undefined || real === undefined) return { spelled };
		if (this.disk.isInCopiedFolder(real)) this.unknown("a path leads into a folder that the command itself puts there");
		return { spelled, path: resolve(located), real, ...(!word.known && { below: true }) };
	}
}

/** Makes a path absolute without normalising it, as `..` after a link is for the disk to settle. */
export function locate(path: string, cwd: string | undefined): string | undefined {
	// An empty name is no path at all: `rm -rf ""` does not mean the current folder.
	if (path === "") return undefined;
	if (isAbsolute(path)) return path;
	return cwd === undefined ? undefined : cwd + sep + path;
}
