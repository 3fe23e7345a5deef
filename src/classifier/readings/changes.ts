import type { Ruling } from "../../rules/ruling.ts";
import type { Session } from "../../session/session.ts";
import { MAX_UNSEEN_EDITS, type UnseenEdit } from "../../session/unseen-edits.ts";
import { sum } from "../../text/statistics.ts";
import { type ClassifierAccess, runStages } from "../classify.ts";
import { Consultation } from "../consultation.ts";
import { EDIT_CHARS, type Edit, editsOf, fitted } from "../edit-facts.ts";
import { policyText } from "../policy-text.ts";
import { section } from "../records.ts";
import { ABOUT_CHANGES } from "../stages.ts";
import { transcriptBlocks } from "../transcript.ts";

/** For all the parts of one reading. */
const MAX_CHARS = 10 * EDIT_CHARS;
const LEAN_CHARS = 6_000;
/** What a record costs besides its change. */
const RECORD_CHARS = 40;
const PIECE = new RegExp(`[^]{1,${EDIT_CHARS}}(?:\\n|$)|[^]{1,${EDIT_CHARS}}`, "gu");

/** A record of the prompt, and the call that it is of. */
export interface Change extends Edit {
	of: UnseenEdit;
}

/** The verdict on as many changes as fit in one prompt. With the step `no-verdict`, the reason says why there is none. */
export interface ChangesVerdict {
	ruling: Ruling;
	/** Of a denial, those that the classifier named, or all if it named none. Otherwise all. */
	changes: Change[];
}

/** Whether the next review could not show all the unread edits whole, or the list will soon drop some. */
export function outgrowsBound(unread: readonly UnseenEdit[]): boolean {
	return unread.length >= MAX_UNSEEN_EDITS / 2 || sum(unread.map(sizeOf)) > EDIT_CHARS;
}

/** The `# Changes` reading. Its prompt starts as a review's does, so that a provider's cache serves both. */
export async function readChanges(
	edits: readonly UnseenEdit[],
	session: Session,
	access: ClassifierAccess,
): Promise<ChangesVerdict[]> {
	const all = edits.flatMap((edit) => editsOf(edit, session).map((record) => ({ ...record, of: edit })));
	const { shown, cut } = fitted(all, MAX_CHARS);
	const verdicts: ChangesVerdict[] = [];
	for (const part of partsOf(shown)) verdicts.push(await readPart(part, cut, session, access));
	return verdicts;
}

async function readPart(
	changes: Change[],
	cutBefore: number,
	session: Session,
	access: ClassifierAccess,
): Promise<ChangesVerdict> {
	const { settings } = session.config;
	const system = policyText(settings);
	const present = ({ shown, cut }: { shown: Edit[]; cut: number }): string =>
		section("Changes", [
			...(cut + cutBefore > 0 ? [{ earlierEditsCut: cut + cutBefore }] : []),
			...shown.map(({ edit, change }) => ({ edit, change })),
		]);
	const prompts = [
		{ system, history: transcriptBlocks(session, "all"), present: present({ shown: changes, cut: 0 }) },
		{ system, history: transcriptBlocks(session, "words"), present: present(fitted(changes, LEAN_CHARS)) },
	];
	const consultation = new Consultation({ ...access, prompts, timeoutSeconds: settings.classifierTimeoutSeconds });
	const { ruling, files } = (await runStages(consultation, session, ABOUT_CHANGES)) ?? {
		ruling: { verdict: "ask", step: "no-verdict", reason: `The classifier gave no verdict (${consultation.errors}).` },
	};
	session.noteReadingUse(consultation.use);
	const named = ruling.verdict === "deny" ? changes.filter(({ edit }) => files?.includes(edit)) : [];
	return { ruling, changes: named.length > 0 ? named : changes };
}

function partsOf(changes: readonly Change[]): Change[][] {
	const parts: Change[][] = [];
	let room = 0;
	for (const whole of changes) {
		for (const change of whole.change.match(PIECE) ?? [""]) {
			const size = change.length + whole.edit.length + RECORD_CHARS;
			if (size > room) {
				parts.push([]);
				// The edit that outgrew the bound should not need a prompt of its own.
				room = 1.5 * EDIT_CHARS;
			}
			parts.at(-1)?.push({ ...whole, change });
			room -= size;
		}
	}
	return parts;
}

/** Without rendering it, which is too slow to do before each call. */
function sizeOf({ call: { input }, replaced = "", diffs = [] }: UnseenEdit): number {
	const replacements = Array.isArray(input.edits) ? input.edits.flatMap((edit) => Object.values({ ...edit })) : [];
	const texts = [
		input.command,
		input.content,
		replaced.slice(String(input.content).length),
		...replacements,
		...diffs.map(({ diff }) => diff),
	];
	return sum(texts.map((text) => (typeof text === "string" ? text.length : 0)));
}
