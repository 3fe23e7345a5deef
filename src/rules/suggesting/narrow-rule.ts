import { relative } from "node:path";
import type { Effect, Run, ToolCall } from "../../effects/types.ts";
import { maskSecrets } from "../../text/mask-secrets.ts";
import { isWithin, type Places } from "../../workspace/places.ts";
import { TrackedFiles } from "../../workspace/tracked-files.ts";
import type { Decide } from "../inquiry.ts";
import { compilePolicy } from "../policy.ts";
import { commandOf } from "../restrictions.ts";
import { formatRule, isShellTool } from "../syntax.ts";
import { mayNeedRule, routinePatternOf } from "./routine-commands.ts";

/** A longer rule is of no use again, and too much to check in a prompt. */
const MAX_RULE_CHARS = 500;
/** Each candidate is tried on the whole call. */
const MAX_COMMAND_CHARS = 10_000;

/** The rule that "Always allow" offers: the first candidate that holds no secret and, alone, allows the call. */
export function narrowRuleFor(
	call: ToolCall,
	effects: readonly Effect[],
	places: Places,
	decide: Decide,
): string | undefined {
	const sessionFacts = {
		places,
		tracked: new TrackedFiles(places),
		createdByAgent: new Set<string>(),
		knownToAgent: new Set<string>(),
		prohibitions: [],
		afterDenial: false,
	};
	return candidatesFor(call, effects, places).find((text) => {
		if (text.length > MAX_RULE_CHARS || maskSecrets(text) !== text) return false;
		const config = {
			rules: [{ list: "allow", text, source: "", anchor: places.cwd }] as const,
			hardDenyPatterns: [],
			reviewInstead: [],
			allowlistedTools: [],
			// The rule must be enough under the strictest setting.
			reviewEdits: true,
			additionalDirectories: [],
			configFiles: [],
			unreadable: [],
		};
		return decide(call, effects, compilePolicy(config, places), sessionFacts).verdict === "allow";
	});
}

function candidatesFor(call: ToolCall, effects: readonly Effect[], places: Places): string[] {
	if (isShellTool(call.tool)) {
		if (commandOf(call).length > MAX_COMMAND_CHARS) return [];
		const name = call.tool === "bash" ? "Bash" : "PowerShell";
		return commandPatternsFor(commandOf(call).trim(), effects).map((pattern) => formatRule(name, pattern));
	}
	const touched = effects.find((effect) => effect.kind === "read" || effect.kind === "write");
	if (!touched) return toolRulesFor(call);
	const { path } = touched.target;
	if (path === undefined || /[*?]/.test(path)) return [];
	return [formatRule(touched.kind === "read" ? "Read" : "Edit", patternFor(path, places))];
}

/** From the most useful to the narrowest: a routine command with any arguments, one command, the whole text. */
function commandPatternsFor(command: string, effects: readonly Effect[]): string[] {
	const runs = effects.filter(mayNeedRule);
	const routine = runs.flatMap((run) => routinePatternOf(run) ?? []);
	// What a program is fed, as the SQL for `psql`, is part of what the user approves.
	const isFed = (run: Run) => command.includes("<") || command.slice(0, command.indexOf(run.source)).includes("|");
	const single = runs.filter((run) => !isFed(run)).map((run) => plainCommandOf(run) ?? run.source);
	// A `*` in a command would be read back as a wildcard.
	const exact = [...single, command].filter((text) => !text.includes("*"));
	return [...new Set([...routine, ...exact])];
}

function plainCommandOf({ argv }: Run): string | undefined {
	const isPlain = argv.every(({ text, known }) => known && /^[\w@%+=:,./-]+$/.test(text));
	return isPlain ? argv.map(({ text }) => text).join(" ") : undefined;
}

/** Never relative: in the user's config, that would allow the same name in every project. */
function patternFor(path: string, { home }: Places): string {
	return isWithin(path, home) ? `~/${relative(home, path)}` : `/${path}`;
}

function toolRulesFor({ tool, input: { url } }: ToolCall): string[] {
	if (tool.includes("*")) return [];
	const host = typeof url === "string" && URL.canParse(url) && !tool.startsWith("mcp__") && new URL(url).hostname;
	return [host ? formatRule(tool, `domain:${host}`) : tool];
}
