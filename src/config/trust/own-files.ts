import { existsSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { readGit, splitRecords } from "../../workspace/git.ts";
import { ancestorsOf, isWithin, type Places } from "../../workspace/places.ts";
import { realPathOf } from "../files/paths.ts";

/**
 * Those of `paths` that can't have come with a clone: inside a repository, tracked by none of the repositories around
 * them, and not reached by a symlink. Git runs once for each repository. If it fails, no file there is the user's own.
 */
export function findOwnFiles(places: Places, paths: readonly string[]): Set<string> {
	const direct = paths.filter((path) => realPathOf(path) === path);
	const repositories = new Set(direct.flatMap((path) => repositoriesAround(path, places)));
	const own = new Set(direct.filter((path) => [...repositories].some((root) => isWithin(path, root))));
	for (const root of repositories) {
		const inside = direct.filter((path) => isWithin(path, root));
		for (const path of possiblyTracked(inside, { ...places, root, inRepository: true })) own.delete(path);
	}
	return own;
}

/** A repository of dotfiles in home says nothing of where an unpacked download below it came from. */
function repositoriesAround(path: string, { home }: Places): string[] {
	return ancestorsOf(dirname(path)).filter((folder) => !isWithin(home, folder) && existsSync(join(folder, ".git")));
}

/** Letter case is ignored: where the file system has none, a tracked `.PI/Auto-Mode.json` is read as our file. */
function possiblyTracked(paths: string[], repository: Places): string[] {
	const nameOf = (path: string) => relative(repository.root, path).split(sep).join("/");
	const patterns = paths.map((path) => `:(literal,icase)${nameOf(path)}`);
	const listing = readGit(repository, ["--no-literal-pathspecs", "ls-files", "-z", "--", ...patterns]);
	if (listing === undefined) return paths;
	const fold = (name: string) => name.normalize().toLowerCase();
	const tracked = new Set(splitRecords(listing).map(fold));
	return paths.filter((path) => tracked.has(fold(nameOf(path))));
}
