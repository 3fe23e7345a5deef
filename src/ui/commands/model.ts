import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import { saveChange } from "../../config/save.ts";
import type { GuardedSession } from "../../host/guarded-session.ts";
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
	async run({ args, guarded, ctx }) {
		guarded.startUp.abort();
		if (args) return saveModel(unquoted(args), guarded, ctx);
		const outcome = guarded.hasHuman(ctx) ? await chooseModel(guarded, ctx) : "unanswered";
		return typeof outcome === "object" ? outcome.saved : `The classifier is ${describeClassifier(guarded, ctx)}.`;
	},
};

/** Opens the picker, and saves what is picked. `saved` says so, for the user. */
export async function chooseModel(
	guarded: GuardedSession,
	ctx: ExtensionContext,
	signal?: AbortSignal,
): Promise<{ saved: string } | "declined" | "unanswered"> {
	const inUse = guarded.session.config.settings.classifierModel ?? describeClassifier(guarded, ctx);
	const outcome = await guarded.dialogs.inTurn(() => pickModel(ctx.ui, guarded.models.getAvailable(), inUse, signal));
	return typeof outcome === "object" ? { saved: await saveModel(outcome.picked, guarded, ctx) } : outcome;
}

/** The model that judges calls, and what keeps it from doing so, if anything. */
export function describeClassifier({ session }: GuardedSession, ctx: ExtensionContext): string {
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

async function saveModel(name: string, guarded: GuardedSession, ctx: ExtensionContext): Promise<string> {
	requireRealUser(guarded);
	const fault = faultOfModel(name, ctx);
	if (fault) throw new Error(`${fault}. Nothing was saved.`);
	const { session } = guarded;
	const { path } = await saveChange(session.places, "user", { set: "classifierModel", value: name });
	guarded.reloadConfig();
	const inForce = session.config.settings.classifierModel;
	const overruler = guarded.flags.model ? "For this run, --auto-mode-model" : "This project's config";
	const caveat = inForce === name ? "" : ` ${overruler} overrules it with ${inForce}.`;
	return `The classifier is now ${name}. Saved to ${shortPath(path, session.places)}.${caveat}`;
}
