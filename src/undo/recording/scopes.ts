import { realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Delete, Effect, Write } from "../../effects/types.ts";
import { nameFiltersOf } from "../../hardDeny/find-filters.ts";
import { ancestorsOf, isWithin, type Places } from "../../workspace/places.ts";
import type { Gap, Scope } from "../types.ts";
import { causeOf, statsOf } from "../versions.ts";

const NO_FILES = /^\/(?:dev(?!\/shm\/)|proc|sys)(?:\/|$)/;

/** What a call may change. */
export interface Reach {
	effects: readonly Effect[];
	/** It may change more than its effects name. */
	isOpenEnded: boolean;
}

export function isChange(effect: Effect): effect is Write | Delete {
	return effect.kind === "write" || effect.kind === "delete";
}

export function isUnforeseeable(effect: Effect): boolean {
	if (isChange(effect)) return effect.target.real === undefined;
	return effect.kind === "unknown" || (effect.kind === "run" && effect.reach === "opaque");
}

/** The parts of the disk to compare for a call, and those that it may change but that can't be compared. */
export function scopesOf(
	{ effects, isOpenEnded }: Reach,
	workspaces: readonly string[],
	places: Places,
): { scopes: Scope[]; gaps: Gap[] } {
	const scopes = new Map<string, Scope>();
	const gaps: Gap[] = [];
	const add = (root: string, reach: Scope["reach"]): void => {
		if (reach !== "itself" && isWithin(places.home, root))
			gaps.push({ path: root, why: "a home folder is too much to copy" });
		else if (isWithin(root, places.stateDir)) gaps.push({ path: root, why: "it is the guard's own" });
		else if (reach === "below" || (scopes.get(root)?.reach ?? "itself") === "itself") scopes.set(root, { root, reach });
	};
	// Other programs write to a temp folder all the time, and undo must not take their work for the call's.
	const isCompared = (folder: string): boolean => folder === places.root || !places.tempDirs.includes(folder);
	for (const folder of isOpenEnded ? workspaces.filter(isCompared) : []) add(folder, "workspace");

	for (const effect of effects.filter(isChange)) {
		for (const path of pathsOf(effect).filter((one) => !NO_FILES.test(one))) {
			try {
				const stats = statsOf(path);
				const isShallow = stats?.isDirectory() && !effect.recursive && !effect.target.below && effect.kind === "write";
				const isAllOver = workspaces.includes(path) && !removesGitFolder(effect, effects, places);
				add(path, isShallow ? "itself" : isAllOver ? "workspace" : "below");
				for (const folder of stats ? [] : ancestorsOf(dirname(path))) {
					if (statsOf(folder)) break;
					add(folder, "itself");
				}
			} catch (error) {
				gaps.push({ path, why: causeOf(error) });
			}
		}
	}
	return { scopes: [...scopes.values()], gaps };
}

/** Whether the call names the repository's own folder for deletion, so that git could give nothing back. */
export function removesRepository({ effects }: Reach, places: Places): boolean {
	return effects.some((effect) => removesGitFolder(effect, effects, places));
}

function removesGitFolder(effect: Effect, effects: readonly Effect[], { root }: Places): boolean {
	if (effect.kind !== "delete" || effect.target.real === undefined) return false;
	const { real, below } = effect.target;
	const gitFolder = join(root, ".git");
	if (isWithin(real, join(gitFolder, "objects"))) return true;
	const names = below ? nameFiltersOf(effect, effects) : [];
	return isWithin(gitFolder, real) && (names.length === 0 || names.some((name) => /^\*$|^\.git/.test(name)));
}

/** Some programs write through a link, and some replace it. */
function pathsOf({ target: { path, real } }: Write | Delete): string[] {
	if (path === undefined || real === undefined) return [];
	if (path === real || NO_FILES.test(path)) return [real];
	try {
		const link = join(realpathSync.native(dirname(path)), basename(path));
		return statsOf(link)?.isSymbolicLink() ? [real, link] : [real];
	} catch {
		return [real];
	}
}
