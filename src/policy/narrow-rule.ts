import { relative } from "node:path";
import type { Effect, Run, ToolCall } from "../effects/types.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
import { isWithin, type Places } from "../workspace/places.ts";
import { TrackedFiles } from "../workspace/tracked-files.ts";
import { compilePolicy, decide } from "./decide.ts";
import { commandOf } from "./restrictions.ts";
import { routinePrefixOf } from "./routine-commands.ts";
import { formatRule, isShellTool } from "./rule-syntax.ts";

/** A longer rule is of no use again, and too much to check in a prompt. */
const MAX_RULE_CHARS = 500;

/** The rule that "Always allow" offers: the first candidate that holds no secret and, alone, allows the call. */
export function narrowRuleFor(call: ToolCall, effects: readonly Effect[], places: Places): string | undefined {
	const circumstances = {
		places,
		tracked: new TrackedFiles(places),
		createdByAgent: new Set<string>(),
		prohibitions: [],
		afterDenial: false,
	};
	return candidatesFor(call, effects, places).find((text) => {
		if (text.length > MAX_RULE_CHARS || maskSecrets(text) !== text) return false;
		const config = {
			rules: [{ list: "allow", text, source: "", anchor: places.cwd }] as const,
			hardDenyPatterns: [],
			allowlistedTools: [],
			// The rule must be enough under the strictest setting.
			reviewEdits: true,
			additionalDirectories: [],
			configFiles: [],
			unreadable: [],
		};
		return decide(call, effects, compilePolicy(config, places), circumstances).verdict === "allow";
	});
}

function candidatesFor(call: ToolCall, effects: readonly Effect[], places: Places): string[] {
	if (isShellTool(call.tool)) {
		const runs = effects.filter((effect): effect is Run => effect.kind === "run" && effect.reach === "opaque");
		// A `*` in a command would be read back as a wildcard.
		const exact = [...runs.map((run) => run.source), commandOf(call).trim()].filter((text) => !text.includes("*"));
		const routine = runs.flatMap((run) => routinePrefixOf(run) ?? []).map((prefix) => `${prefix}:*`);
		const withoutRedirections = runs.map(plainCommandOf).filter((text) => text !== undefined);
		const specs = [...routine, ...withoutRedirections, ...exact];
		return [...new Set(specs)].map((spec) => formatRule(call.tool === "bash" ? "Bash" : "PowerShell", spec));
	}
	const touched = effects.find((effect) => effect.kind === "read" || effect.kind === "write");
	if (!touched) return toolRulesFor(call);
	const { path } = touched.target;
	if (path === undefined || /[*?]/.test(path)) return [];
	return [formatRule(touched.kind === "read" ? "Read" : "Edit", patternFor(path, places))];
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
