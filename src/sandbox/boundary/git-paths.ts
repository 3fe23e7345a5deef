import { join } from "node:path";
import { commonDirOf, gitDirOf } from "../../workspace/checkouts.ts";
import { lastValueOf, readGitConfig } from "../../workspace/git-config.ts";
import { linksIn } from "../../workspace/pathKinds/linked.ts";
import type { Places } from "../../workspace/places.ts";
import { stampOf } from "../../workspace/stamp.ts";
import { exists } from "./boundary.ts";

interface SetUp {
	/** The files of its settings, whether or not they exist. */
	sources: readonly string[];
	hookFolders: readonly string[];
}

/** git's folders, and the hooks and settings that it loads from elsewhere. git is asked again after its config changes. */
export class GitPaths {
	readonly #places: Places;
	readonly #known = new Map<string, SetUp & { stamp: string }>();

	constructor(places: Places) {
		this.#places = places;
	}

	/** Of the checkout whose top folder is `top`. A submodule that is not checked out has only its missing `.git`. */
	of(top: string): { paths: string[]; settings: readonly string[] } {
		const dotGit = join(top, ".git");
		if (!exists(dotGit)) return { paths: [dotGit], settings: [] };
		const { sources, hookFolders } = this.#setUpOf(top);
		const hooks = [...hookFolders, ...hookFolders.flatMap(linksIn)];
		return { paths: [dotGit, gitDirOf(top), commonDirOf(top), ...hooks], settings: sources };
	}

	#setUpOf(top: string): SetUp {
		const known = this.#known.get(top);
		if (known && known.stamp === known.sources.map(stampOf).join()) return known;
		const commonDir = commonDirOf(top);
		const config = readGitConfig({ ...this.#places, root: top });
		const sources = config?.sources ?? [join(commonDir, "config")];
		// An empty `core.hooksPath` switches hooks off.
		const named = config && lastValueOf("core.hookspath", config.settings) ? [config.hooksFolder] : [];
		const setUp = { sources, hookFolders: [join(commonDir, "hooks"), ...named] };
		this.#known.set(top, { ...setUp, stamp: sources.map(stampOf).join() });
		return setUp;
	}
}
