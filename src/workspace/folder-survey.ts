import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";

/** A search is checked against this many folders, nearest first. */
const MAX_FOLDERS = 2000;
const MAX_REMEMBERED_FOLDERS = 20_000;
/** Too large to list before each search, and not where a project keeps its own secrets. */
const SKIPPED = new Set([".git", "node_modules", "target", ".venv", "venv", "__pycache__", ".next"]);

/** Names under which people keep settings and notes: dot files, data formats, scripts, and `config.local.js`. */
const SETTINGS_NAME =
	/^\.|^[^.]*$|\.(json[c5]?|ya?ml|toml|ini|cfg|conf|properties|xml|txt|md|log|sh|http|bak|local)$|config|settings|\.local\./i;

interface Listing {
	modified: number;
	folders: string[];
	sensitive: string[];
	links: string[];
	settingsFiles: string[];
}

export interface Survey {
	/** Sensitive files, and symlinks to such. */
	files: string[];
	/** Where the symlinks to folders lead. */
	linkedFolders: string[];
	/** Other files in which a credential may lie, nearest first. */
	settingsFiles: string[];
	isComplete: boolean;
}

/** Finds the sensitive files below a folder. A folder is listed again only after it has changed. */
export class FolderSurvey {
	readonly #isSensitive: (path: string) => boolean;
	readonly #listings = new Map<string, Listing>();

	constructor(isSensitive: (path: string) => boolean) {
		this.#isSensitive = isSensitive;
	}

	below(top: string): Survey {
		const survey: Survey = { files: [], linkedFolders: [], settingsFiles: [], isComplete: true };
		const queue = [top];
		for (const [visited, folder] of queue.entries()) {
			if (visited >= MAX_FOLDERS) return { ...survey, isComplete: false };
			const listing = this.#list(folder);
			if (!listing) continue;
			for (const path of listing.folders) queue.push(path);
			for (const path of listing.sensitive) survey.files.push(path);
			for (const path of listing.settingsFiles) survey.settingsFiles.push(path);
			for (const link of listing.links) this.#follow(link, survey);
		}
		return survey;
	}

	#follow(link: string, survey: Survey): void {
		try {
			const real = realpathSync.native(link);
			if (statSync(real).isDirectory()) survey.linkedFolders.push(real);
			else if (this.#isSensitive(real)) survey.files.push(link);
			else survey.settingsFiles.push(real);
		} catch {
			// A dangling link shows nothing.
		}
	}

	#list(folder: string): Listing | undefined {
		try {
			const stats = statSync(folder, { throwIfNoEntry: false });
			if (!stats?.isDirectory()) return undefined;
			const known = this.#listings.get(folder);
			if (known?.modified === stats.mtimeMs) return known;
			const listing: Listing = { modified: stats.mtimeMs, folders: [], sensitive: [], links: [], settingsFiles: [] };
			for (const entry of readdirSync(folder, { withFileTypes: true })) {
				const path = join(folder, entry.name);
				// `grep -r` goes into it, and a remote's address may hold a token.
				if (entry.name === ".git" && entry.isDirectory()) listing.settingsFiles.push(join(path, "config"));
				if (SKIPPED.has(entry.name)) continue;
				if (entry.isDirectory()) listing.folders.push(path);
				else if (this.#isSensitive(path)) listing.sensitive.push(path);
				else if (entry.isSymbolicLink()) listing.links.push(path);
				else if (SETTINGS_NAME.test(entry.name)) listing.settingsFiles.push(path);
			}
			if (this.#listings.size >= MAX_REMEMBERED_FOLDERS) this.#listings.clear();
			// A change within one tick of the file system's clock would leave the time as it is.
			if (Date.now() - stats.mtimeMs > 50) this.#listings.set(folder, listing);
			return listing;
		} catch {
			// What the guard can't list, the command can't either.
			return undefined;
		}
	}
}
