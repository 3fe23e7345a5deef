import { dirname } from "node:path";
import { counted } from "../../text/wording.ts";
import { ancestorsOf, isWithin } from "../../workspace/places.ts";
import { inSlices } from "../pace.ts";
import { lastListingOf, rowsOf, writeListing } from "../store/listings.ts";
import { onDisk, type Store } from "../store/store.ts";
import {
	type FileChange,
	type FileVersion,
	type Gap,
	MIB,
	type Row,
	type Scope,
	type Snapshot,
	type Version,
} from "../types.ts";
import { ABSENT, causeOf, isLeftOut, isSame, NO_PLAIN_FILE, readPlainFile, storedIdOf, whyLost } from "../versions.ts";
import { committedAmong, pathsBetween } from "./committed.ts";
import type { LeftOut } from "./left-out.ts";
import type { Refs } from "./refs.ts";
import { GITS_OWN, isInGitFolder, type Node, Tree, UNSURE } from "./tree.ts";

const MAX_ENTRIES = { repository: 250_000, elsewhere: 50_000 };
/** Copying this many is quicker than asking git which of them it holds. */
const FEW_FILES = 50;
const COPY_TIME_MS = 10_000;

export interface Surroundings {
	store: Store;
	refs: Refs;
	leftOut: LeftOut;
	skipped: ReadonlySet<string>;
}

type FileNode = Node & { version: FileVersion };

/** By path, what lay there when the watch began. It holds only paths that have been touched since. */
export type Watch = Map<string, Version>;

/** Follows one scope from call to call, and keeps the content of its files. A file is read only after it has changed. */
export class Survey {
	readonly scope: Scope;
	readonly #store: Store;
	readonly #refs: Refs;
	readonly #tree: Tree;
	readonly #watches = new Set<Watch>();
	/** Those that are not kept, for whatever reason. */
	readonly #unkept = new Set<Node>();
	#storedBytes = 0;
	#listing: string | undefined;
	readonly #unlisted = new Set<string>();
	#checkedAtSweep: string | undefined;
	#hasLooked = false;
	/** It holds every file that is left to git. */
	#commit: string | undefined;
	readonly #askedAbout = new WeakSet<FileVersion>();

	/** Goes on from `snapshot`, or else from the workspace's last listing. */
	constructor(scope: Scope, { store, refs, leftOut, skipped }: Surroundings, snapshot?: Snapshot) {
		this.scope = { root: scope.root, reach: scope.reach };
		this.#store = store;
		this.#refs = refs;
		const maxEntries = this.#isInRepository ? MAX_ENTRIES.repository : MAX_ENTRIES.elsewhere;
		const last = snapshot ? undefined : lastListingOf(scope, store);
		this.#commit = this.#isInRepository ? last?.commit : undefined;
		const repo = this.#commit && store.places.root;
		const rows = snapshot ? rowsOf(snapshot, store) : last?.rows.flatMap((row) => stillToBeTrusted(row, repo));
		this.#tree = new Tree({ scope, leftOut, maxEntries, skipped, onChange: this.#onChange.bind(this) }, rows);
	}

	get hasLooked(): boolean {
		return this.#hasLooked;
	}

	get isWatched(): boolean {
		return this.#watches.size > 0;
	}

	look(): void {
		this.#tree.look(!this.isWatched);
		this.#hasLooked = true;
	}

