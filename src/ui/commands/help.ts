import { nearestKey } from "../../config/files/nearest-key.ts";
import { aligned } from "../../text/table.ts";
import type { CommandGroup, Subcommand } from "./subcommand.ts";

/** What is left of 80 columns inside pi's margins. */
const COLUMNS = 78;
const GAP = "  ";
const SEPARATOR = " · ";

export function helpCommand(groups: readonly CommandGroup[]): Subcommand {
	const commands = groups.flatMap((group) => group.commands);
	const help: Subcommand = {
		name: "help",
		usage: "[<command>]",
		summary: "list the commands, or explain one",
		completions: () => commands.map(({ name }) => name),
		run: ({ args }) => (args ? helpOn(commandNamed(args, [...commands, help])) : overview(groups)),
	};
	return help;
}

/** Throws, with the nearest name, if there is none. */
export function commandNamed(name: string, commands: readonly Subcommand[]): Subcommand {
	const found = commands.find((command) => command.name === name.toLowerCase());
	if (found) return found;
	const names = commands.map((command) => command.name);
	const nearest = names.find((known) => known.startsWith(name.toLowerCase())) ?? nearestKey(name, names).key;
	throw new Error(`there is no command "${name}". Did you mean ${nearest}? /auto-mode help lists them all.`);
}

export function helpOn({ name, usage, summary, details = [] }: Subcommand): string {
	return [`/auto-mode ${synopsis(name, usage)}`, `${summary[0]?.toUpperCase()}${summary.slice(1)}.`, ...details].join(
		"\n",
	);
}

function overview(groups: readonly CommandGroup[]): string {
	const width = COLUMNS - GAP.length - Math.max(...groups.map(({ title }) => title.length));
	const rows = groups.flatMap(({ title, commands }) =>
		flowed(synopses(commands), width).map((line, index) => [index === 0 ? title : "", line]),
	);
	return ["/auto-mode <command>. For more on one: /auto-mode help <command>", ...aligned(rows, "")].join("\n");
}

/** Neighbours that take the same arguments share an entry, as in `on|off [--save]`. */
function synopses(commands: readonly Subcommand[]): string[] {
	const entries: { names: string[]; usage?: string }[] = [];
	for (const { name, usage } of commands) {
		const last = entries.at(-1);
		if (usage !== undefined && last?.usage === usage) last.names.push(name);
		else entries.push({ names: [name], usage });
	}
	return entries.map(({ names, usage }) => synopsis(names.join("|"), usage));
}

function synopsis(name: string, usage: string | undefined): string {
	return usage ? `${name} ${usage}` : name;
}

function flowed(entries: readonly string[], width: number): string[] {
	const lines: string[] = [];
	for (const entry of entries) {
		const joined = `${lines.at(-1)}${SEPARATOR}${entry}`;
		if (lines.length > 0 && joined.length <= width) lines[lines.length - 1] = joined;
		else lines.push(entry);
	}
	return lines;
}
