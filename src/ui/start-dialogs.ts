import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import { saveChange } from "../config/save.ts";
import type { GuardedSession } from "../host/guarded-session.ts";
import { tell } from "../host/tell.ts";
import { offerCleaning } from "./commands/clean.ts";
import { chooseModel } from "./commands/model.ts";
import { filesToAskAbout, shouldOfferPicker } from "./greeting.ts";
import { askTrust } from "./trust-dialog.ts";

/** Asks about pi-auto-mode's defaults, each untrusted config, and a model. What goes unanswered is asked next time. */
export async function showStartDialogs(guarded: GuardedSession, ctx: ExtensionContext): Promise<void> {
	const { session, startUp } = guarded;
	for (const file of session.config.savedDefaults) {
		const outcome = startUp.signal.aborted ? undefined : await offerCleaning(file, guarded, ctx, startUp.signal);
		if (outcome) tell(ctx, outcome);
	}
	for (const file of filesToAskAbout(session)) {
		const outcome = startUp.signal.aborted ? undefined : await askTrust(file, guarded, ctx, startUp.signal);
		if (outcome) tell(ctx, outcome);
	}
	if (!shouldOfferPicker(session) || startUp.signal.aborted) return;

	const outcome = await chooseModel(guarded, ctx, startUp.signal);
	if (outcome === "unanswered") return;
	if (outcome !== "declined") return tell(ctx, outcome.saved);
	await saveChange(session.places, "user", { set: "offerModelPicker", value: false });
	guarded.reloadConfig();
	tell(ctx, "Auto mode uses pi's current model as its classifier. Change that with /auto-mode model.");
}
