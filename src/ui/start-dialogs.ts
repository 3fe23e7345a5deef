import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import { saveChange } from "../config/save.ts";
import { acceptFiles, declineFiles } from "../config/trust/record.ts";
import type { UntrustedFile } from "../config/types.ts";
import type { GuardedSession } from "../host/guarded-session.ts";
import { tell } from "../host/tell.ts";
import { clipList } from "../text/clip.ts";
import { printableLine } from "../text/printable.ts";
import { shortPath } from "../workspace/places.ts";
import { chooseModel } from "./commands/model.ts";
import { filesToAskAbout, shouldOfferPicker } from "./greeting.ts";
import { choose } from "./plain-dialogs.ts";

const MAX_LISTED_ENTRIES = 10;
const ENTRY_CHARS = 150;
const IGNORE = "Ignore these entries";
const ACCEPT = "Accept the file as it now reads";

/** Asks about each untrusted project config, then for a classifier model. What goes unanswered is asked next time. */
export async function showStartDialogs(guarded: GuardedSession, ctx: ExtensionContext): Promise<void> {
	const { session, startUp } = guarded;
	for (const file of filesToAskAbout(session)) {
		if (!startUp.signal.aborted) await askTrust(file, guarded, ctx);
	}
	if (!shouldOfferPicker(session) || startUp.signal.aborted) return;

	const outcome = await chooseModel(guarded, ctx, startUp.signal);
	if (outcome === "unanswered") return;
	if (outcome !== "declined") return tell(ctx, outcome.saved);
	await saveChange(session.places, "user", { set: "offerModelPicker", value: false });
	guarded.reloadConfig();
	tell(ctx, "Auto mode uses pi's current model as its classifier. Change that with /auto-mode model.");
}

async function askTrust(file: UntrustedFile, guarded: GuardedSession, ctx: ExtensionContext): Promise<void> {
	const { places } = guarded.session;
	const name = printableLine(shortPath(file.path, places), ENTRY_CHARS);
	const title = [
		`Trust ${name}? It would loosen auto mode:`,
		...clipList(file.ignored, MAX_LISTED_ENTRIES).map((entry) => `  ${printableLine(entry, ENTRY_CHARS)}`),
		...(file.ignored.length > MAX_LISTED_ENTRIES ? ["Read the rest in the file before you accept it."] : []),
	].join("\n");
	const choice = await choose(guarded, ctx, title, [IGNORE, ACCEPT], guarded.startUp.signal);
	if (choice === undefined) return;
	await (choice === ACCEPT ? acceptFiles : declineFiles)(places, [file]);
	guarded.reloadConfig();
	const trusted = `Auto mode trusts ${name} for as long as it reads as it does now.`;
	const ignored = `Auto mode ignores those entries of ${name}. /auto-mode trust accepts them.`;
	tell(ctx, choice === ACCEPT ? trusted : ignored);
}
