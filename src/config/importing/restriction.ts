import { checkHardDenyPattern, checkRule, formatRule } from "../../rules/syntax.ts";
import type { Places } from "../../workspace/places.ts";
import { leadsOutside, pathsAround, withHomeAt } from "./path-specs.ts";
import { mayOverlap } from "./patterns.ts";
import { kindOf, mcpTargetOf, pathRuleFor } from "./surfaces.ts";
import { ANYTHING, leftOut, type Outcome, type PlacedEntry } from "./types.ts";

export interface Carried extends Outcome {
	/** The additions stop all that the entry stopped. */
	isWhole?: boolean;
}

const WHOLE_TOOLS = new Map([
	["bash", ["Bash"]],
	["read", ["Read"]],
	["write", ["Write"]],
	["edit", ["Edit"]],
	["skill", ["Skill"]],
	["mcp", ["mcp", "mcp__*"]],
]);
const WIDER_HERE = new Map([
	["read", "here it stops searches and edits too"],
	["path_read", "here it stops edits too"],
	["external_directory_read", "here it stops edits too"],
	["write", "here it stops the edit tool too"],
	["edit", "here it stops the write tool too"],
]);
const WIDER_WHOLE_TOOLS = new Map([
	["read", "here it stops searches too"],
	["write", "here it stops writing from the shell too"],
	["edit", "here it stops the write tool, and writing from the shell, too"],
]);

/** Rules of ours for a deny or ask entry. They may stop more than it did. */
export function carryRestriction(entry: PlacedEntry, places: Places): Carried {
	const { surface, pattern, syntax } = entry;
	const kind = kindOf(entry);
	const widened = pattern.replaceAll("?", "*");
	if (syntax === "regex") return carryRegex(pattern);
	if (pattern === ANYTHING) {
		return asRules(entry, WHOLE_TOOLS.get(surface) ?? [surface.replaceAll("?", "*")], WIDER_WHOLE_TOOLS.get(surface));
	}
	if (kind === "tool") return leftOut("a pattern means nothing for that tool");
	if (kind === "skill") return asRules(entry, [formatRule("Skill", widened)]);
	if (kind === "mcp") return carryMcp({ ...entry, pattern: widened });
	if (kind === "command") {
		const remark = widened === pattern ? undefined : "? became *";
		if (syntax !== "any-case") return asRules(entry, [formatRule("Bash", widened)], remark);
		const rules = [widened, widened.toLowerCase()].map((spec) => formatRule("Bash", spec));
		return { ...asRules(entry, rules, "letter case counts here"), isWhole: false };
	}
	if (
		kind === "outside" &&
		(!leadsOutside(pattern) || mayOverlap(withHomeAt(places.home, widened), `${places.root}/*`))
	) {
		return leftOut("here it would hold inside the project too");
	}
	const rules = pathsAround(entry)?.map((spec) => formatRule(pathRuleFor(entry), spec));
	return rules ? asRules(entry, rules, WIDER_HERE.get(surface)) : leftOut("no path pattern here matches the same");
}

/** Only `hardDenyPatterns` take one. They are trimmed, and have no `u` flag. */
function carryRegex(regex: string): Carried {
	const rule = regex.replace(/^ |(?<!\\) $/g, "[ ]");
	const why = /\\[pP]\{|\\u\{/.test(regex) ? "it needs the u flag" : checkHardDenyPattern(rule);
	if (why) return leftOut(why);
	const spansCommands = /[;&<>`]|\\[|n$]|\[[^\]]*[|$]/.test(regex);
	const remark = `you can override it at the prompt${spansCommands ? "; it sees each command, not the whole line" : ""}`;
	return { additions: [{ list: "hardDenyPatterns", rule }], remark, isWhole: !spansCommands };
}

/** pi's own MCP tools are named for their server. An adapter has one tool, `mcp`, that takes both names. */
function carryMcp(entry: PlacedEntry): Carried {
	const target = mcpTargetOf(entry);
	if (!target) return leftOut("rules here name a server or one of its tools");
	const { server, tool } = target;
	if (tool !== ANYTHING) return asRules(entry, [`mcp__${server}__${tool}`, `mcp(tool:${server}_${tool})`]);
	const asServer = [`mcp__${server}__*`, `mcp(server:${server})`, `mcp(tool:${server}_*)`];
	const joints = entry.pattern.includes(":") ? [] : [...server.matchAll(/_/g)];
	const asTool = joints.flatMap(({ index }) => [
		`mcp__${server.slice(0, index)}_${server.slice(index)}`,
		`mcp(tool:${server})`,
	]);
	return asRules(entry, [...asServer, ...asTool]);
}

function asRules({ action: list, reason }: PlacedEntry, rules: readonly string[], remark?: string): Carried {
	const fault = rules.map((rule) => checkRule(rule, list)).find(Boolean);
	if (fault) return leftOut(fault.why);
	return { additions: [...new Set(rules)].map((rule) => ({ list, rule, reason })), remark, isWhole: true };
}
