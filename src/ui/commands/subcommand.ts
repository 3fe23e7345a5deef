import type { ExtensionCommandContext } from "@mariozechner/pi-coding-agent";
import type { GuardedSession } from "../../host/guarded-session.ts";
import { PARENT_VARIABLE } from "../../session/hand-over.ts";

export interface Invocation {
	/** What follows the subcommand's name. */
	args: string;
	guarded: GuardedSession;
	ctx: ExtensionCommandContext;
}

export interface Subcommand {
	name: string;
	/** How its arguments are written. Without it, it takes none. */
	usage?: string;
	summary: string;
	/** The lines that its own help shows below the summary. */
	details?: readonly string[];
	/** The values that its arguments may take. */
	completions?(guarded: GuardedSession): readonly string[];
	/** Gives the text to show. An error that it throws is shown too. */
	run(invocation: Invocation): string | undefined | Promise<string | undefined>;
}

export interface CommandGroup {
	title: string;
	commands: readonly Subcommand[];
}

export const SAVE = "--save";
export const YES = "--yes";

/** Takes a flag off the start or the end of the arguments. */
export function takeFlag(args: string, flag: string): { isSet: boolean; rest: string } {
	const rest = args.replace(new RegExp(`^${flag}(?:\\s|$)|\\s${flag}$`), "").trim();
	return { isSet: rest !== args, rest };
}

/** For a command whose only argument is `--yes`. */
export function takeYes(args: string): boolean {
	const { isSet, rest } = takeFlag(args, YES);
	if (rest) throw new Error(`"${rest}" is not understood. The only option is ${YES}.`);
	return isSet;
}

/** People quote an argument out of habit, though pi passes it on as it is. */
export function unquoted(args: string): string {
	return /^"[^"]*"$|^'[^']*'$/.test(args) ? args.slice(1, -1) : args;
}

/** A child pi takes its prompt from a model, so nothing in it may change the guard. */
export function requireRealUser(guarded: GuardedSession): void {
	if (!guarded.conversation.handOver.isChild) return;
	throw new Error(`this pi was started below another one (${PARENT_VARIABLE} is set), so it can't change the guard.`);
}
