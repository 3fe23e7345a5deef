import { dirname } from "node:path";
import { isIgnoredByGit } from "../../workspace/ignore-files.ts";
import { isDisposable } from "../../workspace/pathKinds/disposable.ts";
import { isWithin, type Places } from "../../workspace/places.ts";
import type { TrackedFiles } from "../../workspace/tracked-files.ts";

/** People keep notes in these, and no tool makes them again. */
const SCRATCH = /^\.?te?mp$|XXXX$/i;
/** Only tools choose these names. `build`, `out` or `cache` may as well hold source. */
const TOOLS_OWN = /^\.|^__|^(?:node_modules|venv|deriveddata)$|\.egg-info$/i;

/** Says which folders hold build output, dependencies or caches, and so are neither compared nor kept. */
export class LeftOut {
	readonly #places: Places;
	readonly #tracked: TrackedFiles;
	#trackedFolders: { of: ReadonlySet<string> | undefined; folders: Set<string> } | undefined;

	constructor(places: Places, tracked: TrackedFiles) {
		this.#places = places;
		this.#tracked = tracked;
	}

	mayApply(name: string): boolean {
		return isDisposable(name) && !SCRATCH.test(name);
	}

	applies(path: string, name: string): boolean {
		if (!this.mayApply(name) || isWithin(this.#places.cwd, path)) return false;
		if (!isWithin(path, this.#places.root)) return TOOLS_OWN.test(name);
		return (TOOLS_OWN.test(name) || isIgnoredByGit(path, this.#places)) && !this.#holdsTracked(path);
	}

	#holdsTracked(folder: string): boolean {
		const tracked = this.#tracked.all();
		if (!this.#trackedFolders || this.#trackedFolders.of !== tracked) {
			const folders = new Set<string>();
			for (const file of tracked ?? []) {
				for (let above = file; !folders.has(dirname(above)); above = dirname(above)) folders.add(dirname(above));
			}
			this.#trackedFolders = { of: tracked, folders };
		}
		return this.#trackedFolders.folders.has(folder);
	}
}
