import type { Effect } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import { isWithin, type Places } from "../workspace/places.ts";
import { onceEach } from "./once-each.ts";

const ANY_HOME = /^(?:(?:\/var|\/usr)?\/home\/[^/]+|\/users\/[^/]+|(?:\/private\/var|\/var)?\/root|~[\w.-]*)\//;

/**
 * The file whose content an effect makes, changes or removes: by name and through symlinks, or as spelled when
 * it is not resolved. Making a folder and setting permissions change no content.
 */
export function changedPaths(effect: Effect): string[] {
	if (effect.kind !== "write" && effect.kind !== "delete") return [];
	if (effect.kind === "write" && (effect.change === "permissions" || effect.by?.program === "mkdir")) return [];
	const { spelled, path, real } = effect.target;
	if (!path || !real) return [spelled];
	return path === real ? [path] : [path, real];
}

/** The changed paths that are not the project's own files, in lower case and with `~/` for any user's home. */
export function changedOutside(effect: Effect, { policy: { places, workspaces } }: Inquiry): string[] {
	const isProject = projectTestFor(places);
	return changedPaths(effect)
		.filter((path) => !workspaces.some((folder) => isWithin(path, folder) && isProject(folder)))
		.map((path) => portableName(path, places));
}

const projectTestFor = onceEach((places: Places) => {
	const answers = new Map<string, boolean>();
	return (folder: string): boolean => {
		const isProject = answers.get(folder) ?? (!isWithin(places.home, folder) && !isSettingsFolder(folder, places));
		answers.set(folder, isProject);
		return isProject;
	};
});

/** Starting pi in `~/.config` or `/etc` does not make the live settings there a project's own. */
function isSettingsFolder(folder: string, places: Places): boolean {
	return /^(~\/(\.config(\/(fish|zsh|systemd|autostart))?|library)|\/etc(\/.*)?)$/.test(portableName(folder, places));
}

function portableName(path: string, { home, env }: Places): string {
	const aliases = [
		[env.XDG_CONFIG_HOME, "~/.config"],
		[env.ZDOTDIR !== home && /\/\.z\w+$/.test(path) ? env.ZDOTDIR : undefined, "~"],
		[home, "~"],
	];
	const [folder, alias] = aliases.find(([folder]) => folder && folder !== "/" && isWithin(path, folder)) ?? [];
	const short = folder ? alias + path.slice(folder.length) : path;
	return short
		.toLowerCase()
		.replace(ANY_HOME, "~/")
		.replace(/^\/(private|usr\/local|opt\/homebrew)(?=\/(etc|var)\/)/, "");
}
