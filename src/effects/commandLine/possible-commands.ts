import type { Places } from "../../workspace/places.ts";
import { effectsOf } from "../effects-of.ts";
import type { Effect, Run } from "../types.ts";
import { argumentsOf } from "./read.ts";

/** How many of a run's arguments are looked at. */
const MAX_WORDS = 32;
const MAX_WORD_CHARS = 2000;
const COULD_NAME_PROGRAM = /^[\w./~@][\w./@+-]*$/;

/**
 * Any program that is not known could be a launcher, as `tmux` and `hyperfine` are. These are the effects that
 * it would then have: of each argument as a shell command, and of the arguments from each one on as a command line.
 */
export function possibleEffectsOf(runs: readonly Run[], places: Places): Effect[] {
	const commands = new Set(runs.flatMap(possibleCommandsOf));
	if (commands.size === 0) return [];
	// One analysis, so that all share one budget. The subshells keep them from affecting each other.
	const command = [...commands].map((text) => `(eval ${quoted(text)})`).join("\n");
	const effects = effectsOf({ tool: "bash", input: { command } }, places);
	return effects.filter((effect) => effect.kind !== "run" || effect.by !== undefined);
}

function possibleCommandsOf(run: Run): string[] {
	// What git does with its arguments is known, and they are often prose.
	if (run.reach === "listed" || run.program === "git") return [];
	const words = argumentsOf(run)
		.slice(0, MAX_WORDS)
		.map((word) => word.slice(0, MAX_WORD_CHARS));
	return words.flatMap((word, index) => {
		const value = word.replace(/^--[\w-]+=/, "");
		if (/\s/.test(value)) return [value];
		return COULD_NAME_PROGRAM.test(value) ? [[value, ...words.slice(index + 1)].map(quoted).join(" ")] : [];
	});
}

function quoted(word: string): string {
	return `'${word.replaceAll("'", "'\\''")}'`;
}
