import { basename } from "node:path";
import type { Effect } from "../effects/types.ts";
import type { Ruling } from "../rules/ruling.ts";
import type { ExaminedCall } from "../session/calls.ts";
import { policyOf, sessionFactsOf } from "../session/compiled.ts";
import type { Session } from "../session/session.ts";
import { decide } from "./decide.ts";
import type { Concern } from "./override.ts";

/** Of more effects than twice this, only the first and the last are weighed, so that the prompt opens at once. */
const MAX_WEIGHED_AT_EACH_END = 150;
/** The doubts that say no more than that nothing is known. */
const VAGUE_DOUBTS = ["not-proved", "unknown"];

/** The effects that would not pass on their own, gravest first. They order what the prompt shows, and decide nothing. */
export function concernsOf(
	{ call, effects, ruling }: ExaminedCall,
	session: Session,
): (Concern & { effect: Effect })[] {
	if (ruling.step === "error" || ruling.step === "limit") return [];
	const [policy, facts] = [policyOf(session), sessionFactsOf(session)];
	return effects
		.filter((_, index) => index < MAX_WEIGHED_AT_EACH_END || index >= effects.length - MAX_WEIGHED_AT_EACH_END)
		.flatMap((effect) => {
			const gravity = gravityOf(decide(call, [effect], policy, facts));
			return gravity === undefined ? [] : [{ effect, text: textOf(effect), gravity }];
		})
		.toSorted((a, b) => b.gravity - a.gravity);
}

function gravityOf({ verdict, rule = "" }: Ruling): Concern["gravity"] | undefined {
	if (verdict === "allow") return undefined;
	if (verdict !== "review") return 3;
	return VAGUE_DOUBTS.includes(rule) ? 1 : 2;
}

function textOf(effect: Effect): string {
	if (effect.kind === "run") return effect.source;
	if (effect.kind === "variable") return effect.name;
	if (effect.kind === "unknown") return effect.rawText ?? "";
	// The folders may be spelled with `~` or a variable.
	return effect.by?.source ?? basename(effect.target.spelled);
}
