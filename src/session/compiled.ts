import type { Prohibition } from "../bans/bans.ts";
import { prohibitionsIn } from "../bans/prohibitions.ts";
import type { Config } from "../config/types.ts";
import { compilePolicy, type Policy } from "../rules/policy.ts";
import type { SessionFacts } from "../rules/types.ts";
import { shortPath } from "../workspace/places.ts";
import { isKnownToAgent } from "./known-contents.ts";
import type { Session } from "./session.ts";

// Apart from `Session`, so that pi's start does not load the rules.
const compiled = new WeakMap<Config, { policy: Policy; prohibitions: readonly Prohibition[] }>();

export function policyOf(session: Session): Policy {
	return compiledFor(session).policy;
}

export function sessionFactsOf(session: Session): SessionFacts {
	const { places, tracked, createdByAgent, journal, queuedWords, config, child } = session;
	const prohibitions = [
		...config.guidance.flatMap(({ text }) => journal.readings.ofGuidance.get(text) ?? []),
		...(child?.tasks ?? []).flatMap((task) => [...task.readings.prohibitions, ...task.prohibitions]),
		...journal.readings.prohibitions,
		...compiledFor(session).prohibitions,
		...journal.prohibitions,
		...queuedWords.flatMap(prohibitionsIn).map((sentence) => ({ sentence })),
	];
	const knownToAgent = { has: (path: string): boolean => isKnownToAgent(path, session) };
	return { places, tracked, createdByAgent, knownToAgent, prohibitions, afterDenial: journal.afterDenial };
}

function compiledFor({ config, places }: Session): { policy: Policy; prohibitions: readonly Prohibition[] } {
	const known = compiled.get(config);
	if (known) return known;
	const fresh = {
		policy: compilePolicy(config.policy, places),
		prohibitions: config.guidance.flatMap(({ path, text }) =>
			prohibitionsIn(text).map((sentence) => ({ sentence, file: shortPath(path, places) })),
		),
	};
	compiled.set(config, fresh);
	return fresh;
}
