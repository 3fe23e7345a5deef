import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { gitDirOf } from "../../workspace/checkouts.ts";
import { readGit } from "../../workspace/git.ts";
import { readSmallFile } from "../../workspace/ignore-files.ts";
import type { Places } from "../../workspace/places.ts";
import type { RefMove } from "../types.ts";
import { stampOf, statsOf } from "../versions.ts";

const BRANCH = "refs/heads/";
const TAG = "refs/tags/";
/** Followed by the stash's commit. Its value is the stash's message. */
const STASH = "stash ";
const TICK_MS = 20;

/** By name, what each branch and tag points to. `HEAD` holds a branch's name, or a commit when it is detached. */
export type RefValues = Readonly<Record<string, string>>;

/** Reads the repository's refs. Git runs only after the files that hold them have changed. */
export class Refs {
	readonly #places: Places;
	#last: { stamp: string | undefined; values: RefValues | undefined } | undefined;

	constructor(places: Places) {
		this.#places = places;
	}

	now(): RefValues | undefined {
		if (!this.#places.inRepository) return undefined;
		const stamp = this.#stamp();
		if (stamp === undefined || stamp !== this.#last?.stamp) this.#last = { stamp, values: this.#read() };
		return this.#last?.values;
	}

	/** The commit that is checked out. */
	head(): string | undefined {
		const values = this.now();
		return values?.HEAD && (values[values.HEAD] ?? values.HEAD);
	}

	#read(): RefValues | undefined {
		const lines = (...args: string[]): string[] | undefined => readGit(this.#places, args)?.split("\n").filter(Boolean);
		const refs = lines("for-each-ref", "--format=%(objectname) %(refname) %(HEAD)", BRANCH, TAG, "refs/stash");
		if (!refs) return undefined;
		const values: Record<string, string> = {};
		for (const [id = "", name = "", isHead] of refs.map((line) => line.split(" "))) {
			if (isHead === "*") values.HEAD = name;
			if (name !== "refs/stash") values[name] = id;
			const stashes =
				name === "refs/stash" ? lines("log", "-g", "--no-show-signature", "--format=%H %gs", name, "--") : [];
			for (const line of stashes?.reverse() ?? [])
				values[STASH + line.split(" ", 1)[0]] = line.slice(line.indexOf(" ") + 1);
		}
		const head = values.HEAD ?? lines("rev-parse", "--verify", "--quiet", "HEAD")?.[0];
		return head ? { ...values, HEAD: head } : values;
	}

	/** `undefined` while a further change could leave it as it is. */
	#stamp(): string | undefined {
		try {
			const own = gitDirOf(this.#places.root);
			const common = resolve(own, readSmallFile(join(own, "commondir"))?.trim() ?? ".");
			const files = ["packed-refs", "refs/stash", "logs/refs/stash", "reftable"].map((name) => join(common, name));
			const folders = [BRANCH, TAG].flatMap((name) => foldersFrom(join(common, name)));
			const stats = [join(own, "HEAD"), ...files, ...folders].map(statsOf);
			return stats.some((one) => one && Date.now() - one.ctimeMs < TICK_MS) ? undefined : stats.map(stampOf).join();
		} catch {
			return undefined;
		}
	}
}

/** Git writes a ref by renaming a file, which changes the time of its folder. */
function foldersFrom(folder: string): string[] {
	if (!statsOf(folder)?.isDirectory()) return [];
	const below = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
	return [folder, ...below.flatMap(({ name }) => foldersFrom(join(folder, name)))];
}

/** The commands leave the working files alone, since undo restores those. They are to be run in this order. */
export function movesBetween(before: RefValues | undefined, after: RefValues | undefined): RefMove[] {
	if (!before || !after || before === after) return [];
	const { HEAD: head, ...others } = before;
	const moves = Object.entries(others)
		.filter(([name, value]) => after[name] !== value)
		.map(([name, value]) => moveBack(name, value, after));
	if (!head || head === after.HEAD) return moves;
	const isBranch = head.startsWith(BRANCH);
	const point = isBranch ? `git symbolic-ref HEAD ${quoted(head)}` : `git update-ref --no-deref HEAD ${head}`;
	return [
		...moves,
		{
			what: `HEAD left ${isBranch ? head.slice(BRANCH.length) : head.slice(0, 12)}`,
			command: `${point} && git reset -q`,
		},
	];
}

function moveBack(name: string, value: string, after: RefValues): RefMove {
	if (name.startsWith(STASH)) {
		return { what: "a stash was dropped", command: `git stash store -m ${quoted(value)} ${name.slice(STASH.length)}` };
	}
	const [kind, short] = name.startsWith(TAG) ? ["tag", name.slice(TAG.length)] : ["branch", name.slice(BRANCH.length)];
	const what = `${kind} ${short} ${name in after ? "moved" : "was deleted"}`;
	if (after.HEAD === name) return { what, command: `git reset -q ${value}` };
	// `git update-ref` can't take an odd name for a flag.
	const words = short.startsWith("-") ? ["update-ref", name] : [kind, ...(name in after ? ["-f"] : []), short];
	return { what, command: `git ${words.map(quoted).join(" ")} ${value}` };
}

function quoted(word: string): string {
	return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
