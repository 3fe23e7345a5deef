import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import { digestOf } from "../../config/files/text-file.ts";
import { saveChangeTo } from "../../config/save.ts";
import { CONFIG_VERSION } from "../../config/schema.ts";
import type { SavedDefaults } from "../../config/types.ts";
import type { GuardedSession } from "../../host/guarded-session.ts";
import { writeAtomically } from "../../storage/atomic-write.ts";
import { printableLine } from "../../text/printable.ts";
import { type Places, shortPath } from "../../workspace/places.ts";
import { choose } from "../plain-dialogs.ts";
import { requireRealUser, type Subcommand, takeYes, YES } from "./subcommand.ts";

const OWNER_ONLY = 0o600;
const NOT_NOW = "Not now";
const CLEAN = "Take them out, and keep a copy";
const KEEP = 'Keep them for good (adds "version" to the file)';

export const clean: Subcommand = {
	name: "clean",
	usage: `[${YES}]`,
	summary: "take pi-auto-mode's saved defaults out of your config",
	completions: () => [YES],
	async run({ args, guarded, ctx }) {
		requireRealUser(guarded);
		const saysYes = takeYes(args);
		guarded.startUp.abort();
		guarded.reloadConfig();
		const { config, places } = guarded.session;
		const lines: string[] = [];
		for (const file of config.savedDefaults) {
			if (saysYes) lines.push(await cleanFile(file, guarded));
			else if (guarded.hasHuman(ctx)) lines.push((await offerCleaning(file, guarded, ctx)) ?? "Nothing was changed.");
			else lines.push(describe(file, places), `Nothing was changed. /auto-mode clean ${YES} does it.`);
		}
		return lines.join("\n") || "No config file holds the defaults that pi-auto-mode saves.";
	},
};

/** Asks, and says what was done, if anything was. */
export async function offerCleaning(
	file: SavedDefaults,
	guarded: GuardedSession,
	ctx: ExtensionContext,
	signal?: AbortSignal,
): Promise<string | undefined> {
	const { places } = guarded.session;
	const choice = await choose(guarded, ctx, describe(file, places), [NOT_NOW, CLEAN, KEEP], signal);
	if (choice === CLEAN) return cleanFile(file, guarded);
	if (choice !== KEEP) return undefined;
	await saveChangeTo(places, file, { set: "version", value: CONFIG_VERSION });
	guarded.reloadConfig();
	return `The entries of ${nameOf(file, places)} now count as your own.`;
}

function describe(file: SavedDefaults, places: Places): string {
	return [
		`${nameOf(file, places)} holds the defaults that pi-auto-mode saves:`,
		...file.effects.map((effect) => `  ${effect}`),
		`Cleaning takes out ${file.keys.join(", ")}.`,
	].join("\n");
}

/** The lists are known only by their length, and the user may have reworded a line: hence the copy. */
async function cleanFile(file: SavedDefaults, guarded: GuardedSession): Promise<string> {
	const { places } = guarded.session;
	const bytes = readFileSync(file.path);
	if (digestOf(bytes) !== file.digest)
		throw new Error(`${nameOf(file, places)} has changed. Run /auto-mode clean again.`);
	const copy = join(places.stateDir, "before-clean", `${file.digest.slice(0, 12)}.json`);
	await writeAtomically(copy, bytes, OWNER_ONLY);
	await saveChangeTo(places, file, { remove: file.keys });
	guarded.reloadConfig();
	return [
		`Took ${file.keys.join(", ")} out of ${nameOf(file, places)}. The old file is kept as ${shortPath(copy, places)}.`,
		...file.changed.map((list) => `You seem to have changed ${list}, so it stays: cut it down to your own lines.`),
	].join("\n");
}

function nameOf({ path }: SavedDefaults, places: Places): string {
	return printableLine(shortPath(path, places));
}
