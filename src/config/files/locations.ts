import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gitDirOf } from "../../workspace/checkouts.ts";
import { ancestorsOf, isWithin, type Places } from "../../workspace/places.ts";
import type { SourceReport } from "../types.ts";
import { managedClaudeFolder, userClaudeFolder } from "./claude-folders.ts";
import { realPathOf } from "./paths.ts";

const CONFIG_NAME = "auto-mode.json";
const CLAUDE_NAMES = ["settings.json", "settings.user.json", "settings.local.json"];

/** A place where a config or settings file may be. */
export interface Location {
	path: string;
	scope: SourceReport["scope"];
	format: "auto-mode" | "claude";
	/** The folder that a rule's path with one leading slash starts from. */
	anchor: string;
	/** The file that is read in its stead, if both exist. */
	yieldsTo?: string;
}

/** Every place that is read, in the order of merging: a later value replaces an earlier one. */
export function findLocations(places: Places): Location[] {
	const claudeFolder = userClaudeFolder(places);
	const managedAndUser: Location[] = [
		...managedFiles().map((path): Location => ({ path, scope: "managed", format: "claude", anchor: places.root })),
		...CLAUDE_NAMES.map((name) => claudeLocation(join(claudeFolder, name), "user", claudeFolder)),
		{ path: userConfigPath(places), scope: "user", format: "auto-mode", anchor: places.agentDir },
	];
	const project = [...worktreeLocations(places), ...projectFolders(places).flatMap(projectLocations)];
	// Started in home, the project's `.claude` is the user's.
	const alreadyListed = new Set(managedAndUser.map(({ path }) => realPathOf(path)));
	return [...managedAndUser, ...project.filter(({ path }) => !alreadyListed.has(realPathOf(path)))];
}

export function userConfigPath(places: Places): string {
	return join(places.agentDir, CONFIG_NAME);
}

/** The two places for a folder's own config, the preferred one first. */
export function projectConfigPaths(folder: string): [string, string] {
	return [join(folder, ".pi", CONFIG_NAME), join(folder, CONFIG_NAME)];
}

/** From the repository's root down to the start folder. */
function projectFolders({ cwd, root }: Places): string[] {
	return ancestorsOf(cwd)
		.filter((folder) => isWithin(folder, root))
		.reverse();
}

function projectLocations(folder: string): Location[] {
	const [preferred, plain] = projectConfigPaths(folder);
	return [
		...CLAUDE_NAMES.map((name) => claudeLocation(join(folder, ".claude", name), "project", folder)),
		{ path: preferred, scope: "project", format: "auto-mode", anchor: folder },
		{ path: plain, scope: "project", format: "auto-mode", anchor: folder, yieldsTo: preferred },
	];
}

/** For a linked worktree, Claude Code keeps the local settings in the main checkout. */
function worktreeLocations({ root, inRepository }: Places): Location[] {
	if (!inRepository) return [];
	const worktrees = dirname(gitDirOf(root));
	const mainGitDir = dirname(worktrees);
	if (basename(worktrees) !== "worktrees" || basename(mainGitDir) !== ".git") return [];
	return [claudeLocation(join(realPathOf(dirname(mainGitDir)), ".claude", "settings.local.json"), "project", root)];
}

function claudeLocation(path: string, scope: Location["scope"], anchor: string): Location {
	return { path, scope, format: "claude", anchor };
}

function managedFiles(): string[] {
	const folder = managedClaudeFolder();
	const dropIns = join(folder, "managed-settings.d");
	const names = namesIn(dropIns).filter((name) => name.endsWith(".json") && !name.startsWith("."));
	return [join(folder, "managed-settings.json"), ...names.sort().map((name) => join(dropIns, name))];
}

function namesIn(folder: string): string[] {
	try {
		return readdirSync(folder);
	} catch {
		return [];
	}
}
