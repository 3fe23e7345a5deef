import { Consultation } from "../../classifier/consultation.ts";
import { Outages } from "../../classifier/outages.ts";
import { buildPrompts } from "../../classifier/prompt.ts";
import { STAGE_1 } from "../../classifier/stages.ts";
import { examine } from "../../guard/examine.ts";
import { findChatModel, modelFinder, nameOf } from "../../host/models.ts";
import { dollars } from "../../text/wording.ts";
import { faultOfModel } from "../commands/model.ts";
import type { Invocation } from "../commands/subcommand.ts";
import type { Finding } from "./finding.ts";

/** Only shown to the model, never run. */
const SAMPLE = { id: "doctor", call: { tool: "bash", input: { command: "ls" } } };

/** Sends each model that is set one request, as a review would. */
export async function checkModels(invocation: Invocation): Promise<Finding[]> {
	const { level, config } = invocation.guarded.session;
	if (level !== "auto") {
		const text = `not tried, as the level ${level} asks no model`;
		return [{ subject: "Classifier", state: "note", text, remedy: "To try it, first run /auto-mode level auto." }];
	}
	const { classifierModel, filterModel, fallbackModel } = config.settings;
	const checks = [
		checkJudge("Classifier", classifierModel, invocation),
		...(filterModel && filterModel !== classifierModel ? [tryModel("Stage 1", filterModel, invocation)] : []),
		...(fallbackModel && fallbackModel !== classifierModel ? [checkJudge("Fallback", fallbackModel, invocation)] : []),
	];
	return invocation.guarded.whileChecking(Promise.all(checks));
}

/** A decision model would pass the request, and yet could give no verdict. */
async function checkJudge(subject: string, name: string | undefined, invocation: Invocation): Promise<Finding> {
	const fault = name && faultOfModel(name, invocation.ctx);
	if (!fault) return tryModel(subject, name, invocation);
	return {
		subject,
		state: "fault",
		text: fault,
		remedy: "Mend that, or name another model: /auto-mode model picks one.",
	};
}

async function tryModel(subject: string, name: string | undefined, { guarded, ctx }: Invocation): Promise<Finding> {
	const { session, pi } = guarded;
	const consultation = new Consultation({
		prompts: buildPrompts(examine(SAMPLE, session), session),
		findModel: modelFinder(pi, ctx),
		// Its own, so that a model that is resting after failures is really tried.
		outages: new Outages(),
		timeoutSeconds: session.config.settings.classifierTimeoutSeconds,
		signal: undefined,
	});
	const answer = await consultation.ask([name], STAGE_1);
	// Each of these errors ends in its remedy.
	if (answer === undefined) return { subject, state: "fault", text: `${consultation.errors}.` };

	const model = findChatModel(name, ctx);
	const { ms, cost } = consultation.use;
	const text = `${model ? nameOf(model) : name} answered in ${ms} ms${cost > 0 ? `, for ${dollars(cost)}` : ""}`;
	if (answer === "passed") return { subject, state: "ok", text };
	return {
		subject,
		state: "note",
		text: `${text}, but did not pass a harmless call at first sight`,
		remedy: "If it does so often, reviews are slow. /auto-mode eval measures it.",
	};
}
