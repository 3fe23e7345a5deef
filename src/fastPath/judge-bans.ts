import { describe, type Prohibition } from "../bans/bans.ts";
import { argumentsOf } from "../effects/commandLine/read.ts";
import { opensFile } from "../effects/commandLine/search.ts";
import type { Effect, Read, Run } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import type { Ruling } from "../rules/ruling.ts";
import type { NamedPath } from "./named-paths.ts";
import { review } from "./rulings.ts";

/** A formatter, or a word that tells a tool to rewrite files. Tests and checks are given paths too, and change none. */
const REWRITES = /^(--(write|fix|in-place|apply)(-.+)?|-[wi]|(.+:)?(fmt|format|fix)|black|isort|rustfmt)$/;

export function forbiddenBy(prohibition: Prohibition | undefined): Ruling | undefined {
	return prohibition && review("prohibition", describe(prohibition));
}

/** A ban on a command or on reading outranks every proof and allow rule. One on a change gives way to an exact rule. */
export function doubtAboutBans(effect: Effect, inquiry: Inquiry): Ruling | undefined {
	const { prohibitions } = inquiry.sessionFacts;
	if (prohibitions.length === 0) return undefined;
	if (effect.kind === "run") return forbiddenBy(inquiry.policy.bans.againstRun(prohibitions, effect));
	return effect.kind === "read" && effect.content ? forbiddenBy(banOnReading(effect, inquiry)) : undefined;
}

/** A ban on changes, for a run whose changes are not among the effects. `paths` are those that it is given. */
export function doubtAboutUnseenChanges(run: Run, paths: readonly NamedPath[], inquiry: Inquiry): Ruling | undefined {
	const { bans } = inquiry.policy;
	const { prohibitions } = inquiry.sessionFacts;
	if (run.program === "git") return forbiddenBy(bans.againstAnyChange(prohibitions));
	if (![run.program ?? "", ...argumentsOf(run)].some((word) => REWRITES.test(word))) return undefined;
	const [ban] = paths.flatMap(({ real, exists }) => (exists && bans.againstChange(prohibitions, real, "edit")) || []);
	return forbiddenBy(ban ?? bans.againstAnyChange(prohibitions));
}

function banOnReading({ target, recursive, by }: Read, inquiry: Inquiry): Prohibition | undefined {
	const { bans, places } = inquiry.policy;
	const { prohibitions } = inquiry.sessionFacts;
	const { path, real, below } = target;
	if (path === undefined || real === undefined) return undefined;
	const ban = bans.againstRead(prohibitions, path) ?? bans.againstRead(prohibitions, real);
	if (ban || !(recursive || below)) return ban;
	return bans.againstSearch(prohibitions, real, (file) => below ?? opensFile(inquiry.searchBy(by), real, file, places));
}
