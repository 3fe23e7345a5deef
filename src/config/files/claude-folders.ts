import type { Places } from "../../workspace/places.ts";
import { resolveTyped } from "./paths.ts";

export function userClaudeFolder(places: Places): string {
	return resolveTyped(places.env.CLAUDE_CONFIG_DIR?.trim() || "~/.claude", places.cwd, places);
}

/** Where an administrator puts the settings for every user of the machine. */
export function managedClaudeFolder(): string {
	if (process.platform === "darwin") return "/Library/Application Support/ClaudeCode";
	return process.platform === "win32" ? "C:\\Program Files\\ClaudeCode" : "/etc/claude-code";
}
