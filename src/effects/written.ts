import type { Effect, Target } from "./types.ts";

/** The files whose content a call changes. */
export function writtenTargets(effects: readonly Effect[]): Target[] {
	return effects.flatMap((effect) => (effect.kind === "write" && effect.change === "content" ? [effect.target] : []));
}
