import { effectsOf } from "../../src/effects/effects-of.ts";
import type { Effect, Target } from "../../src/effects/types.ts";
import { type Places, shortPath } from "../../src/workspace/places.ts";

/**
 * Effects in the notation of the table's examples. A listed run shows only through what it does; `a/**` is `a` with all
 * below it, `a/…` is some entries below it, and `?` is a path known only at run time.
 */
export function summarise(effects: readonly Effect[], places: Places): string {
	const where = ({ real, below }: Target, recursive = false) =>
		real === undefined ? "?" : shortPath(real, places) + (below ? "/…" : recursive ? "/**" : "");
	const lines = effects.flatMap((effect) => {
		if (effect.kind === "unknown") return effect.overLimit ? "over-limit" : "unknown";
		if (effect.kind === "variable") return `variable ${effect.name}`;
		if (effect.kind === "run") {
			const opaque = effect.reach === "opaque" ? [`opaque ${effect.program ?? "?"}`] : [];
			return [...opaque, ...effect.traits, ...(effect.script ? [`script ${where(effect.script)}`] : [])];
		}
		const path = where(effect.target, effect.recursive);
		if (effect.kind === "read") return `${effect.content ? "read" : "list"} ${path}`;
		return `${effect.kind === "write" && effect.change !== "content" ? effect.change : effect.kind} ${path}`;
	});
	return [...new Set(lines)].join("; ");
}

export function effectsOfCommand(command: string, places: Places): Effect[] {
	return effectsOf({ tool: "bash", input: { command } }, places);
}

export function summariseCommand(command: string, places: Places): string {
	return summarise(effectsOfCommand(command, places), places);
}

export function isReadOnly(effects: readonly Effect[]): boolean {
	return effects.every((effect) =>
		effect.kind === "run"
			? effect.reach === "listed" && effect.traits.length === 0
			: effect.kind === "read" || effect.kind === "variable",
	);
}
