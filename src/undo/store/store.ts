import { randomUUID } from "node:crypto";
import {
	appendFileSync,
	existsSync,
	mkdirSync,
	readdirSync,
	readFileSync,
	renameSync,
	rmSync,
	statfsSync,
	statSync,
	unlinkSync,
	writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import type { z } from "zod/v3";
import type { UndoSettings } from "../../config/types.ts";
import { withFileLock } from "../../storage/file-lock.ts";
import { undoDirOf } from "../../workspace/pathKinds/secret.ts";
import type { Places } from "../../workspace/places.ts";
import { MIB } from "../types.ts";
import { codeOf, idOf } from "../versions.ts";

const BLOCK_BYTES = 4096;
const MAX_UNTALLIED_SHARE = 0.001;
const SWEEP_MARK = /^(\d{13})-[0-9a-f-]{36}\n/;

export function onDisk(bytes: number): number {
	return Math.max(1, Math.ceil(bytes / BLOCK_BYTES)) * BLOCK_BYTES;
}

export interface Usage {
	bytes: number;
	/** Changes with each sweep. Empty where the store is new, or its tally is damaged. */
	sweep: string;
	sweptAt: number;
}

/**
 * The files of the undo store. Any number of processes may add to it at once; only a sweep and an undo take the lock.
 * Its size is read off the length of `tally`, to which each writer appends a dot for each block.
 */
export class Store {
	readonly places: Places;
	readonly folder: string;
	readonly #settings: () => UndoSettings;
	#mark: (Omit<Usage, "bytes"> & { ino: number; birthtimeMs: number }) | undefined;
	#untallied = 0;

	constructor(places: Places, settings: () => UndoSettings) {
		this.places = places;
		this.folder = join(undoDirOf(places), "v1");
		this.#settings = settings;
	}

	get settings(): UndoSettings {
		return this.#settings();
	}

	get maxBytes(): number {
		return this.settings.maxStoreMiB * MIB;
	}

	pathOf(name: string): string {
		return `${this.folder}/${name}`;
	}

	namesIn(folder: string): string[] {
		try {
			return readdirSync(this.pathOf(folder));
		} catch (error) {
			if (codeOf(error) === "ENOENT") return [];
			throw error;
		}
	}

	usage(): Usage {
		try {
			const { ino, birthtimeMs, size } = statSync(this.pathOf("tally"));
			// A sweep puts a new file in its place. Where a file's birth is not known, only the mark tells them apart.
			const isKnown = birthtimeMs > 0 && this.#mark?.ino === ino && this.#mark.birthtimeMs === birthtimeMs;
			if (!this.#mark || !isKnown || size < this.#mark.sweep.length) {
				const [sweep = "", sweptAt = 0] = SWEEP_MARK.exec(readFileSync(this.pathOf("tally"), "latin1")) ?? [];
				this.#mark = { ino, birthtimeMs, sweep, sweptAt: Number(sweptAt) };
			}
			return { ...this.#mark, bytes: (size - this.#mark.sweep.length) * BLOCK_BYTES + this.#untallied };
		} catch {
			return { bytes: 0, sweep: "", sweptAt: 0 };
		}
	}

	/** Starts the tally afresh, which tells every process that content may have gone. */
	markSweep(): void {
		this.#untallied = 0;
		this.replace("tally", `${Date.now()}-${randomUUID()}\n`);
	}

	/** A little is tallied only once the work at hand is done, and then in one write. */
	count(bytes: number): void {
		const isFirst = this.#untallied === 0;
		this.#untallied += onDisk(bytes);
		if (this.#untallied > this.maxBytes * MAX_UNTALLIED_SHARE) this.#tally();
		else if (isFirst) setImmediate(() => this.#tally());
	}

	#tally(): void {
		const dots = ".".repeat(this.#untallied / BLOCK_BYTES);
		this.#untallied = 0;
		try {
			if (dots) appendFileSync(this.pathOf("tally"), dots, { mode: 0o600 });
		} catch {
			// What was written stands, and the next sweep counts it.
		}
	}

	has(id: string): boolean {
		return existsSync(this.pathOf(`objects/${id}`));
	}

	/** Whether a copy is there and whole. A crash of the machine can leave one short. `reads` also finds a changed byte. */
	holds(id: string, { size, reads }: { size?: number; reads: boolean }): boolean {
		try {
			return reads ? this.get(id) !== undefined : statSync(this.pathOf(`objects/${id}`)).size === size;
		} catch {
			return false;
		}
	}

	put(content: Buffer): string {
		const id = idOf(content);
		const name = `objects/${id}`;
		const isThere = this.has(id);
		if (isThere && readFileSync(this.pathOf(name)).equals(content)) return id;
		if (this.usage().bytes + onDisk(content.length) > this.maxBytes) {
			throw new Error(`the undo store is at its limit of ${this.settings.maxStoreMiB} MiB`);
		}
		try {
			// A new copy needs no draft: one that a kill has cut short does not match its id, and is made again.
			if (isThere) this.replace(name, content);
			else this.create(name, content);
		} catch (error) {
			if (codeOf(error) !== "EEXIST") throw error;
			this.replace(name, content);
		}
		this.count(content.length);
		return id;
	}

	get(id: string): Buffer {
		if (!this.has(id)) throw new Error("its copy is missing from the undo store");
		const content = readFileSync(this.pathOf(`objects/${id}`));
		if (idOf(content) !== id) throw new Error("its copy in the undo store is damaged");
		return content;
	}

	/** `undefined` for a file that is missing or damaged. */
	read<Schema extends z.ZodType>(name: string, schema: Schema): z.infer<Schema> | undefined {
		try {
			return schema.parse(JSON.parse(readFileSync(this.pathOf(name), "utf8")));
		} catch {
			return undefined;
		}
	}

	/** Fails with `EEXIST` if the name is taken. */
	create(name: string, data: string | Buffer): void {
		try {
			this.#inFolder(name, (path) => writeFileSync(path, data, { flag: "wx", mode: 0o600 }));
		} catch (error) {
			if (codeOf(error) === "ENOSPC" || codeOf(error) === "EDQUOT") this.remove(name);
			throw error;
		}
	}

	/** A reader sees the old content or the new. Unlike `writeAtomically` it does not wait for the disk. */
	replace(name: string, data: string | Buffer): void {
		const draft = `drafts/${randomUUID()}`;
		this.create(draft, data);
		try {
			this.#inFolder(name, (path) => renameSync(this.pathOf(draft), path));
		} catch (error) {
			this.remove(draft);
			throw error;
		}
	}

	remove(name: string): void {
		try {
			unlinkSync(this.pathOf(name));
		} catch {
			rmSync(this.pathOf(name), { force: true, recursive: true });
		}
	}

	/** Throws what a write of that size would. */
	tryWriting(bytes: number): void {
		const draft = `drafts/${randomUUID()}`;
		this.create(draft, ".");
		this.remove(draft);
		const { bavail, bsize } = statfsSync(this.folder);
		if (bavail * bsize < bytes) throw new Error("the disk is too full");
	}

	locked<Result>(work: () => Result | Promise<Result>): Promise<Result> {
		mkdirSync(this.folder, { recursive: true, mode: 0o700 });
		return withFileLock(this.pathOf("store"), work);
	}

	/** Makes the file's folder only once it is missed. */
	#inFolder(name: string, write: (path: string) => void): void {
		const path = this.pathOf(name);
		try {
			write(path);
		} catch (error) {
			if (codeOf(error) !== "ENOENT") throw error;
			mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
			write(path);
		}
	}
}
