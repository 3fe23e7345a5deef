import { lstatSync } from "node:fs";
import { dirname, join } from "node:path";
import { gitDirOf, placesAt } from "./checkouts.ts";
import { type GitConfig, readGitConfig } from "./git-config.ts";
import { isWithin, type Places } from "./places.ts";
import { changesBelow } from "./repository.ts";
import { stampOf } from "./stamp.ts";
import type { TrackedFiles } from "./tracked-files.ts";

/** More would not fit on a command line. They all count as changed. */
const MAX_COMPARED_FILES = 500;

/** What git holds of the files that matter to a rule, and its config. Git is asked again only after they have changed. */
export class GitState {
	readonly #places: Places;
	readonly #isSensitive: (path: string) => boolean;
	readonly #listings = new WeakMap<TrackedFiles, { tracked: ReadonlySet<string>; sensitive: readonly string[] }>();
	/** These two are by the top folder of a checkout. */
	readonly #comparisons = new Map<string, { stamp: string; changed: readonly string[] }>();
	readonly #configs = new Map<string, { stamp: string; config: GitConfig }>();

	constructor(places: Places, isSensitive: (path: string) => boolean) {
		this.#places = places;
		this.#isSensitive = isSensitive;
	}

	/** The secret or restricted files below `folder` that its checkout tracks. `undefined` when git can't tell. */
	sensitiveBelow(folder: string, trackedFiles: TrackedFiles): string[] | undefined {
		const checkout = trackedFiles.at(folder);
		const tracked = checkout.all();
		if (!tracked) return undefined;
		const last = this.#listings.get(checkout);
		const known = new Set(last?.sensitive);
		const isSensitive = (path: string): boolean =>
			last?.tracked.has(path) ? known.has(path) : this.#isSensitive(path);
		const sensitive = last?.tracked === tracked ? last.sensitive : [...tracked].filter(isSensitive);
		this.#listings.set(checkout, { tracked, sensitive });
		return sensitive.filter((path) => isWithin(path, folder));
	}

	/** Those of these tracked files that may differ from the last commit. A submodule always may: no commit holds its files. */
	uncommitted(files: readonly string[]): readonly string[] {
		if (files.length > MAX_COMPARED_FILES) return files;
		const tops = files.map((file) => placesAt(dirname(file), this.#places).root);
		const filesOf = (top: string): string[] => files.filter((_, index) => tops[index] === top);
		return [...new Set(tops)].flatMap((top) => this.#uncommittedIn(top, filesOf(top)));
	}

	/** The config that git would use in `folder`. `undefined` when git can't tell. */
	configAt(folder: string): GitConfig | undefined {
		const places = placesAt(folder, this.#places);
		const stampFor = ({ sources }: GitConfig): string => sources.map(stampOf).join();
		const last = this.#configs.get(places.root);
		if (last && last.stamp === stampFor(last.config)) return last.config;
		const config = readGitConfig(places);
		if (config) this.#configs.set(places.root, { stamp: stampFor(config), config });
		return config;
	}

	#uncommittedIn(top: string, files: readonly string[]): readonly string[] {
		const gitFiles = ["index", "logs/HEAD"].map((name) => join(gitDirOf(top), name));
		const stamp = [...gitFiles, ...files].map((file) => `${file}:${stampOf(file)}`).join("\0");
		const last = this.#comparisons.get(top);
		if (last?.stamp === stamp) return last.changed;
		const changes = changesBelow({ ...this.#places, root: top }, files);
		const changed = files.filter((file) => changes?.some(({ path }) => path === file) !== false || isFolder(file));
		this.#comparisons.set(top, { stamp, changed });
		return changed;
	}
}

function isFolder(path: string): boolean {
	try {
		return lstatSync(path).isDirectory();
	} catch {
		return false;
	}
}
