import { existsSync, realpathSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** The folders that give a path its meaning. All are absolute and free of symlinks. */
export interface Places {
	/** Where pi started, and where every tool call starts. */
	cwd: string;
	home: string;
	/** The git root of `cwd`, else `cwd`. */
	root: string;
	inRepository: boolean;
	/** pi's user-level folder. */
	agentDir: string;
	/** The guard's own files: trust store, decision log, hand-overs to child agents. */
	stateDir: string;
	/** Where pi saves this session, which need not be in its own folder. */
	sessionFile?: string;
	/** The guard's installed code. */
	guardDir: string;
	tempDirs: readonly string[];
	/** The environment that pi's shell inherits. */
	env: Readonly<Record<string, string | undefined>>;
}

export interface PlacesOptions {
	cwd: string;
	agentDir: string;
	sessionFile?: string;
	home?: string;
	env?: Places["env"];
}

export function findPlaces({ cwd, agentDir, sessionFile, home = homedir(), env = process.env }: PlacesOptions): Places {
	const realCwd = withoutLinks(cwd);
	const gitRoot = ancestorsOf(realCwd).find((folder) => existsSync(join(folder, ".git")));
	const realAgentDir = withoutLinks(agentDir);
	return {
		cwd: realCwd,
		home: withoutLinks(home),
		root: gitRoot ?? realCwd,
		inRepository: gitRoot !== undefined,
		agentDir: realAgentDir,
		stateDir: join(realAgentDir, "auto-mode"),
		sessionFile: sessionFile && withoutLinks(sessionFile),
		guardDir: withoutLinks(fileURLToPath(new URL("../..", import.meta.url))),
		tempDirs: [...new Set([tmpdir(), "/tmp", "/var/tmp"].map(withoutLinks))],
		env,
	};
}

/** Whether `path` is `folder` or lies below it. Both must be absolute and normalised. */
export function isWithin(path: string, folder: string): boolean {
	return (
		path.startsWith(folder) && (path.length === folder.length || path[folder.length] === sep || folder.endsWith(sep))
	);
}

/** Whether the project decides what is in a folder of the PATH, as it does for `.` and `node_modules/.bin`. */
export function isProjectsPathFolder(folder: string, { root, home }: Places): boolean {
	return !isAbsolute(folder) || (isWithin(folder, root) && !isWithin(home, root));
}

/** `folder` and every folder above it, nearest first. */
export function ancestorsOf(folder: string): string[] {
	const folders = [folder];
	for (let parent = dirname(folder); parent !== folders.at(-1); parent = dirname(parent)) folders.push(parent);
	return folders;
}

/** A path as people write it: relative to the start folder inside the workspace, else with `~` for home. */
export function shortPath(path: string, { cwd, home }: Places): string {
	if (path === cwd) return ".";
	if (isWithin(path, cwd) && !isWithin(home, cwd)) return path.slice(cwd.length + 1);
	return isWithin(path, home) && home !== sep ? `~${path.slice(home.length)}` : path;
}

/** `undefined` for what is missing, a dangling link included. */
export function realOf(path: string): string | undefined {
	try {
		// Most paths that are tried are missing, and an exception costs more than a look.
		return existsSync(path) ? realpathSync.native(path) : undefined;
	} catch {
		return undefined;
	}
}

function withoutLinks(path: string): string {
	try {
		return realpathSync.native(path);
	} catch {
		const absolute = resolve(path);
		const parent = dirname(absolute);
		return parent === absolute ? absolute : join(withoutLinks(parent), basename(absolute));
	}
}
