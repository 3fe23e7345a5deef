import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { isWithin, type Places, realOf } from "../places.ts";
import { hasProtectedName } from "./protected.ts";

const AGENT_FOLDERS = [".pi", ".claude", ".agents"];
const IN_AGENT_FOLDER = ["", "extensions", "skills", "prompts", "agents", "commands", "hooks"];
/** What a login, a shell or the desktop loads from home. */
const IN_HOME = [
	".ssh",
	".config/fish",
	".config/fish/conf.d",
	".config/systemd/user",
	".config/autostart",
	"Library/LaunchAgents",
];

/**
 * Where the links at well-known protected places lead in a workspace, as in a repository of dotfiles.
 * A link to the whole project, such as an extension under development, protects nothing.
 */
export function linkedPlacesIn(workspaces: readonly string[], { root, cwd, home, agentDir }: Places): string[] {
	const inHome = IN_HOME.map((name) => join(home, name));
	const ofAgents = [agentDir, ...[root, home].flatMap((top) => AGENT_FOLDERS.map((name) => join(top, name)))];
	const loaded = ofAgents.filter(existsSync).flatMap((folder) => IN_AGENT_FOLDER.map((name) => join(folder, name)));
	const named = [
		...linksIn(root).filter(hasProtectedName),
		...[...inHome, ...loaded].flatMap((folder) => [folder, ...linksIn(folder)]),
	];
	return [...new Set(named)].flatMap((path) => {
		const real = realOf(path);
		const isPart = real && !isWithin(cwd, real) && workspaces.some((one) => real !== one && isWithin(real, one));
		return isPart && real !== path ? real : [];
	});
}

export function linksIn(folder: string): string[] {
	try {
		const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
		return entries.flatMap((entry) => (entry.isSymbolicLink() ? join(folder, entry.name) : []));
	} catch {
		return [];
	}
}
