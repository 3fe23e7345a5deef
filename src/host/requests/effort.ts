import { type Api, getSupportedThinkingLevels, type Model, type ThinkingBudgets } from "@mariozechner/pi-ai";
import { REASONING_EFFORTS } from "../../config/schema.ts";
import type { Settings } from "../../config/types.ts";

export type Effort = Settings["reasoningEffort"];

/**
 * The lowest effort of the families for which pi's catalogue offers a lower one, which the provider refuses or takes
 * for its default. The first match counts.
 */
const LOWEST_EFFORTS: readonly [family: RegExp, lowest: Effort][] = [
	[/gemini-2\.5-pro/, "minimal"],
	[/gemini-3[.\d]*-pro/, "low"],
	[/\b(?:o[134]|gpt-oss)\b/, "low"],
	[/\bgpt-5-pro/, "high"],
	[/\bgpt-5\.\d+-(?:pro|chat)/, "medium"],
	[/\bgpt-5[.\d]*-codex/, "low"],
	[/\bgpt-5(?!\.)/, "minimal"],
	[/\bgpt-6(?:[.\d]*-(?:astra|cyber)|\.\d+-sol)/, "low"],
];
/** These have `none` in its place. */
const WITHOUT_MINIMAL = /\bgpt-5\.\d/;

/** By model, the efforts that its provider refused, and that it took a higher one for. */
const refused = new Map<string, Effort[]>();

/** The lowest effort from `wanted` up that the model takes, else its highest. */
export function effortFor(model: Model<Api>, wanted: Effort): Effort {
	const efforts = effortsOf(model);
	return efforts.find((effort) => rankOf(effort) >= rankOf(wanted)) ?? efforts.at(-1) ?? "off";
}

/** What to try once `effort` was refused. `minimal` is passed over, as few models take it. */
export function effortAbove(model: Model<Api>, effort: Effort): Effort | undefined {
	return effortsOf(model).find((other) => other !== "minimal" && rankOf(other) > rankOf(effort));
}

export function noteRefusal(model: Model<Api>, refusedEffort: Effort, taken: Effort): void {
	const passedOver = REASONING_EFFORTS.slice(rankOf(refusedEffort), rankOf(taken));
	refused.set(keyOf(model), [...(refused.get(keyOf(model)) ?? []), ...passedOver]);
}

/** Of Google's models that take a budget in place of an effort, pi has one for Gemini 2.5 only, and leaves the rest unbounded. */
export function budgetsFor({ api, id }: Model<Api>): ThinkingBudgets | undefined {
	return api.startsWith("google") && !id.includes("2.5") ? { minimal: 512, low: 2_048 } : undefined;
}

/** Lowest first. What the model's own level map says of an effort outranks what is known of its family. */
function effortsOf(model: Model<Api>): Effort[] {
	if (!model.reasoning) return ["off"];
	const lowest = LOWEST_EFFORTS.find(([family]) => family.test(model.id))?.[1] ?? "off";
	const suitsFamily = (effort: Effort): boolean =>
		rankOf(effort) >= rankOf(lowest) && !(effort === "minimal" && WITHOUT_MINIMAL.test(model.id));
	return getSupportedThinkingLevels(model)
		.filter((effort) => model.thinkingLevelMap?.[effort] !== undefined || suitsFamily(effort))
		.filter((effort) => !refused.get(keyOf(model))?.includes(effort));
}

/** pi 1.x has one more level, above all of ours. */
function rankOf(effort: Effort): number {
	return REASONING_EFFORTS.includes(effort) ? REASONING_EFFORTS.indexOf(effort) : REASONING_EFFORTS.length;
}

function keyOf({ provider, id }: Model<Api>): string {
	return `${provider}/${id}`;
}
