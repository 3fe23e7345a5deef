import type { Settings } from "../config/types.ts";
import { INTERRUPTED, needsConsent, type Ruling } from "../rules/ruling.ts";
import { REVIEWABLE_RULES } from "../rules/types.ts";
import type { ExaminedCall } from "../session/calls.ts";
import { noteRead } from "../session/edit-notes.ts";
import type { Session } from "../session/session.ts";
import { clip } from "../text/clip.ts";
import { userWrote } from "./consent.ts";
import { Consultation } from "./consultation.ts";
import { type FindModel, sizeOfPrompt } from "./models.ts";
import type { Outages } from "./outages.ts";
import { BLOCK_RULE_IDS, type Instructions } from "./policy-text.ts";
import { buildPrompts } from "./prompt.ts";
import { ABOUT_ACTION, stage1, stage2 } from "./stages.ts";
import type { Stage2Reply } from "./verdict.ts";

/** The classifier sees an action whole or not at all. */
export const MAX_ACTION_CHARS = 200_000;
const MAX_REASON_CHARS = 600;
const MAX_QUOTE_CHARS = 120;
/** What models write in a field that they were told to leave out. */
const PLACEHOLDER = /^\(?(?:-|none|null|n\/a|(?:not|none) (?:applicable|needed|required))[.)]?$/i;
const RULES_NEEDING_CONSENT: readonly string[] = [...BLOCK_RULE_IDS, ...REVIEWABLE_RULES];

export interface ClassifierAccess {
	findModel: FindModel;
	outages: Outages;
	signal: AbortSignal | undefined;
}

/** Steps 4 and 5: a cheap first look, then a reasoned verdict on what it flags. */
export async function classify(examined: ExaminedCall, session: Session, access: ClassifierAccess): Promise<Ruling> {
	const actionChars = JSON.stringify(examined.call.input).length;
	if (actionChars > MAX_ACTION_CHARS) {
		return tooLarge(`it has ${actionChars} characters, and the limit is ${MAX_ACTION_CHARS}`);
	}
	const shownEdits = session.journal.unseenEdits.all;
	const { settings } = session.config;
	const isHandedOver = needsConsent(examined.ruling);
	const failOpen = settings.failOpen && !isHandedOver;
	const prompts = buildPrompts(examined, session);
	const consultation = new Consultation({ ...access, prompts, timeoutSeconds: settings.classifierTimeoutSeconds });
	const isMostlyAction = prompts.some((prompt) => actionChars > sizeOfPrompt(prompt) / 2);
	const ruling =
		(isHandedOver
			? await askForConsent(consultation, session, examined.ruling)
			: (await runStages(consultation, session, ABOUT_ACTION))?.ruling) ??
		(access.signal?.aborted ? INTERRUPTED : withoutVerdict(consultation, { ...settings, failOpen }, isMostlyAction));
	if (ruling.verdict === "allow" && ruling.step !== "no-verdict") noteRead(shownEdits, session);
	return { ...ruling, classifier: consultation.use };
}

/** `undefined` when there is no verdict. `files` are those that a verdict on changes names. */
export async function runStages(
	consultation: Consultation,
	session: Session,
	{ first, second }: Instructions,
): Promise<{ ruling: Ruling; files?: unknown[] } | undefined> {
	const { filterModel, reasoningEffort } = session.config.settings;
	const judges = judgesOf(session.config.settings);

	const firstLook = await consultation.ask(filterModel ? [filterModel, ...judges] : judges, stage1(first));
	if (firstLook === "passed")
		return { ruling: { verdict: "allow", step: "stage-1", reason: "The classifier saw no risk." } };

	const verdict = await consultation.ask(judges, stage2(reasoningEffort, second));
	return verdict && { ruling: checked(verdict, session), files: [verdict.files].flat() };
}

/** For a rule in `reviewInstead`. Stage 1 quotes nothing, so it could not pass the call. */
async function askForConsent(
	consultation: Consultation,
	session: Session,
	handed: Ruling,
): Promise<Ruling | undefined> {
	const { settings } = session.config;
	const instruction = `The action falls under one more block rule, \`${handed.rule}\`: ${handed.reason} No exception covers it: allow it only with \`consent\`.\n\n${ABOUT_ACTION.second}`;
	const verdict = await consultation.ask(judgesOf(settings), stage2(settings.reasoningEffort, instruction));
	return verdict && checked({ ...verdict, rule: handed.rule }, session);
}

function judgesOf({ classifierModel, fallbackModel }: Settings): (string | undefined)[] {
	return fallbackModel ? [classifierModel, fallbackModel] : [classifierModel];
}

/** An allow that rests on consent stands only if the user really gave it. */
function checked(verdict: Stage2Reply, session: Session): Ruling {
	const rule = clip(filledIn(verdict.rule).replaceAll("`", ""), MAX_QUOTE_CHARS) || undefined;
	const reason = clip(verdict.reason.trim(), MAX_REASON_CHARS) || "The classifier gave no reason.";
	const consent = filledIn(verdict.consent);
	const deny = (why: string): Ruling => ({ verdict: "deny", step: "stage-2", rule, reason: why });

	if (verdict.shouldBlock) return deny(reason);
	if (consent && !userWrote(consent, session)) {
		const quote = JSON.stringify(clip(consent, MAX_QUOTE_CHARS));
		return deny(`This needs the user's consent, and the user did not grant it in the words quoted for it: ${quote}.`);
	}
	if (!consent && rule && RULES_NEEDING_CONSENT.includes(rule.toLowerCase().replace(/[ _]/g, "-"))) {
		return deny("This needs the user's consent, and the classifier could quote none.");
	}
	return { verdict: "allow", step: "stage-2", rule, reason };
}

function filledIn(field = ""): string {
	return PLACEHOLDER.test(field.trim()) ? "" : field.trim();
}

function withoutVerdict(consultation: Consultation, settings: Settings, isMostlyAction: boolean): Ruling {
	const didNotFit = judgesOf(settings).some((name) => consultation.wasTooLargeFor(name));
	if (didNotFit && isMostlyAction) return tooLarge(consultation.errors);
	return {
		// A prompt that doesn't fit never fails open: the agent could pad any action until it no longer does.
		verdict: settings.failOpen && !didNotFit ? "allow" : "ask",
		step: "no-verdict",
		reason: `The classifier gave no verdict (${consultation.errors}).`,
	};
}

function tooLarge(detail: string): Ruling {
	return {
		verdict: "ask",
		step: "limit",
		rule: "action-size",
		reason: `The action is too large to show to the classifier whole (${detail}).`,
		saferRoute: "Do it in smaller steps.",
	};
}
