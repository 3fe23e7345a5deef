import { effectsOf } from "../effects/effects-of.ts";
import type { Effect, Run } from "../effects/types.ts";
import { argumentsOf } from "../hardDeny/command-line.ts";
import type { Places } from "../workspace/places.ts";

/** How many of a run's arguments are tried as the start of a command. */
const MAX_STARTS = 24;
const MAX_COMMAND_CHARS = 2000;
const COULD_NAME_PROGRAM = /^[\w./~@][\w./@+-]*$/;

/**
 * Any program that is not known could be a launcher, as `tmux`, `rtk` and `hyperfine` are. These are the effects that
 * it would then have: of each argument as a shell command, and of the arguments from each one on as a command line.
 */
export function possibleEffectsOf(run: Run, places: Places): Effect[] {
	// What git does with its arguments is known, and they are often prose.
	if (run.reach === "listed" || run.program === "git") return [];
	const words = argumentsOf(run);
	const commands = words.slice(0, MAX_STARTS).flatMap((word, index) => {
		const value = word.replace(/^--[\w-]+=/, "");
		if (/\s/.test(value)) return [value];
		return COULD_NAME_PROGRAM.test(value) ? [[value, ...words.slice(index + 1)].map(quoted).join(" ")] : [];
	});
	return commands.flatMap((command) =>
		effectsOf({ tool: "bash", input: { command: command.slice(0, MAX_COMMAND_CHARS) } }, places),
	);
}

function quoted(word: string): string {
	return `'${word.replaceAll("'", "'\\''")}'`;
}
