import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { AutoMode } from "../auto-mode.ts";
import { saveChange } from "../config/save.ts";
import { acceptFiles, declineFiles } from "../config/trust.ts";
import type { UntrustedFile } from "../config/types.ts";
import { clipList } from "../text/clip.ts";
import { printableLine } from "../text/printable.ts";
import { shortPath } from "../workspace/places.ts";
import { chooseModel } from "./commands/model.ts";
import { filesToAskAbout, shouldOfferPicker } from "./greeting.ts";
import { choose } from "./plain-dialogs.ts";
import { tell } from "./tell.ts";

const MAX_LISTED_ENTRIES = 10;
const ENTRY_CHARS = 150;
const IGNORE = "Ignore these entries";
const ACCEPT = "Accept the file as it now reads";

/** Asks about each untrusted project config, then for a classifier model. What goes unanswered is asked next time. */
export async function showStartDialogs(mode: AutoMode, ctx: ExtensionContext): Promise<void> {
	const { session, startUp } = mode;
	for (const file of filesToAskAbout(session)) {
		if (!startUp.signal.aborted) await askTrust(file, mode, ctx);
	}
	if (!shouldOfferPicker(session) || startUp.signal.aborted) return;

	const outcome = await chooseModel(mode, ctx, startUp.signal);
	if (outcome === "unanswered") return;
	if (outcome !== "declined") return tell(ctx, outcome.saved);
	await saveChange(session.places, "user", { set: "offerModelPicker", value: false });
	mode.reloadConfig();
	tell(ctx, "Auto mode uses pi's current model as its classifier. Change that with /auto-mode model.");
}

async function askTrust(file: UntrustedFile, mode: AutoMode, ctx: ExtensionContext): Promise<void> {
	const { places } = mode.session;
	const name = printableLine(shortPath(file.path, places), ENTRY_CHARS);
	const title = [
		`Trust ${name}? It would loosen auto mode:`,
		...clipList(file.ignored, MAX_LISTED_ENTRIES).map((entry) => `  ${printableLine(entry, ENTRY_CHARS)}`),
		...(file.ignored.length > MAX_LISTED_ENTRIES ? ["Read the rest in the file before you accept it."] : []),
	].join("\n");
	const choice = await choose(mode, ctx, title, [IGNORE, ACCEPT], mode.startUp.signal);
	if (choice === undefined) return;
	await (choice === ACCEPT ? acceptFiles : declineFiles)(places, [file]);
	mode.reloadConfig();
	const trusted = `Auto mode trusts ${name} for as long as it reads as it does now.`;
	const ignored = `Auto mode ignores those entries of ${name}. /auto-mode trust accepts them.`;
	tell(ctx, choice === ACCEPT ? trusted : ignored);
}
