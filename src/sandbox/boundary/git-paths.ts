import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { commonDirOf, gitDirOf } from "../../workspace/checkouts.ts";
import { readGit, splitRecords } from "../../workspace/git.ts";
import type { Places } from "../../workspace/places.ts";

const NAMES_A_PATH = "^(core\\.hookspath|include\\.path|includeif\\..*\\.path)$";

/** git's folders, and the hooks and settings that it loads from elsewhere. git is asked again after its config changes. */
export class GitPaths {
	readonly #places: Places;
	#named: { stamp: number | undefined; paths: string[] } | undefined;

	constructor(places: Places) {
		this.#places = places;
	}

	all(): string[] {
		if (!this.#places.inRepository) return [];
		const gitDir = gitDirOf(this.#places.root);
		const commonDir = commonDirOf(this.#places.root);
		const stamp = statSync(join(commonDir, "config"), { throwIfNoEntry: false })?.ctimeMs;
		if (!this.#named || this.#named.stamp !== stamp) this.#named = { stamp, paths: this.#namedByConfig(commonDir) };
		const hookFolders = [join(commonDir, "hooks"), ...this.#named.paths];
		return [gitDir, commonDir, ...hookFolders, ...hookFolders.flatMap(linksIn)];
	}

	#namedByConfig(commonDir: string): string[] {
		const { root, home } = this.#places;
		return splitRecords(readGit(this.#places, ["config", "-z", "--get-regexp", NAMES_A_PATH]) ?? "").flatMap(
			(record) => {
				const [key, value] = record.split("\n");
				if (!value || value === "/dev/null") return [];
				return resolve(key === "core.hookspath" ? root : commonDir, value.replace(/^~(?=\/)/, home));
			},
		);
	}
}

function linksIn(folder: string): string[] {
	try {
		return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
			entry.isSymbolicLink() ? join(folder, entry.name) : [],
		);
	} catch {
		return [];
	}
}
