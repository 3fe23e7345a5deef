import { effectsOf } from "../effects/effects-of.ts";
import { internalError } from "../rules/ruling.ts";
import type { ExaminedCall, PendingCall } from "../session/calls.ts";
import { policyOf, sessionFactsOf } from "../session/compiled.ts";
import type { Session } from "../session/session.ts";
import { decide } from "./decide.ts";
import { atLevel } from "./level.ts";

/** Steps 1 to 3: what a call does, and what the rules say to that. */
export function examine(pending: PendingCall, session: Session): ExaminedCall {
	const effects = effectsOf(pending.call, session.places);
	try {
		const ruling = decide(pending.call, effects, policyOf(session), sessionFactsOf(session));
		return { ...pending, effects, ruling: atLevel(session.level, pending.call, effects, ruling) };
	} catch (error) {
		return { ...pending, effects, ruling: atLevel(session.level, pending.call, effects, internalError(error)) };
	}
}
