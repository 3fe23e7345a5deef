import type { ToolCall } from "../../effects/types.ts";
import { matchesWildcard } from "../../text/wildcard.ts";
import { coversTool, type ParsedRule, toolKey } from "../syntax.ts";
import type { RuleEntry } from "../types.ts";
import { RuleIndex } from "./rule-index.ts";

/** Rules about a whole tool, one of its parameters, or the host that it fetches from. */
export class ToolRules {
	readonly #index = new RuleIndex<ParsedRule & { entry: RuleEntry }>();

	add(entry: RuleEntry, rule: ParsedRule): void {
		this.#index.add(rule.tool.includes("*") ? undefined : groupOf(rule.tool), { ...rule, entry });
	}

	find({ tool: name, input }: ToolCall): RuleEntry | undefined {
		if (this.#index.isEmpty) return undefined;
		const tool = toolKey(name);
		const covers = (ruleTool: string) => coversTool(ruleTool, tool) || (ruleTool === "webfetch" && isFetchTool(tool));
		return this.#index
			.candidates([groupOf(tool), "read", "edit", "webfetch"])
			.find((rule) => covers(rule.tool) && (rule.spec === undefined || matchesInput(rule.spec, rule.entry, input)))
			?.entry;
	}
}

/** An MCP tool's server, else the tool. */
function groupOf(tool: string): string {
	return tool.split("__", 2).join("__");
}

/** pi has no fetch tool of its own, and extensions spell theirs in several ways. */
function isFetchTool(tool: string): boolean {
	return /^web[_-]?fetch$/.test(tool);
}

function matchesInput(spec: string, { list }: RuleEntry, input: ToolCall["input"]): boolean {
	const [, name, pattern = ""] = /^([\w-]+) ?: ?(.*)$/s.exec(spec) ?? [];
	if (name === "domain") return typeof input.url === "string" && matchesDomain(pattern, input.url);
	if (name === undefined || list === "allow" || !Object.hasOwn(input, name)) return false;
	return typeof input[name] !== "object" && matchesWildcard(pattern, String(input[name]));
}

function matchesDomain(pattern: string, url: string): boolean {
	if (!URL.canParse(url)) return false;
	const labelsOf = (host: string) => host.toLowerCase().replace(/\.$/, "").split(".").reverse();
	const [wanted, given] = [labelsOf(pattern), labelsOf(new URL(url).hostname)];
	const fits = wanted.at(-1) === "*" ? given.length >= wanted.length : given.length === wanted.length;
	return fits && wanted.every((label, index) => matchesWildcard(label, given[index] ?? ""));
}
