import { standingProhibitionsIn } from "../bans/guidance.ts";
import { prohibitionsIn } from "../bans/prohibitions.ts";
import type { Config } from "../config/types.ts";
import { compilePolicy, type Policy } from "../rules/policy.ts";
import type { SessionFacts } from "../rules/types.ts";
import type { Session } from "./session.ts";

// Apart from `Session`, so that pi's start does not load the rules.
const compiled = new WeakMap<Config, { policy: Policy; prohibitions: readonly string[] }>();

export function policyOf(session: Session): Policy {
	return compiledFor(session).policy;
}

export function sessionFactsOf(session: Session): SessionFacts {
	const { places, tracked, createdByAgent, journal, queuedWords } = session;
	const prohibitions = [
		...compiledFor(session).prohibitions,
		...journal.prohibitions,
		...queuedWords.flatMap(prohibitionsIn),
	];
	return { places, tracked, createdByAgent, prohibitions, afterDenial: journal.afterDenial };
}

function compiledFor({ config, places }: Session): { policy: Policy; prohibitions: readonly string[] } {
	const known = compiled.get(config);
	if (known) return known;
	const fresh = {
		policy: compilePolicy(config.policy, places),
		prohibitions: config.guidance.flatMap(({ text }) => standingProhibitionsIn(text)),
	};
	compiled.set(config, fresh);
	return fresh;
}
