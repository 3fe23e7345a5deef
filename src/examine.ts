import type { Config } from "./config/types.ts";
import { effectsOf } from "./effects/effects-of.ts";
import type { Effect, Target, ToolCall } from "./effects/types.ts";
import { compilePolicy, decide, type Policy } from "./policy/decide.ts";
import { standingProhibitionsIn } from "./policy/guidance.ts";
import { prohibitionsIn } from "./policy/prohibitions.ts";
import { isSecretPath } from "./policy/secret-paths.ts";
import type { Circumstances, Ruling } from "./policy/types.ts";
import { type InternalError, internalError } from "./session/decision.ts";
import type { Session } from "./session/session.ts";

export interface PendingCall {
	id: string;
	call: ToolCall;
	/** What an MCP server claims of the tool, such as `readOnlyHint`. Nobody has verified it. */
	toolHints?: object;
}

export interface Examined extends PendingCall {
	effects: readonly Effect[];
	ruling: Ruling | InternalError;
}

const compiled = new WeakMap<Config, { policy: Policy; prohibitions: readonly string[] }>();

/** Steps 1 to 3: what a call does, and what the rules say to that. */
export function examine(pending: PendingCall, session: Session): Examined {
	const effects = effectsOf(pending.call, session.places);
	try {
		return { ...pending, effects, ruling: decide(pending.call, effects, policyOf(session), circumstancesOf(session)) };
	} catch (error) {
		return { ...pending, effects, ruling: internalError(error) };
	}
}

export function policyOf(session: Session): Policy {
	return compiledFor(session).policy;
}

export function circumstancesOf(session: Session): Circumstances {
	const { places, tracked, createdByAgent, journal, queuedWords } = session;
	const prohibitions = [
		...compiledFor(session).prohibitions,
		...journal.prohibitions,
		...queuedWords.flatMap(prohibitionsIn),
	];
	return { places, tracked, createdByAgent, prohibitions, afterDenial: journal.afterDenial };
}

/** Whether a file's content must stay out of prompts: it is a secret, or a rule of the user's keeps the agent from it. */
export function isPrivate({ path, real }: Target, session: Session): boolean {
	if (path === undefined || real === undefined) return false;
	if (isSecretPath(path, session.places) || isSecretPath(real, session.places)) return true;
	const { verdict } = examine({ id: "", call: { tool: "read", input: { path } } }, session).ruling;
	return verdict === "ask" || verdict === "deny";
}

/** The files whose content a call changes. */
export function writtenTargets(effects: readonly Effect[]): Target[] {
	return effects.flatMap((effect) => (effect.kind === "write" && effect.change === "content" ? [effect.target] : []));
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
