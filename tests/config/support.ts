import { onTestFinished } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { makeWorkspace } from "../support/workspace.ts";

export const USER = "~/.pi/agent/auto-mode.json";
export const PROJECT = ".pi/auto-mode.json";
export const CLAUDE_USER = "~/.claude/settings.json";
export const TRUST_STORE = "~/.pi/agent/auto-mode/trust.json";

/** A workspace that is removed when the test ends. */
export function workspaceWith(content: Parameters<typeof makeWorkspace>[0] = {}) {
	const workspace = makeWorkspace(content);
	onTestFinished(workspace.remove);
	return { ...workspace, load: () => loadConfig(workspace.places) };
}

export function loadUserConfig(content) {
	return workspaceWith({ files: { [USER]: content } }).load();
}

export function rulesOf(config) {
	return config.policy.rules.map(({ list, text }) => `${list} ${text}`);
}

export const utf16le = (text: string) => Buffer.from(text, "utf16le");
export const utf16be = (text: string) => utf16le(text).swap16();
