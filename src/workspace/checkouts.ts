import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { ancestorsOf, isWithin, type Places } from "./places.ts";

/** The folder that holds HEAD and the index. In a linked worktree or a submodule, `.git` is a file that points to it. */
export function gitDirOf(top: string): string {
	const dotGit = join(top, ".git");
	const pointer = /^gitdir: (.+)$/m.exec(textOf(dotGit))?.[1];
	return pointer ? resolve(top, pointer.trim()) : dotGit;
}

/** The folder that holds the config and the hooks, which the worktrees of a repository share. */
export function commonDirOf(top: string): string {
	const gitDir = gitDirOf(top);
	return resolve(gitDir, textOf(join(gitDir, "commondir")).trim());
}

/**
 * The top folder of the checkout that holds `path`: the workspace's root, or a worktree or submodule inside it.
 * `undefined` in any other repository, whose config may have come from anyone.
 */
export function checkoutOf(path: string, { root, inRepository }: Places): string | undefined {
	if (!inRepository || !isWithin(path, root)) return undefined;
	const top = ancestorsOf(path).find((folder) => folder.length > root.length && existsSync(join(folder, ".git")));
	if (top === undefined) return root;
	try {
		const gitDir = realpathSync.native(gitDirOf(top));
		const own = realpathSync.native(commonDirOf(root));
		return ["worktrees", "modules"].some((name) => isWithin(gitDir, join(own, name))) ? top : undefined;
	} catch {
		return undefined;
	}
}

/** The places as git sees them from `path`: the root is the top of its checkout. */
export function placesAt(path: string, places: Places): Places {
	const top = checkoutOf(path, places) ?? places.root;
	return top === places.root ? places : { ...places, root: top };
}

function textOf(file: string): string {
	try {
		return statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, "utf8") : "";
	} catch {
		return "";
	}
}
