import { describe, type Prohibition } from "../bans/bans.ts";
import { opensFile } from "../effects/commandLine/search.ts";
import type { Effect, Read } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import type { Ruling } from "../rules/ruling.ts";
import { review } from "./rulings.ts";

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

function banOnReading({ target, recursive, by }: Read, inquiry: Inquiry): Prohibition | undefined {
	const { bans, places } = inquiry.policy;
	const { prohibitions } = inquiry.sessionFacts;
	const { path, real, below } = target;
	if (path === undefined || real === undefined) return undefined;
	const ban = bans.againstRead(prohibitions, path) ?? bans.againstRead(prohibitions, real);
	if (ban || !(recursive || below)) return ban;
	return bans.againstSearch(prohibitions, real, (file) => below ?? opensFile(inquiry.searchBy(by), real, file, places));
}
