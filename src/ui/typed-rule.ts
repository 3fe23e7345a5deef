import { statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { nearestKey } from "../config/files/nearest-key.ts";
import type { GuardedSession } from "../host/guarded-session.ts";
import { hasRuleForm, ruleForWords, withoutShellTool } from "../rules/plain-words.ts";
import { coversTool, parseRule, toolKey } from "../rules/syntax.ts";
import type { RuleList } from "../rules/types.ts";

const EXECUTABLE = 0o111;

/** The rule that the user means by what they typed, with a word on how it was read. Throws where that would be a guess. */
export function ruleTyped(text: string, list: RuleList, guarded: GuardedSession): { rule: string; note?: string } {
	const { places } = guarded.session;
	const tools = guarded.pi.getAllTools().map(({ name }) => name);
	const isOneWord = !/\s/.test(text);
	if (hasRuleForm(text) || (isOneWord && mayNameTool(text, tools))) return { rule: text };

	const rule = ruleForWords(text, list, places);
	if (!rule.startsWith("Bash(")) return { rule };
	const [first = ""] = withoutShellTool(text).split(/\s/, 1);
	const isProgram = findsProgram(first, places.cwd);
	if (!isProgram && isOneWord) throw new Error(unknownWord(first, tools));
	if (list !== "allow" && /[;&|<>\n]/.test(text.replace(/"[^"]*"|'[^']*'/g, ""))) {
		throw new Error(
			`a rule to ${list} is matched against each command on its own, so name just one. Nothing was saved.`,
		);
	}
	if (!isProgram) return { rule, note: `It is read as a command, but no program "${first}" was found here.` };
	return rule.includes("*")
		? { rule }
		: { rule, note: "It covers just this command: end it with * for any arguments." };
}

/** An MCP server's tools may come later, so such a name counts. */
function mayNameTool(word: string, tools: readonly string[]): boolean {
	const parsed = parseRule(word);
	if (typeof parsed === "string") return false;
	return parsed.tool.startsWith("mcp__") || tools.some((name) => coversTool(parsed.tool, toolKey(name)));
}

function findsProgram(name: string, cwd: string): boolean {
	const folders = name.includes("/") ? [cwd] : (process.env.PATH ?? "").split(delimiter);
	return folders.some((folder) => {
		try {
			const stats = statSync(resolve(folder, name));
			return stats.isFile() && (stats.mode & EXECUTABLE) !== 0;
		} catch {
			return false;
		}
	});
}

function unknownWord(word: string, tools: readonly string[]): string {
	const nearest = tools.length > 0 ? nearestKey(word, tools) : undefined;
	const ways = /[./]/.test(word)
		? `For a path, write Read(${word}) or Edit(${word}).`
		: `For a program write Bash(${word}:*), and for a tool that is not loaded now ${word}(*).`;
	const hint = nearest?.isTypo ? `Did you mean ${nearest.key}?` : ways;
	return `"${word}" names no tool of pi's and no program here, so nothing was saved. ${hint}`;
}
