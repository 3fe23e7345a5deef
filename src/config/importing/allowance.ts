import { faultOfNewRule } from "../../rules/new-rule.ts";
import { formatRule } from "../../rules/syntax.ts";
import { folderWithin, leadsOutside } from "./path-specs.ts";
import { commandsWithin } from "./patterns.ts";
import { kindOf, mcpTargetOf, pathRuleFor } from "./surfaces.ts";
import { ANYTHING, leftOut, type OtherGuard, type Outcome, type PlacedEntry } from "./types.ts";

export interface Granted extends Outcome {
	/** What the additions match, as wildcard patterns in the terms of the entry's surface. */
	reach?: readonly string[];
}

const WRAPPER =
	/^(\w+=|(\S*\/)?(sudo|doas|env|xargs|eval|exec|command|time|timeout|nohup|nice|(ba|z|da|k)?sh)(\s|\*|$))| -exec/;
/** Here a rule for one of these names covers other tools. */
const COVERS_MORE = /^(glob|multiedit|webfetch|powershell)$|^mcp__(?!.+__)/;

/** Rules of ours for an allow entry, taken by itself. They never match more than it did. */
export function carryAllowance(entry: PlacedEntry, guard: OtherGuard): Granted {
	const { surface, pattern } = entry;
	switch (kindOf(entry)) {
		case "command":
			return allowCommands(entry, guard);
		case "file":
			return pathRuleFor(entry) === "Edit" ? allowEdits(entry) : leftOut("reads need no rule here");
		case "any-path":
			return leftOut("it only lifted that guard's own check of paths");
		case "outside":
			return leftOut("the nearest key here, additionalDirectories, would allow edits there too");
		case "skill":
			return leftOut("skills need no rule here");
		case "mcp":
			return allowMcp(entry);
		case "tool": {
			const isPlain = pattern === ANYTHING && /^[a-z][a-z\d_*-]*$/.test(surface) && !COVERS_MORE.test(surface);
			return isPlain ? asRules([surface], [ANYTHING]) : leftOut("here it would cover other calls too");
		}
	}
}

function allowCommands({ pattern, syntax }: PlacedEntry, { hasGates }: OtherGuard): Granted {
	const commands = syntax === "regex" ? commandsWithin(pattern) : [pattern];
	if (!commands) return leftOut("an allow rule here takes no regular expression");
	const why = commands.map((command) => whyNotCommand(command, hasGates)).find(Boolean);
	if (why) return leftOut(why);
	// Here a final `:*` stands for any arguments.
	const rules = commands.map((command) => formatRule("Bash", command.replace(/:\*$/, ":**")));
	const reach = commands.flatMap((command) => (command.endsWith(" *") ? [command, command.slice(0, -2)] : command));
	return asRules(rules, reach);
}

function whyNotCommand(command: string, hasGates = false): string | undefined {
	if (command.includes("?")) return "a rule here has no wildcard for one character";
	if (/[|;&<>`$\\]|[^\S ]|^ | $| {2}/.test(command) || (command.includes("*") && /["']/.test(command))) {
		return "here its operators, quotes or spacing would be read another way";
	}
	if (hasGates && WRAPPER.test(command)) return "that guard asked about wrappers and variables all the same";
	const namesOutside = command.split(/[ =]/).slice(1).some(leadsOutside);
	return hasGates && namesOutside ? "that guard checked paths outside the project all the same" : undefined;
}

function allowEdits(entry: PlacedEntry): Granted {
	const spec = folderWithin(entry);
	if (!spec) return leftOut("only all below a folder of the project can be allowed exactly");
	return asRules([formatRule("Edit", spec)], [entry.pattern]);
}

function allowMcp(entry: PlacedEntry): Granted {
	const target = mcpTargetOf(entry);
	const isServerOrTool = !entry.pattern.includes(":") && entry.pattern.includes("_");
	if (!target) return leftOut("rules here name a server or one of its tools");
	if (isServerOrTool) return leftOut("it could be a server's name or a tool's");
	return asRules([`mcp__${target.server}__${target.tool}`], [`${target.server}_${target.tool}`]);
}

function asRules(rules: readonly string[], reach: readonly string[]): Granted {
	const fault = rules.map((rule) => faultOfNewRule(rule, "allow")).find(Boolean);
	return fault ? leftOut(fault) : { additions: rules.map((rule) => ({ list: "allow", rule })), reach };
}
