import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import type { Delete, Effect, Write } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import { ancestorsOf, isWithin, type Places } from "../workspace/places.ts";

/** These can bring older content, or a link, into a folder that the call has just made. */
const PLACES_FILES = /^g?(cp|mv|ln|link)$/;

/** The temp folder below which `path` lies. A home or a project that is kept there is not part of it. */
export function tempFolderOf(path: string, { tempDirs, home, root }: Places): string | undefined {
	if (isWithin(home, path) || isWithin(root, path)) return undefined;
	const isOfHome = (folder: string): boolean => isWithin(path, home) && isWithin(home, folder);
	return tempDirs.find((folder) => path !== folder && isWithin(path, folder) && !isOfHome(folder));
}

/** Whether a change touches only what is new in the temp folder, or what the agent made there. */
export function isScratchChange(effect: Write | Delete, real: string, inquiry: Inquiry): boolean {
	const { effects, policy, sessionFacts } = inquiry;
	if (!isScratchSpace(real, policy.places)) return false;
	const exists = existsSync(real);
	const isMadeNow = (): boolean => !exists && makes(real, effects.slice(0, effects.indexOf(effect)));
	if (effect.kind === "write" && (effect.change === "link" || effect.change === "permissions")) return false;
	if (effect.target.below || (effect.kind === "delete" && !exists)) {
		return isMadeNow() && !effects.some((one) => one.kind === "run" && PLACES_FILES.test(one.program ?? ""));
	}
	if (effect.recursive) return false;
	if (!exists || (effect.kind === "write" && effect.change === "create")) return true;
	return sessionFacts.createdByAgent.has(real);
}

function makes(real: string, effects: readonly Effect[]): boolean {
	return effects.some((effect) => effect.kind === "write" && effect.target.real === real && !effect.target.below);
}

/** A checkout is a project wherever it lies, and a new file on the PATH can stand in for a program. */
function isScratchSpace(path: string, places: Places): boolean {
	const temp = tempFolderOf(path, places);
	if (temp === undefined || places.env.PATH?.split(delimiter).includes(dirname(path))) return false;
	return !ancestorsOf(dirname(path)).some((folder) => folder.length > temp.length && existsSync(join(folder, ".git")));
}
