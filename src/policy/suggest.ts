import { effectsOf } from "../effects/effects-of.ts";
import type { Effect, ToolCall } from "../effects/types.ts";
import { compilePolicy, decide, type Policy } from "./decide.ts";
import { routinePatternOf } from "./routine-commands.ts";
import { formatRule } from "./rule-syntax.ts";
import type { Circumstances } from "./types.ts";

/** A rule is worth offering once it would have saved this many reviews. */
const MIN_SAVED = 2;

export interface Suggestion {
	rule: string;
	/** The calls that it settles, given the suggestions before it. */
	saved: number;
}

interface Reviewed {
	call: ToolCall;
	effects: Effect[];
	/** The routine rules that match a part of it. */
	rules: string[];
}

/** Narrow allow rules for the routine commands among `calls`, which the classifier allowed. Best first. */
export function suggestRules(calls: readonly ToolCall[], policy: Policy, circumstances: Circumstances): Suggestion[] {
	// What holds only for the moment says nothing about a rule's worth.
	const usual = { ...circumstances, afterDenial: false, prohibitions: [] };
	const verdictOf = ({ call, effects }: Reviewed, under: Policy) => decide(call, effects, under, usual).verdict;
	const all = calls.filter((call) => call.tool === "bash").map((call) => describe(call, policy));
	const reviewed = all.filter((one) => one.rules.length > 0 && verdictOf(one, policy) === "review");
	const withAll = withRules(policy, [...new Set(reviewed.flatMap((one) => one.rules))]);
	let open = reviewed.filter((one) => verdictOf(one, withAll) === "allow");

	const suggestions: Suggestion[] = [];
	for (;;) {
		const chosen = suggestions.map((suggestion) => suggestion.rule);
		const rule = mostNeeded(open, chosen);
		if (rule === undefined) return suggestions.sort((a, b) => b.saved - a.saved);
		const withChosen = withRules(policy, [...chosen, rule]);
		const stillOpen = open.filter((one) => !one.rules.includes(rule) || verdictOf(one, withChosen) !== "allow");
		const saved = open.length - stillOpen.length;
		if (saved >= MIN_SAVED) suggestions.push({ rule, saved });
		open = saved >= MIN_SAVED ? stillOpen : open.filter((one) => !one.rules.includes(rule));
	}
}

function describe(call: ToolCall, policy: Policy): Reviewed {
	const effects = effectsOf(call, policy.places);
	const command = String(call.input.command);
	const patterns = effects.flatMap((effect) => {
		const needsRule =
			effect.kind === "run" && effect.reach === "opaque" && !policy.allow.bash.findForRun(effect, command);
		return needsRule ? (routinePatternOf(effect) ?? []) : [];
	});
	return { call, effects, rules: [...new Set(patterns)].map((pattern) => formatRule("Bash", pattern)) };
}

/** The rule that is the last one missing for the most calls. */
function mostNeeded(open: readonly Reviewed[], chosen: readonly string[]): string | undefined {
	const counts = new Map<string, number>();
	for (const { rules } of open) {
		const [missing, ...others] = rules.filter((rule) => !chosen.includes(rule));
		if (missing !== undefined && others.length === 0) counts.set(missing, (counts.get(missing) ?? 0) + 1);
	}
	return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

function withRules({ config, places }: Policy, texts: readonly string[]): Policy {
	const added = texts.map((text) => ({ list: "allow" as const, text, source: "", anchor: places.cwd }));
	return compilePolicy({ ...config, rules: [...config.rules, ...added] }, places);
}
