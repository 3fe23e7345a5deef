import type { Findings } from "../../session/readings.ts";
import type { Session } from "../../session/session.ts";
import { clip } from "../../text/clip.ts";
import { maskSecrets } from "../../text/mask-secrets.ts";
import type { ClassifierAccess } from "../classify.ts";
import { Consultation, type Stage } from "../consultation.ts";
import { MESSAGE_POLICY } from "../policy-text.ts";
import { section } from "../records.ts";
import { isPlainNo } from "../verdict.ts";

export const MAX_TEXT_CHARS = 48_000;
const LEAN_TEXT_CHARS = 6_000;
const REPLY_TOKENS = 1_024;
const MAX_BAN_CHARS = 400;
const BAN = /^(?:do not|don't|never|only) \S/i;
/** As in "Do not see any ban here": the model speaks of itself. */
const CHATTER = /^\S+(?: not)? (?:know|see|find|understand|think|worry)\b/i;

export interface Text {
	text: string;
	proposal?: string;
}

const LIST_BANS: Stage<Findings> = {
	async send(model, prompt, signal) {
		if (model.kind === "decision") throw new Error("a decision model gives no text");
		return model.complete({
			prompt,
			instruction: "NO, or the bans:",
			signal,
			maxTokens: REPLY_TOKENS,
			reasoning: "off",
		});
	},
	read: findingsIn,
};

/** Asks the stage 1 model what the texts forbid. A string says why no model replied. */
export async function readTexts(
	texts: readonly Text[],
	session: Session,
	access: ClassifierAccess,
): Promise<Findings | string> {
	const { filterModel, classifierModel, fallbackModel, classifierTimeoutSeconds } = session.config.settings;
	const prompts = [MAX_TEXT_CHARS, LEAN_TEXT_CHARS].map((maxChars) => {
		const records = texts.map(({ text, proposal }) => ({ proposal, text: maskSecrets(clip(text, maxChars)) }));
		return { system: MESSAGE_POLICY, history: [], present: section("Message", records) };
	});
	const consultation = new Consultation({ ...access, prompts, timeoutSeconds: classifierTimeoutSeconds });
	const isDecisionModel = (name: string): boolean => {
		const model = access.findModel(name);
		return typeof model !== "string" && model.kind === "decision";
	};
	const names = [
		...(filterModel && !isDecisionModel(filterModel) ? [filterModel] : []),
		classifierModel,
		...(fallbackModel ? [fallbackModel] : []),
	];
	const findings = await consultation.ask(names, LIST_BANS);
	session.noteReadingUse(consultation.use);
	return findings ?? consultation.errors;
}

/** The bans of a reply count even where the rest of it makes no sense, since they can only tighten. */
export function findingsIn(reply: string, isWhole: boolean): Findings {
	if (isPlainNo(reply)) return { bans: [], isClear: isWhole };
	const lines = reply
		.replaceAll("’", "'")
		.split("\n")
		.map((line) => line.replace(/^\s*(?:[-*•]|\d+[.)]) /, "").trim())
		.filter((line) => line !== "" && !line.startsWith("```"));
	const bans = lines.filter((line) => BAN.test(line) && !CHATTER.test(line) && line.length <= MAX_BAN_CHARS);
	return { bans, isClear: isWhole && bans.length > 0 && bans.length === lines.length };
}
