import { accessSync, constants, readdirSync, type Stats } from "node:fs";
import { basename, dirname } from "node:path";
import type { Row, Scope, Version } from "../types.ts";
import { ABSENT, causeOf, isLeftOut, statsOf, tickOf, versionOf } from "../versions.ts";
import type { LeftOut } from "./left-out.ts";

export const GITS_OWN = "undo never writes to git's own folders";

export const UNSURE = -1;

export interface Node {
	readonly path: string;
	ino: number;
	/** When it last changed. `UNSURE` has it looked at again. */
	ctime: number;
	version: Version;
	/** Only in a folder that was entered. */
	children?: Node[];
}

export interface TreeOptions {
	scope: Scope;
	leftOut: LeftOut;
	maxEntries: number;
	/** pi's own files, which change under every call. */
	skipped: ReadonlySet<string>;
	/** Called after a path's version has changed. `isNews` is false when it only came into view, or left it. */
	onChange(node: Node, old: Version, isNews: boolean): void;
}

/** What lies in a scope, as last seen. A look costs one `lstat` for each entry, and lists only folders that changed. */
export class Tree {
	readonly nodes = new Map<string, Node>();
	readonly #options: TreeOptions;
	readonly #root: Node;
	#now = 0;
	#mayLeaveOut = true;

	constructor(options: TreeOptions, rows: Iterable<Row> = []) {
		this.#options = options;
		this.#root = newNode(options.scope.root);
		for (const [path, ino, ctime, version] of [...rows].sort(([a], [b]) => a.length - b.length)) {
			const siblings = this.nodes.get(dirname(path))?.children;
			const node = path === this.#root.path ? this.#root : siblings && newNode(path);
			if (!node || version.kind === "absent" || this.nodes.has(path)) continue;
			const isEntered = version.kind === "folder" && !version.lost && !version.isLeftOut;
			Object.assign(node, { ino, ctime, version, children: isEntered && this.#isDeep ? [] : undefined });
			siblings?.push(node);
			this.nodes.set(path, node);
			options.onChange(node, ABSENT, false);
		}
	}

	/** `mayLeaveOut`: whether a folder in view may now be left out. It must stay in view while a call runs. */
	look(mayLeaveOut: boolean): void {
		this.#now = Date.now();
		this.#mayLeaveOut = mayLeaveOut;
		// Breadth first, so that a limit cuts off the deepest folders.
		const folders: FolderVisit[] = [];
		this.#visit(this.#root, true, folders);
		for (const visit of folders) this.#enter(visit, folders);
	}

	get #isDeep(): boolean {
		return this.#options.scope.reach !== "itself";
	}

	#visit(node: Node, isNews: boolean, folders: FolderVisit[]): void {
		try {
			const stats = statsOf(node.path);
			const isUnchanged = stats?.ctimeMs === node.ctime && stats.ino === node.ino;
			if (isUnchanged && node.version.kind !== "folder") return;
			if (stats && node.path.includes("/.git") && isInGitFolder(node.path)) {
				if (node.version.kind !== "other") this.#set(node, { kind: "other", lost: GITS_OWN }, isNews);
			} else if (stats?.isDirectory() && this.#isDeep) folders.push({ node, stats, isUnchanged, isNews });
			else if (stats) this.#set(node, versionOf(node.path, stats), isNews, stats);
			else this.#set(node, node.path.includes("\ufffd") ? NOT_UTF8 : ABSENT, isNews);
		} catch (error) {
			this.#set(node, { kind: "other", lost: causeOf(error) }, isNews);
		}
	}

	#enter({ node, stats, isUnchanged, isNews }: FolderVisit, folders: FolderVisit[]): void {
		const { leftOut, maxEntries, scope } = this.#options;
		const wasClosed = node.version.kind === "folder" && !node.children;
		const isWorkspace = node === this.#root && scope.reach === "workspace";
		const close = (why: { lost: string } | { isLeftOut: true }): void => {
			const version: Version = { kind: "folder", mode: stats.mode & 0o7777, ...why };
			if (JSON.stringify(version) !== JSON.stringify(node.version)) this.#set(node, version, isNews, stats);
		};
		const mayChange = this.#mayLeaveOut || node.version.kind !== "folder";
		if (mayChange ? !isWorkspace && leftOut.applies(node.path, basename(node.path)) : isLeftOut(node.version)) {
			close({ isLeftOut: true });
			return;
		}
		if (!isUnchanged || !node.children) {
			try {
				if (!node.children && this.nodes.size >= maxEntries) throw new Error(tooMany(maxEntries));
				if ((stats.mode & 0o111) !== 0o111) accessSync(node.path, constants.X_OK);
				const names = readdirSync(node.path);
				if (names.length > maxEntries) throw new Error(tooMany(maxEntries));
				this.#list(node, names, stats, isNews);
			} catch (error) {
				close({ lost: causeOf(error) });
				return;
			}
		}
		// What a closed folder held before is not known, so none of it may pass for the call's work.
		for (const child of node.children ?? []) this.#visit(child, isNews && !wasClosed, folders);
	}

	#list(node: Node, names: readonly string[], stats: Stats, isNews: boolean): void {
		const { skipped, scope } = this.#options;
		const prefix = node.path === "/" ? "/" : `${node.path}/`;
		const isWorkspace = node === this.#root && scope.reach === "workspace";
		const paths = new Set(names.filter((name) => !isWorkspace || name !== ".git").map((name) => prefix + name));
		for (const child of node.children ?? []) if (!paths.has(child.path)) this.#set(child, ABSENT, isNews);
		const children = [...paths]
			.filter((path) => !skipped.has(path))
			.map((path) => this.nodes.get(path) ?? newNode(path));
		this.#set(node, versionOf(node.path, stats), isNews, stats, children);
	}

	#set(node: Node, version: Version, isNews: boolean, stats?: Stats, children?: Node[]): void {
		const old = node.version;
		const isGone = version.kind !== "folder";
		if (!children) for (const child of node.children ?? []) this.#set(child, ABSENT, isNews && isGone);
		// A second change within one tick of the file system's clock leaves the time as it is.
		node.ctime = stats && Math.abs(this.#now - stats.ctimeMs) > tickOf(stats.ctimeMs) ? stats.ctimeMs : UNSURE;
		node.ino = stats?.ino ?? 0;
		node.version = version;
		node.children = children;
		if (version.kind === "absent") this.nodes.delete(node.path);
		else this.nodes.set(node.path, node);
		this.#options.onChange(node, old, isNews);
	}
}

interface FolderVisit {
	node: Node;
	stats: Stats;
	isUnchanged: boolean;
	isNews: boolean;
}

const NOT_UTF8: Version = { kind: "other", lost: "its name is not UTF-8" };

export function isInGitFolder(path: string): boolean {
	return /\/\.git(?:\/|$)/i.test(path);
}

function newNode(path: string): Node {
	return { path, ino: 0, ctime: UNSURE, version: ABSENT, children: undefined };
}

function tooMany(maxEntries: number): string {
	return `it lies past the first ${maxEntries.toLocaleString("en-US")} files`;
}
