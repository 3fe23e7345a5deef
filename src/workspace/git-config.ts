import { dirname, join, resolve } from "node:path";
import { commonDirOf, gitDirOf } from "./checkouts.ts";
import { readGit } from "./git.ts";
import { isWithin, type Places } from "./places.ts";

/** The guard runs git without these, so it would see another config than the call does. */
const REDIRECTING_VARIABLE = /^GIT_(CONFIG(?!_NOSYSTEM)|DIR$|COMMON_DIR$|WORK_TREE$)/;

export interface GitSetting {
	/** As git prints it: in lower case, but for a subsection. */
	key: string;
	value: string;
	/** The repository sets it, and not the user or the machine. */
	isLocal: boolean;
}

export interface GitConfig {
	/** In git's order: a later one replaces an earlier one. */
	settings: readonly GitSetting[];
	/** The files that decide it, whether or not they exist. */
	sources: readonly string[];
	hooksFolder: string;
	/** False when the environment may add to it or replace it. */
	isComplete: boolean;
}

/** Reads the config of the checkout at `places.root`. `undefined` when git fails. */
export function readGitConfig(places: Places): GitConfig | undefined {
	const listing = readGit({ ...places, inRepository: true }, ["config", "--list", "-z", "--show-origin"]);
	if (listing === undefined) return undefined;
	const { root, home, env } = places;
	const [gitDir, commonDir] = [gitDirOf(root), commonDirOf(root)];
	const locate = (from: string, path: string): string => resolve(from, path.replace(/^~(?=\/|$)/, home));
	const sources = new Set([
		"/etc/gitconfig",
		join(home, ".gitconfig"),
		join(env.XDG_CONFIG_HOME || join(home, ".config"), "git", "config"),
		join(commonDir, "config"),
		join(gitDir, "config.worktree"),
	]);
	const settings: GitSetting[] = [];
	// What the guard sets to disarm git has no file as its origin. A key with no value means true.
	for (const [, origin = "", key = "", value = "true"] of listing.matchAll(/([^\0]*)\0([^\n\0]*)(?:\n([^\0]*))?\0/g)) {
		if (!origin.startsWith("file:")) continue;
		const file = resolve(root, origin.slice("file:".length));
		sources.add(file);
		if (/^include(if\..*)?\.path$/.test(key)) sources.add(locate(dirname(file), value));
		settings.push({
			key,
			value,
			isLocal: isWithin(file, commonDir) || (isWithin(file, root) && !isWithin(home, root)),
		});
	}
	const hooksPath = lastValueOf("core.hookspath", settings);
	const isComplete =
		!Object.keys(env).some((name) => REDIRECTING_VARIABLE.test(name)) &&
		!/^(~[^/]|%\(|:\()/.test(hooksPath ?? "") &&
		// A command can change the branch before it commits.
		!settings.some(({ key }) => key.startsWith("includeif.onbranch:"));
	const hooksFolder = hooksPath === undefined ? join(commonDir, "hooks") : locate(root, hooksPath);
	return { settings, sources: [...sources], hooksFolder, isComplete };
}

export function lastValueOf(key: string, settings: readonly GitSetting[]): string | undefined {
	return settings.findLast((setting) => setting.key === key)?.value;
}
