import { mkdirSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { isProjectsPathFolder, isWithin, type Places, realOf } from "../../workspace/places.ts";
import { isSecretVariable } from "../../workspace/variables.ts";
import { Boundary, isShut } from "./boundary.ts";
import { cachesOf, generalCacheOf, startUpCodeInCache } from "./caches.ts";
import { namesIn } from "./finder.ts";
import { follow } from "./links.ts";

/** In a temp folder. pi runs what it finds there in place of an extension's source. */
const COMPILE_CACHES = ["jiti", "node-compile-cache"];
/** Where Linux keeps the sockets of its daemons. */
export const RUNTIME_FOLDER = "/run";
const NEVER_HIDDEN = /^(PATH|HOME|PWD|TMPDIR)$/;

export interface Ground {
	places: Places;
	workspaces: readonly string[];
	allowWrite: readonly string[];
}

/** The part of the boundary that needs no look into folders. `isLocked` tells whether a rule forbids changing one. */
export function frameOf({ places, workspaces, allowWrite }: Ground, isLocked: (folder: string) => boolean): Boundary {
	const { home, root, agentDir, stateDir, guardDir, tempDirs } = places;
	const boundary = new Boundary(secretVariablesOf(places));
	const open = (folder: string): void => {
		const real = realOf(folder);
		if (real === undefined || (isWithin(real, agentDir) && !workspaces.includes(real))) return;
		if (isWithin(home, real) && !tempDirs.includes(real)) return;
		boundary.lay(real, isLocked(real) || isShut(real) ? "read" : "write");
	};
	const compileCaches = tempDirs.flatMap((temp) => COMPILE_CACHES.map((name) => join(temp, name)));
	const inUse = compileCaches.slice(0, COMPILE_CACHES.length);
	for (const folder of [stateDir, generalCacheOf(places), ...inUse]) makeIfMissing(folder);

	// These may lie in a temp folder.
	for (const folder of [home, agentDir]) boundary.lay(folder, "read");
	// They were free of links at the start. One that lies in another may have been swapped for a link since.
	for (const folder of [...tempDirs, ...workspaces]) if (realOf(folder) === folder) open(folder);
	// Where contained code could have put a link, it is not followed. One of these folders may lie in another.
	const ways = [...cachesOf(places), ...allowWrite].filter((folder) => realOf(folder)).map(follow);
	const isOpen = (path: string): boolean =>
		boundary.accessTo(path) === "write" || ways.some(({ end }) => isWithin(path, end) && !isWithin(home, end));
	for (const { links, end } of ways) {
		if (!links.some(isOpen) && !workspaces.some((one) => isWithin(end, one))) open(end);
	}

	const searched = searchedFolders(places).filter((folder) => !isProjectsPathFolder(folder, places));
	for (const path of [...searched, ...startUpCodeInCache(places)]) boundary.lay(path, "read");
	boundary.watch(places.cwd);
	if (!isWithin(root, guardDir)) boundary.lay(guardDir, "read");
	for (const folder of [RUNTIME_FOLDER, ...compileCaches]) boundary.lay(folder, "private");
	for (const path of [stateDir, ...sessionsOf(places)]) boundary.lay(path, "hidden");
	return boundary;
}

/** A session can be saved anywhere, so its folder is hidden only if it holds nothing else. */
function sessionsOf({ agentDir, sessionFile, cwd, tempDirs }: Places): string[] {
	const usual = join(agentDir, "sessions");
	if (!sessionFile || isWithin(sessionFile, usual)) return [usual];
	const folder = dirname(sessionFile);
	const isOwn = ![cwd, ...tempDirs].includes(folder) && namesIn(folder).every((name) => name.endsWith(".jsonl"));
	return [usual, isOwn ? folder : sessionFile];
}

export function searchedFolders({ env }: Places): string[] {
	return (env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
}

function secretVariablesOf(places: Places): string[] {
	const names = Object.keys(places.env).filter((name) => !NEVER_HIDDEN.test(name) && isSecretVariable(name, places));
	// The file that it names would set them again.
	if (places.env.BASH_ENV) names.push("BASH_ENV");
	// git stops at a numbered setting that lacks its value.
	return names.some((name) => name.startsWith("GIT_CONFIG_")) ? [...names, "GIT_CONFIG_COUNT"] : names;
}

function makeIfMissing(folder: string): void {
	try {
		mkdirSync(folder, { recursive: true, mode: 0o700 });
	} catch {
		// What the user can't make, contained code can't either.
	}
}
