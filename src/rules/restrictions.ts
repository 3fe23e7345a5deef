import { existsSync } from "node:fs";
import { join } from "node:path";
import { rawStatements } from "../effects/commandLine/read.ts";
import type { Delete, Effect, Read, ToolCall, Write } from "../effects/types.ts";
import type { CommandRestrictions } from "./matching/command-restrictions.ts";
import { SKILL_FILE } from "./matching/skill-rules.ts";
import type { RuleSet } from "./policy.ts";
import { isShellTool } from "./syntax.ts";
import type { RuleEntry } from "./types.ts";

/** A name that only a rule for a folder's whole content matches. */
export const ANY_ENTRY = "\u0001";

/** Whether a read of names and metadata shows no more than that one path exists. */
export function onlyLooksUp({ by }: Read): boolean {
	if (by?.program === "ls") return by.argv.some(({ text }) => /^(-[1aAFhlt]*d[1aAFhlt]*|--directory)$/.test(text));
	return /^(test|\[\[?|cd|pushd|stat|realpath|readlink|git)$/.test(by?.program ?? "");
}

/** The text of a shell call. Empty for other tools. */
export function commandOf({ tool, input }: ToolCall): string {
	return isShellTool(tool) && typeof input.command === "string" ? input.command : "";
}

/** The rule of the deny or the ask list that matches any part of a call. */
export function findRestriction(
	call: ToolCall,
	effects: readonly Effect[],
	rules: RuleSet<CommandRestrictions>,
): RuleEntry | undefined {
	if (rules.isEmpty) return undefined;
	const commands = call.tool === "powershell" ? rules.powershell : rules.bash;
	const command = commandOf(call);
	const restrictionOf = (effect: Effect): RuleEntry | undefined => {
		if (effect.kind === "run") return commands.findForRun(effect, command);
		if (effect.kind === "variable") return undefined;
		if (effect.kind !== "unknown") return findPathRestriction(call, effect, rules);
		const rawText = call.tool === "powershell" ? effect.rawText?.toLowerCase() : effect.rawText;
		return firstOf(rawStatements(rawText ?? "").filter(Boolean), (text) => commands.findForText(text));
	};
	return rules.tools.find(call) ?? rules.paths.skills.findForTool(call) ?? firstOf(effects, restrictionOf);
}

function findPathRestriction(
	call: ToolCall,
	effect: Read | Write | Delete,
	rules: RuleSet<CommandRestrictions>,
): RuleEntry | undefined {
	const { path, real, below } = effect.target;
	const isRead = effect.kind === "read";
	const listsInShell = isRead && !effect.content && isShellTool(call.tool);
	if (listsInShell && (onlyLooksUp(effect) || !isFolder(real))) return undefined;
	// A rule against a whole file tool holds for the same act in the shell.
	if (isShellTool(call.tool) && !listsInShell) {
		const wholeTool = rules.tools.find({ tool: isRead ? "read" : "write", input: {} });
		if (wholeTool) return wholeTool;
	}
	const tools = isRead ? ["read", call.tool] : ["read", "edit"];
	const reachesInside = effect.recursive || below || (isRead && !effect.content);
	const paths = [...new Set([path, real])].filter((one) => one !== undefined);
	const searches = isRead && effect.content && reachesInside && !rules.paths.skills.isEmpty;
	const files = searches ? paths.flatMap((one) => [one, join(one, SKILL_FILE)]).filter(existsSync) : [];
	return (
		firstOf(paths, (one) => rules.paths.find(tools, reachesInside ? join(one, ANY_ENTRY) : one)?.entry) ??
		firstOf(files, (file) => rules.paths.skills.findForFile(file))
	);
}

function isFolder(path: string | undefined): boolean {
	return path !== undefined && existsSync(`${path}/`);
}

function firstOf<Item>(items: readonly Item[], find: (item: Item) => RuleEntry | undefined): RuleEntry | undefined {
	for (const item of items) {
		const found = find(item);
		if (found) return found;
	}
	return undefined;
}
