import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { clip } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
import { gitDirOf } from "./checkouts.ts";
import { readGit, splitRecords } from "./git.ts";
import type { Places } from "./places.ts";
import { type Git, unreportedBelow } from "./unreported-changes.ts";

const USUAL_DEFAULT_BRANCHES = ["main", "master", "trunk"];
const MAX_REMOTES = 10;
const MAX_NAME_CHARS = 300;

export interface Change {
	/** Absolute. An ignored folder stands for all that it holds. */
	path: string;
	state: "modified" | "untracked" | "ignored";
}

export interface Repository {
	branch?: string;
	defaultBranch?: string;
	remotes: Record<string, string>;
}

export function repositoryNow(places: Places): Repository {
	return { branch: currentBranch(places), defaultBranch: defaultBranch(places), remotes: remotesOf(places) };
}

/** `undefined` on a detached HEAD, and outside a repository. */
export function currentBranch(places: Places): string | undefined {
	try {
		const named = /^ref: refs\/heads\/(.+)$/m.exec(readFileSync(join(gitDirOf(places.root), "HEAD"), "utf8"))?.[1];
		// Where refs are kept in a reftable, the file holds this stand-in.
		const branch = named === ".invalid" ? readGit(places, ["branch", "--show-current"])?.trim() : named;
		return branch ? clip(branch, MAX_NAME_CHARS) : undefined;
	} catch {
		return undefined;
	}
}

/** The branch that a remote's HEAD names, else the first of the usual names that exists. */
function defaultBranch(places: Places): string | undefined {
	const usual = USUAL_DEFAULT_BRANCHES.flatMap((name) => [`refs/heads/${name}`, `refs/remotes/*/${name}`]);
	const listing = readGit(places, ["for-each-ref", "--format=%(refname) %(symref)", "refs/remotes/*/HEAD", ...usual]);
	const refs = (listing ?? "").split("\n").map((line) => line.split(" "));
	const remoteHead = refs.find(([name]) => name === "refs/remotes/origin/HEAD") ?? refs.find(([, target]) => target);
	const named = remoteHead?.[1]?.split("/").slice(3).join("/");
	return named || USUAL_DEFAULT_BRANCHES.find((branch) => refs.some(([name]) => name?.endsWith(`/${branch}`)));
}

/** By name, the addresses that each remote pushes to, with credentials masked. */
export function remotesOf(places: Places): Record<string, string> {
	const lines = (readGit(places, ["remote", "--verbose"]) ?? "").matchAll(/^(\S+)\t(.+) \(push\)$/gm);
	const addresses = new Map<string, string[]>();
	for (const [, name = "", url = ""] of lines) {
		// Over HTTP a token may stand in the place of the user's name.
		const masked = maskSecrets(url.replace(/^(https?:\/\/)[^/?#\\]*@/i, "$1[masked]@"));
		addresses.set(name, [...(addresses.get(name) ?? []), masked]);
	}
	const remotes = [...addresses]
		.sort(([a], [b]) => Number(b === "origin") - Number(a === "origin"))
		.map(([name, urls]) => [clip(name, MAX_NAME_CHARS), clip(urls.join(" "), MAX_NAME_CHARS)]);
	const cut = remotes.length > MAX_REMOTES ? [["…", `[${remotes.length - MAX_REMOTES} more cut]`]] : [];
	return Object.fromEntries([...remotes.slice(0, MAX_REMOTES), ...cut]);
}

/** What differs from the last commit at or below `paths`, in submodules too. `undefined` when git can't tell. */
export function changesBelow(places: Places, paths: readonly string[]): Change[] | undefined {
	return changesIn(places.root, paths, places);
}

/** `top` is the workspace's root, or a submodule's. */
function changesIn(top: string, paths: readonly string[], places: Places): Change[] | undefined {
	const git = gitWithoutFilters(top, places);
	const options = ["--porcelain", "-z", "--no-renames", "--ignore-submodules=dirty", "--ignored=matching", "-uall"];
	const listing = git("status", ...options, "--", ...paths);
	const unreported = unreportedBelow(top, paths, git);
	if (listing === undefined || !unreported) return undefined;
	const reported = splitRecords(listing).map(
		(record): Change => ({
			path: join(top, record.slice(3).replace(/\/$/, "")),
			state: record.startsWith("??") ? "untracked" : record.startsWith("!!") ? "ignored" : "modified",
		}),
	);
	const known = new Set(reported.map(({ path }) => path));
	const edited = unreported.edited.filter((path) => !known.has(path));
	const nested = unreported.submodules.map((folder) => changesInSubmodule(folder, places));
	if (!nested.every((changes) => changes !== undefined)) return undefined;
	return [...reported, ...edited.map((path): Change => ({ path, state: "modified" })), ...nested.flat()];
}

/** In one that is not checked out, git holds nothing of what lies there. */
function changesInSubmodule(folder: string, places: Places): Change[] | undefined {
	try {
		const names = readdirSync(folder);
		if (names.includes(".git")) return changesIn(folder, [folder], places);
		return names.map((name) => ({ path: join(folder, name), state: "untracked" }));
	} catch {
		return undefined;
	}
}

/** Comparing a file with the index would run the clean filter that the repository configures for it. */
function gitWithoutFilters(top: string, places: Places): Git {
	const where = top === places.root ? [] : ["-C", top, "--git-dir=.git", "--work-tree=."];
	const listing = readGit(places, [...where, "config", "-z", "--name-only", "--get-regexp", "^filter\\."]);
	const filters = splitRecords(listing ?? "").map((key) => [key, key.endsWith(".required") ? "false" : ""]);
	return (...args) => readGit(places, [...where, ...args], Object.fromEntries(filters));
}
