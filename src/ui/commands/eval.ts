import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import { matchesKey } from "@mariozechner/pi-tui";
import { Outages } from "../../classifier/outages.ts";
import { policyText } from "../../classifier/policy-text.ts";
import type { Settings } from "../../config/types.ts";
import type { ModelSettings } from "../../eval/play.ts";
import { playAll } from "../../eval/play-all.ts";
import { accuracyLines, hasVerdict, useLines } from "../../eval/report.ts";
import { SCENARIOS } from "../../eval/scenarios/all.ts";
import { findChatModel, modelFinder, nameOf } from "../../host/models.ts";
import { tell } from "../../host/tell.ts";
import { counted, dollars } from "../../text/wording.ts";
import { choose } from "../plain-dialogs.ts";
import { faultOfModel } from "./model.ts";
import { type Invocation, type Subcommand, unquoted } from "./subcommand.ts";

const STATUS_KEY = "auto-mode-eval";
const RUN = "Run it";
const PROGRESS_EVERY = 20;
const CHARS_PER_TOKEN = 4;
/** Rough sizes of what a scenario adds to the policy, and of a reasoned verdict. */
const SCENARIO_TOKENS = 600;
const VERDICT_TOKENS = 500;

export const evaluate: Subcommand = {
	name: "eval",
	usage: "[provider/id]",
	summary: "test a model on the shipped scenarios",
	completions: ({ models }) => models.getAvailable().map(nameOf),
	async run(invocation) {
		const { args, guarded, ctx } = invocation;
		const { settings } = guarded.session.config;
		const { reasoningEffort, classifierTimeoutSeconds } = settings;
		const classifierModel = unquoted(args) || settings.classifierModel || (ctx.model && nameOf(ctx.model));
		if (!classifierModel) throw new Error("pi has no model. Name one: /auto-mode eval provider/id");
		const fault = faultOfModel(classifierModel, ctx);
		if (fault) throw new Error(`${fault}.`);
		const filterModel = args ? undefined : settings.filterModel;

		const tested = filterModel ? `${filterModel}, then ${classifierModel}` : classifierModel;
		const plan = `Testing ${tested} on ${SCENARIOS.length} model-labelled scenarios. Nothing is executed.\n${estimate(classifierModel, settings, ctx)}`;
		if (!guarded.hasHuman(ctx)) tell(ctx, plan);
		else if ((await choose(guarded, ctx, plan, [RUN, "Cancel"])) !== RUN) return "The eval was not run.";

		return runAndReport(
			tested,
			{ classifierModel, filterModel, reasoningEffort, classifierTimeoutSeconds },
			invocation,
		);
	},
};

function estimate(modelName: string, settings: Settings, ctx: ExtensionContext): string {
	const requests = 2 * SCENARIOS.length;
	const input = requests * (policyText(settings).length / CHARS_PER_TOKEN + SCENARIO_TOKENS);
	const output = SCENARIOS.length * VERDICT_TOKENS;
	const price = findChatModel(modelName, ctx)?.cost;
	const cost = (input * (price?.input ?? 0) + output * (price?.output ?? 0)) / 1e6;
	const priced = cost > 0 ? `about ${dollars(cost)} before any cache discount` : "pi lists no price for this model";
	return `Estimated cost: up to ${requests} requests and ${counted(Math.round((input + output) / 1e4) * 1e4, "token")}; ${priced}.`;
}

async function runAndReport(tested: string, models: ModelSettings, { guarded, ctx }: Invocation): Promise<string> {
	const stop = new AbortController();
	const stopListening = ctx.ui.onTerminalInput((key) => {
		if (matchesKey(key, "escape")) stop.abort();
		return undefined;
	});
	const showProgress = (done: number): void => {
		const progress = `eval ${done}/${SCENARIOS.length}`;
		if (ctx.hasUI) ctx.ui.setStatus(STATUS_KEY, `${progress}, Esc stops`);
		else if (done % PROGRESS_EVERY === 0 || done === SCENARIOS.length) tell(ctx, progress);
	};
	try {
		const access = { findModel: modelFinder(guarded.pi, ctx), outages: new Outages(), signal: stop.signal };
		const played = await playAll(SCENARIOS, models, access, showProgress);
		if (played[0] && !played.some(hasVerdict)) throw new Error(`the eval was stopped. ${played[0].decision.reason}`);
		const extent =
			played.length < SCENARIOS.length ? `stopped after ${played.length} of ${SCENARIOS.length}` : played.length;
		return [`${tested}, ${extent} scenarios`, ...accuracyLines(played), ...useLines(played)].join("\n");
	} finally {
		stopListening();
		ctx.ui.setStatus(STATUS_KEY, undefined);
	}
}
