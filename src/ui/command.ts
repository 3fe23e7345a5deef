import type { ExtensionCommandContext } from "@mariozechner/pi-coding-agent";
import type { AutocompleteItem } from "@mariozechner/pi-tui";
import type { GuardedSession } from "../host/guarded-session.ts";
import { tell } from "../host/tell.ts";
import { printableLine } from "../text/printable.ts";
import { messageOf } from "../text/wording.ts";
import { SUBCOMMANDS } from "./command-list.ts";
import { commandNamed, helpOn } from "./commands/help.ts";
import { withHangingIndents } from "./parts/hanging.ts";
import { terminalOf } from "./parts/terminal-of.ts";

const LABEL_CHARS = 70;
/** What pi leaves free beside a notice. */
const MARGIN_COLUMNS = 2;
const HELP_FLAG = /^(--help|-h|-?\?)$/;

/** Runs `/auto-mode <line>`. With no UI, a failure also sets pi's exit code. */
export async function runCommand(line: string, guarded: GuardedSession, ctx: ExtensionCommandContext): Promise<void> {
	const { name, args } = split(line.trim() || "status");
	try {
		const subcommand = commandNamed(HELP_FLAG.test(name) ? "help" : name, SUBCOMMANDS);
		if (HELP_FLAG.test(args)) return tell(ctx, helpOn(subcommand));
		if (args && !subcommand.usage) throw new Error(`${subcommand.name} takes no arguments.`);
		const output = await subcommand.run({ args, guarded, ctx });
		const columns = terminalOf(ctx.ui)?.terminal.columns;
		if (output) tell(ctx, columns ? withHangingIndents(output, columns - MARGIN_COLUMNS) : output);
	} catch (error) {
		tell(ctx, `auto-mode: ${messageOf(error)}`, "error");
		if (!ctx.hasUI) process.exitCode = 1;
	}
}

export function completeArguments(prefix: string, guarded: GuardedSession | undefined): AutocompleteItem[] | null {
	const { name, args } = split(prefix.trimStart());
	const items = /\s/.test(prefix.trimStart()) ? completeValues(name, args, guarded) : completeNames(name);
	// An offer of what is already typed would take the Enter that is meant to send it.
	return items.length > 0 && !items.some(({ value }) => value === prefix) ? items : null;
}

function completeNames(typed: string): AutocompleteItem[] {
	return SUBCOMMANDS.filter(({ name }) => name.startsWith(typed)).map(({ name, summary }) => ({
		value: name,
		label: name,
		description: summary,
	}));
}

function completeValues(name: string, typed: string, guarded: GuardedSession | undefined): AutocompleteItem[] {
	const values = guarded && SUBCOMMANDS.find((candidate) => candidate.name === name)?.completions?.(guarded);
	return (
		(values ?? [])
			// A value goes into the editor as it is.
			.filter((value) => printableLine(value) === value && value.toLowerCase().includes(typed.toLowerCase()))
			.map((value) => ({ value: `${name} ${value}`, label: printableLine(value, LABEL_CHARS) }))
	);
}

function split(line: string): { name: string; args: string } {
	const name = line.split(/\s/, 1)[0] ?? "";
	return { name, args: line.slice(name.length).trim() };
}
