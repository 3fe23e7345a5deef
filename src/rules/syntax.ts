import { namesWhatRuns } from "../effects/commandLine/launchers.ts";
import { matchesWildcard } from "../text/wildcard.ts";
import type { RuleEntry, RuleList } from "./types.ts";

export { checkHardDenyPattern } from "./hard-deny-pattern.ts";

/** `Tool` or `Tool(spec)`, in one spelling for all that mean the same. */
export interface ParsedRule {
	/** As `toolKey` gives it. May hold `*`. */
	tool: string;
	/** Absent when the rule is about the whole tool. */
	spec?: string;
}

export interface RuleFault {
	fault: "malformed" | "blanket";
	why: string;
}

const MAX_RULE_CHARS = 20_000;
/** Claude's names for tools that pi has under another. */
const PI_NAMES = new Map([
	["glob", "find"],
	["multiedit", "edit"],
]);
/** Rule names that cover more tools than their own. */
const FAMILIES = new Map([
	["read", ["read", "grep", "find", "ls"]],
	["edit", ["edit", "write"]],
]);

export function isShellTool(tool: string): tool is "bash" | "powershell" {
	return tool === "bash" || tool === "powershell";
}

/** A tool's name without what hosts spell differently: letter case, and the punctuation in an MCP name. */
export function toolKey(name: string): string {
	const lower = name.trim().toLowerCase();
	return lower.startsWith("mcp__") ? lower.replace(/[-. ]/g, "_") : lower;
}

/** The rule, or what is wrong with its form. */
export function parseRule(text: string): ParsedRule | string {
	const rule = text.trim();
	if (rule === "") return "it is empty";
	if (rule.length > MAX_RULE_CHARS) return `it is longer than ${MAX_RULE_CHARS} characters`;
	const open = rule.indexOf("(");
	const name = toolKey(open < 0 ? rule : rule.slice(0, open));
	if (!/^[\w*.:-]+$/.test(name)) return "it is not of the form Tool or Tool(pattern), as in Bash(npm test:*)";
	const tool = PI_NAMES.get(name) ?? name;
	if (open < 0) return { tool };
	if (!rule.endsWith(")")) return "it does not end with a closing parenthesis";
	const spec = rule
		.slice(open + 1, -1)
		.replace(/\\([()\\])/g, "$1")
		.trim();
	if (spec === "") return "its parentheses are empty";
	if (spec === "*") return { tool };
	if (isShellTool(tool)) return { tool, spec: spec.endsWith(":*") ? `${spec.slice(0, -2).trimEnd()} *` : spec };
	return { tool: tool === "write" ? "edit" : tool, spec };
}

/** The text of the rule that `parseRule` reads back as `tool` and `spec`. */
export function formatRule(tool: string, spec: string): string {
	return `${tool}(${spec.replace(/\\(?=[()\\]|$)/g, "\\\\")})`;
}

/** Why a rule can't be in force. Rules for tools that pi lacks are fine: they just never match. */
export function checkRule(text: string, list: RuleList): RuleFault | undefined {
	const rule = parseRule(text);
	if (typeof rule === "string") return { fault: "malformed", why: rule };
	if (list !== "allow") return undefined;
	const { tool, spec } = rule;
	if (tool.includes("*") && !/^mcp__[^*]+__/.test(tool)) {
		return { fault: "blanket", why: "a wildcard in a tool's name can allow only the tools of one MCP server" };
	}
	if (tool.startsWith("mcp__") && spec !== undefined) {
		return { fault: "malformed", why: "an allow rule for an MCP tool takes no parentheses" };
	}
	if (!isShellTool(tool)) return undefined;
	if (spec === undefined) return { fault: "blanket", why: "it would allow every command" };
	if (spec.includes("*") && !namesWhatRuns(spec)) {
		return { fault: "blanket", why: "its wildcard stands for the code to run, so it would allow anything" };
	}
	return undefined;
}

export function sameRule(a: string, b: string): boolean {
	const [first, second] = [parseRule(a), parseRule(b)];
	if (typeof first === "string" || typeof second === "string") return a.trim() === b.trim();
	return first.tool === second.tool && first.spec === second.spec;
}

/** Whether a deny rule leaves no use of `tool`, so that the model need not see it. */
export function deniesWholeTool(rules: readonly RuleEntry[], tool: string): boolean {
	return rules.some(({ list, text }) => {
		if (list !== "deny") return false;
		const rule = parseRule(text);
		return typeof rule !== "string" && rule.spec === undefined && coversTool(rule.tool, toolKey(tool));
	});
}

/** Whether the name in a rule stands for `tool`. Both are as `toolKey` gives them. */
export function coversTool(name: string, tool: string): boolean {
	if (name.includes("*")) return matchesWildcard(name, tool);
	const isMcpServer = name.startsWith("mcp__") && !name.includes("__", "mcp__".length);
	if (isMcpServer) return tool.startsWith(`${name}__`);
	return name === tool || (FAMILIES.get(name)?.includes(tool) ?? false);
}
