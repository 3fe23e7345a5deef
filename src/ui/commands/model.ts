import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { AutoMode } from "../../auto-mode.ts";
import { saveChange } from "../../config/save.ts";
import { findChatModel, nameOf } from "../../host/models.ts";
import { clipList } from "../../text/clip.ts";
import { shortPath } from "../../workspace/places.ts";
import { pickModel } from "../model-picker.ts";
import { requireRealUser, type Subcommand, unquoted } from "./subcommand.ts";

const MAX_OFFERED = 5;

export const model: Subcommand = {
	name: "model",
	usage: "[provider/id]",
	summary: "choose the classifier's model",
	completions: ({ models }) => models.getAvailable().map(nameOf),
	async run({ args, mode, ctx }) {
		mode.startUp.abort();
		if (args) return saveModel(unquoted(args), mode, ctx);
		const outcome = mode.hasHuman(ctx) ? await chooseModel(mode, ctx) : "unanswered";
		return typeof outcome === "object" ? outcome.saved : `The classifier is ${describeClassifier(mode, ctx)}.`;
	},
};

/** Opens the picker, and saves what is picked. `saved` says so, for the user. */
export async function chooseModel(
	mode: AutoMode,
	ctx: ExtensionContext,
	signal?: AbortSignal,
): Promise<{ saved: string } | "declined" | "unanswered"> {
	const inUse = mode.session.config.settings.classifierModel ?? describeClassifier(mode, ctx);
	const outcome = await mode.dialogs.inTurn(() => pickModel(ctx.ui, mode.models.getAvailable(), inUse, signal));
	return typeof outcome === "object" ? { saved: await saveModel(outcome.picked, mode, ctx) } : outcome;
}

/** The model that judges calls, and what keeps it from doing so, if anything. */
export function describeClassifier({ session }: AutoMode, ctx: ExtensionContext): string {
	const { classifierModel } = session.config.settings;
	if (classifierModel === undefined) {
		// With no provider set up, pi's current model is a placeholder.
		const name = ctx.model && ctx.modelRegistry.hasConfiguredAuth(ctx.model) ? nameOf(ctx.model) : undefined;
		return `pi's current model (${name ?? "none yet: see /login"})`;
	}
	const fault = faultOfModel(classifierModel, ctx);
	return fault ? `${classifierModel}, but ${fault}` : classifierModel;
}

/** Why `provider/id` can't be the classifier. No request is made. */
export function faultOfModel(name: string, ctx: ExtensionContext): string | undefined {
	const found = findChatModel(name, ctx);
	if (found) {
		return ctx.modelRegistry.hasConfiguredAuth(found)
			? undefined
			: `pi has no credentials for ${found.provider} (see /login)`;
	}
	const id = name.slice(name.indexOf("/") + 1).toLowerCase();
	const available = ctx.modelRegistry.getAvailable().map(nameOf);
	const alike = available.filter((candidate) => candidate.toLowerCase().includes(id));
	const offers = clipList(alike.length > 0 ? alike : available, MAX_OFFERED);
	return `pi knows no chat model "${name}"${offers.length > 0 ? ` (it has ${offers.join(", ")})` : ""}`;
}

async function saveModel(name: string, mode: AutoMode, ctx: ExtensionContext): Promise<string> {
	requireRealUser(mode);
	const fault = faultOfModel(name, ctx);
	if (fault) throw new Error(`${fault}. Nothing was saved.`);
	const { session } = mode;
	const { path } = await saveChange(session.places, "user", { set: "classifierModel", value: name });
	mode.reloadConfig();
	const inForce = session.config.settings.classifierModel;
	const caveat = inForce === name ? "" : ` This project's config overrules it with ${inForce}.`;
	return `The classifier is now ${name}. Saved to ${shortPath(path, session.places)}.${caveat}`;
}
