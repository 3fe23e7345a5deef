import type { Level } from "../config/levels.ts";
import type { Effect, ToolCall } from "../effects/types.ts";
import { isFinal, type Ruling } from "../rules/ruling.ts";

/** The tools whose effects are all that they do. */
const TRANSPARENT_TOOLS = ["bash", "read", "grep", "find", "ls"];

const NOT_A_READ: Ruling = {
	verdict: "deny",
	step: "read-only",
	reason: "The level is read-only, and this call is not proved to only read.",
	saferRoute: "Read and plan. Only the user can change the level, with /auto-mode level auto.",
};

/** The rules' ruling, as far as the level lets it stand. At `read-only` the effects decide, so no allow rule counts. */
export function atLevel(level: Level, call: ToolCall, effects: readonly Effect[], ruling: Ruling): Ruling {
	if (level !== "read-only" || isFinal(ruling)) return ruling;
	const isProved = ruling.verdict === "allow" && ruling.step === "fast-path";
	return (isProved || TRANSPARENT_TOOLS.includes(call.tool)) && effects.every(onlyReads) ? ruling : NOT_A_READ;
}

/** In the classifier's place, at a level that asks no model. The doubt that the rules had is the human's to weigh. */
export function leftToHuman(ruling: Ruling): Ruling {
	return { ...ruling, verdict: "ask", step: "manual" };
}

export function onlyReads(effect: Effect): boolean {
	if (effect.kind !== "run") return effect.kind === "read" || effect.kind === "variable";
	return (
		effect.reach === "listed" &&
		effect.traits.every((trait) => trait === "shows-environment" || trait === "asks-service")
	);
}
