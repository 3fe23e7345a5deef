import { readFileSync } from "node:fs";
import { join } from "node:path";
import { clip } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
import { readGit, splitRecords } from "./git.ts";
import type { Places } from "./places.ts";
import { gitDirOf } from "./tracked-files.ts";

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

/** What differs from the last commit at or below `paths`. `undefined` when git can't tell. */
export function changesBelow(places: Places, paths: readonly string[]): Change[] | undefined {
	const options = ["--porcelain", "-z", "--no-renames", "--ignore-submodules", "--ignored=matching", "-uall"];
	const listing = readGit(places, ["status", ...options, "--", ...paths], withoutFilters(places));
	if (listing === undefined) return undefined;
	return splitRecords(listing).map((record) => ({
		path: join(places.root, record.slice(3).replace(/\/$/, "")),
		state: record.startsWith("??") ? "untracked" : record.startsWith("!!") ? "ignored" : "modified",
	}));
}

/** Comparing a file with the index would run the clean filter that the repository configures for it. */
function withoutFilters(places: Places): Record<string, string> {
	const keys = splitRecords(readGit(places, ["config", "-z", "--name-only", "--get-regexp", "^filter\\."]) ?? "");
	return Object.fromEntries(keys.map((key) => [key, key.endsWith(".required") ? "false" : ""]));
}