	/** Whether a change at `path` would be seen, and nothing below it is passed over in silence. */
	covers(path: string): boolean {
		const nearest = ancestorsOf(path).find((one) => this.#tree.nodes.has(one)) ?? "";
		const node = this.#tree.nodes.get(nearest);
		if (!node || isInGitFolder(path)) return false;
		const isSilent = ({ version }: Node): boolean => isLeftOut(version) || whyLost(version) === GITS_OWN;
		if ([...this.#unkept].some((below) => isSilent(below) && isWithin(below.path, path))) return false;
		// A folder that is yet to be made may be left out. A target in it is kept all the same.
		return node.children
			? nearest === path || nearest === dirname(path)
			: nearest === path && node.version.kind !== "folder" && whyLost(node.version) === undefined;
	}

	/** Decides what the store is to take, smallest first, out of `room`. The rest is marked as lost. */
	choose(mayRelyOnGit: boolean, room: { bytes: number }): FileNode[] {
		const { maxFileMiB, maxStoreMiB } = this.#store.settings;
		if (mayRelyOnGit) this.#leaveToGit();
		else if (this.#isInRepository) this.#distrustGit();
		room.bytes -= this.#storedBytes;
		return this.#unkeptFiles()
			.sort((a, b) => a.version.size - b.version.size)
			.filter(({ version }) => {
				const bytes = onDisk(version.size);
				if (version.size > maxFileMiB * MIB) version.lost = `it is over ${maxFileMiB} MiB`;
				else if (bytes > room.bytes) version.lost = `there is too much to keep in a store of ${maxStoreMiB} MiB`;
				else version.lost = undefined;
				if (version.lost === undefined) room.bytes -= bytes;
				return version.lost === undefined;
			});
	}

	async copy(files: readonly FileNode[]): Promise<void> {
		const deadline = performance.now() + COPY_TIME_MS;
		let storeFault: string | undefined;
		await inSlices(files, (node) => {
			const { version } = node;
			version.lost = storeFault ?? (performance.now() > deadline ? "copying it would take too long" : undefined);
			if (version.lost) return;
			let content: Buffer | undefined;
			try {
				content = readPlainFile(node.path);
				this.#revise(node, { ...version, size: content.length, id: this.#store.put(content), stamp: undefined });
			} catch (error) {
				version.lost = causeOf(error);
				if (content) storeFault = version.lost;
			}
		});
	}

	/** Finds the copies that a sweep, or a hand, has taken from the store, so that they are made again. */
	checkCopies(sweep: string): void {
		if (this.#checkedAtSweep === sweep && this.#tree.nodes.size > FEW_FILES) return;
		this.#checkedAtSweep = sweep;
		if (this.#listing && !this.#store.holds(this.#listing, { reads: true })) this.#dropListing();
		for (const node of this.#tree.nodes.values()) {
			const [id] = storedIdOf(node.version);
			if (!id || node.version.kind !== "file") continue;
			const { size } = node.version;
			const reads = this.scope.reach !== "workspace" && size <= MIB;
			if (!this.#store.holds(id, { size, reads })) this.#forgetContent(node);
		}
	}

	/** Git may have dropped what it held, with a branch or with the whole repository. */
	#distrustGit(paths: Iterable<string> = this.#tree.nodes.keys()): void {
		for (const path of paths) {
			const node = this.#tree.nodes.get(path);
			if (node?.version.kind === "file" && node.version.repo) this.#forgetContent(node);
		}
	}

	/** Git is sure to keep only what is checked out. The rest can go with any `git gc`. */
	#followHead(old: string): void {
		const head = this.#refs.head();
		if (head === old) return;
		const paths = head === undefined ? undefined : pathsBetween(old, head, this.#store.places);
		this.#distrustGit(paths);
		this.#commit = paths && head;
	}

	storedIds(): string[] {
		const ids = [...this.#tree.nodes.values()].flatMap(({ version }) => storedIdOf(version));
		return this.#listing ? [...ids, this.#listing] : ids;
	}

	gaps(): Gap[] {
		return [...this.#unkept].flatMap(({ path, version }) => {
			const why = whyLost(version);
			const isInWorkspace = this.scope.reach === "workspace" && path !== this.scope.root;
			const isNoFile = isInWorkspace && (why === GITS_OWN || why === NO_PLAIN_FILE);
			return why && !isNoFile ? [{ path, why }] : [];
		});
	}

	/** Those in which a change goes unnoticed. Many are summed up, as each call's record repeats them. */
	unseenFolders(): Gap[] {
		const folders = this.gaps().filter(({ path }) => this.#tree.nodes.get(path)?.version.kind === "folder");
		if (folders.length <= FEW_FILES) return folders;
		return [
			{ path: this.scope.root, why: `${counted(folders.length, "folder")} in it; of the first, ${folders[0]?.why}` },
		];
	}

	leftOut(): string[] {
		return [...this.#unkept].filter(({ version }) => isLeftOut(version)).map(({ path }) => path);
	}

	watch(): Watch {
		const watch: Watch = new Map();
		this.#watches.add(watch);
		return watch;
	}

	/** What lay at `path` when the watch began. */
	versionAt(path: string, watch: Watch | undefined): Version {
		return watch?.get(path) ?? this.#tree.nodes.get(path)?.version ?? ABSENT;
	}

	/** Ends a watch, and gives what has changed under it. */
	unwatch(watch: Watch): FileChange[] {
		this.#watches.delete(watch);
		return [...watch]
			.map(([path, before]) => ({ path, before, after: { ...(this.#tree.nodes.get(path)?.version ?? ABSENT) } }))
			.filter(({ before, after }) => !isSame(before, after));
	}

	/** The present state, in a form that is small however large the scope. */
	snapshot(): Snapshot {
		if (this.#unlisted.size > Math.max(FEW_FILES, Math.sqrt(this.#tree.nodes.size))) this.#writeListing();
		return { ...this.scope, listing: this.#listing, rows: [...this.#unlisted].map((path) => this.#rowOf(path)) };
	}

	get #isInRepository(): boolean {
		return this.#store.places.inRepository && isWithin(this.scope.root, this.#store.places.root);
	}

	#onChange(node: Node, old: Version, isNews: boolean): void {
		const { path, version } = node;
		for (const watch of this.#watches) {
			if (!isNews) watch.delete(path);
			else if (!watch.has(path)) watch.set(path, old);
		}
		this.#account(node, old);
		if (version.kind === "absent" && !this.#listing) this.#unlisted.delete(path);
	}

	#account(node: Node, old: Version): void {
		const { path, version } = node;
		const isUnkept = version.kind === "file" ? !version.id : whyLost(version) !== undefined || isLeftOut(version);
		if (isUnkept) this.#unkept.add(node);
		else this.#unkept.delete(node);
		this.#storedBytes += storedBytesOf(version) - storedBytesOf(old);
		this.#unlisted.add(path);
	}

	/** The file is as it was; only what is known of it changes. */
	#revise(node: Node, version: FileVersion): void {
		const old = node.version;
		node.version = version;
		this.#account(node, old);
	}

	#forgetContent(node: Node): void {
		if (node.version.kind !== "file") return;
		const stamp = `${node.ino}:${node.version.size}:${node.ctime}`;
		this.#revise(node, { ...node.version, id: undefined, repo: undefined, stamp });
	}

	#unkeptFiles(): FileNode[] {
		return [...this.#unkept].filter((node): node is FileNode => node.version.kind === "file");
	}

	#leaveToGit(): void {
		const { places, settings } = this.#store;
		if (this.#commit) this.#followHead(this.#commit);
		const fresh = this.#unkeptFiles().filter(({ version }) => !this.#askedAbout.has(version));
		const isFirst = this.scope.reach === "workspace" && !this.#commit;
		const isWorthAsking =
			fresh.length > FEW_FILES || fresh.some(({ version }) => version.size > settings.maxFileMiB * MIB);
		if (!this.#isInRepository || fresh.length === 0 || !(isFirst || isWorthAsking)) return;
		this.#commit ??= this.#refs.head();
		if (!this.#commit) return;
		for (const { version } of fresh) this.#askedAbout.add(version);
		const ids = committedAmong(fresh, this.scope.root, places);
		for (const node of fresh) {
			const id = ids.get(node.path);
			if (id) this.#revise(node, { ...node.version, id, repo: places.root, stamp: undefined });
		}
	}

	#rowOf(path: string): Row {
		const node = this.#tree.nodes.get(path);
		return node ? [path, node.ino, node.ctime, node.version] : [path, 0, 0, ABSENT];
	}

	#writeListing(): void {
		const rows = [...this.#tree.nodes.keys()].map((path) => this.#rowOf(path));
		this.#listing = writeListing(rows, this.scope, this.#commit, this.#store);
		this.#unlisted.clear();
	}

	#dropListing(): void {
		this.#listing = undefined;
		for (const path of this.#tree.nodes.keys()) this.#unlisted.add(path);
	}
}

/** A file that was left to another repository than `repo` is looked up afresh, and each folder is listed again. */
function stillToBeTrusted(row: Row, repo: string | undefined): Row[] {
	const [path, ino, , version] = row;
	if (version.kind === "file") return (version.repo && version.repo !== repo) || !version.id ? [] : [row];
	return [[path, ino, UNSURE, version]];
}

function storedBytesOf(version: Version): number {
	return version.kind === "file" && storedIdOf(version).length > 0 ? onDisk(version.size) : 0;
}
