import { isWithin, type Places } from "./places.ts";

/** The places, and the folders and files that the config adds to them. */
export interface Territory {
	places: Places;
	/** The folders in which the agent is meant to work. */
	workspaces: readonly string[];
	/** `config.configFiles`, and where symlinks take them. */
	configFiles: readonly string[];
	/** Where the user's shell start-up files really lie, as in a repository of dotfiles. */
	profileFiles: readonly string[];
	/** What in a workspace is protected because a protected link leads to it. */
	linkedPlaces: readonly string[];
}

/** The workspace folder that holds `path`. Home, and what lies above it, is too much to be one. */
export function workspaceOf(path: string, { workspaces, places }: Territory): string | undefined {
	return workspaces.find((folder) => isWithin(path, folder) && !isWithin(places.home, folder));
}
