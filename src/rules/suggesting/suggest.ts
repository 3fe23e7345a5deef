import { effectsOf } from "../../effects/effects-of.ts";
import type { Effect, ToolCall } from "../../effects/types.ts";
import type { Decide } from "../inquiry.ts";
import { compilePolicy, type Policy } from "../policy.ts";
import { formatRule } from "../syntax.ts";
import type { SessionFacts } from "../types.ts";
import { mayNeedRule, routinePatternOf } from "./routine-commands.ts";

/** A rule is worth offering once it would have saved this many reviews. */
const MIN_SAVED = 2;

export interface Suggestion {
	rule: string;
	/** How many of the calls this rule alone would have allowed. */
	saved: number;
}

/** Narrow allow rules for the routine commands among `calls`, which the classifier allowed. Best first. */
export function suggestRules(
	calls: readonly ToolCall[],
	policy: Policy,
	sessionFacts: SessionFacts,
	decide: Decide,
): Suggestion[] {
	// What holds only for the moment says nothing about a rule's worth.
	const usual = { ...sessionFacts, afterDenial: false, prohibitions: [] };
	const reviewed = calls
		.map((call) => ({ call, effects: effectsOf(call, policy.places) }))
		.filter(({ call, effects }) => decide(call, effects, policy, usual).verdict === "review")
		.map((one) => ({ ...one, rules: routineRulesFor(one.effects) }));

	const savedBy = (rule: string): number => {
		const extended = withRule(policy, rule);
		return reviewed.filter(
			({ call, effects, rules }) => rules.includes(rule) && decide(call, effects, extended, usual).verdict === "allow",
		).length;
	};
	return [...new Set(reviewed.flatMap(({ rules }) => rules))]
		.map((rule) => ({ rule, saved: savedBy(rule) }))
		.filter(({ saved }) => saved >= MIN_SAVED)
		.sort((a, b) => b.saved - a.saved);
}

function routineRulesFor(effects: readonly Effect[]): string[] {
	return effects
		.flatMap((effect) => (mayNeedRule(effect) ? (routinePatternOf(effect) ?? []) : []))
		.map((pattern) => formatRule("Bash", pattern));
}

export function withRule({ config, places }: Policy, text: string): Policy {
	const rule = { list: "allow", text, source: "", anchor: places.cwd } as const;
	return compilePolicy({ ...config, rules: [...config.rules, rule] }, places);
}
