import { readFileSync } from "node:fs";
import { join } from "node:path";
import { maskSecrets } from "../text/mask-secrets.ts";
import { readGit, splitRecords } from "./git.ts";
import type { Places } from "./places.ts";
import { gitDirOf } from "./tracked-files.ts";

const USUAL_DEFAULT_BRANCHES = ["main", "master", "trunk"];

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
	return { branch: currentBranch(places), defaultBranch: defaultBranch(places), remotes: remotes(places) };
}

/** `undefined` on a detached HEAD, and outside a repository. */
export function currentBranch({ root }: Places): string | undefined {
	try {
		return /^ref: refs\/heads\/(.+)$/m.exec(readFileSync(join(gitDirOf(root), "HEAD"), "utf8"))?.[1];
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

/** By name, the address that each remote pushes to, with credentials masked. */
function remotes(places: Places): Record<string, string> {
	const lines = (readGit(places, ["remote", "--verbose"]) ?? "").matchAll(/^(\S+)\t(.+) \(push\)$/gm);
	return Object.fromEntries([...lines].map(([, name = "", url = ""]) => [name, maskSecrets(url)]));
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
