import { isDeepStrictEqual } from "node:util";
import { effectsOf } from "../effects/effects-of.ts";
import type { Target, ToolCall } from "../effects/types.ts";
import { writtenTargets } from "../effects/written.ts";
import type { ExaminedCall } from "../session/calls.ts";
import { policyOf } from "../session/compiled.ts";
import { actionOf } from "../session/decision.ts";
import type { Session } from "../session/session.ts";
import type { UnseenEdit } from "../session/unseen-edits.ts";
import { clip, clipList, fairShare } from "../text/clip.ts";
import { hunksBetween } from "../text/hunks.ts";
import { maskSecretsInCode } from "../text/mask-secrets.ts";
import { shortPath } from "../workspace/places.ts";

/** What one prompt shows of the unchecked edits. */
export const EDIT_CHARS = 24_000;
const MAX_PATHS_PER_EDIT = 5;
const MAX_PATH_CHARS = 200;
const MIN_CHARS_PER_EDIT = 60;

export interface Edit {
	edit: string;
	change: string;
	runsAlongside?: true;
}

/**
 * The edits that no review has seen: earlier ones, and those of sibling calls that pi will run together with this one.
 * The result renders them within a number of characters.
 */
export function editRecords(examined: ExaminedCall, session: Session): (maxChars: number) => object[] {
	const { all, dropped } = session.journal.unseenEdits;
	const edits = [
		...all.flatMap((edit) => editsOf(edit, session)),
		...siblingsToShow(examined, session).flatMap((call) =>
			editsOf({ call, places: session.places }, session).map((edit): Edit => ({ ...edit, runsAlongside: true })),
		),
	];
	return (maxChars) => {
		const { shown, cut } = fitted(edits, maxChars);
		return [...(dropped + cut > 0 ? [{ earlierEditsCut: dropped + cut }] : []), ...shown];
	};
}

/** The newest edits that fit, with the middle of the longest cut, and how many were left out. */
export function fitted<One extends Edit>(edits: readonly One[], maxChars: number): { shown: One[]; cut: number } {
	const kept = edits.slice(-Math.floor(maxChars / MIN_CHARS_PER_EDIT));
	const share = fairShare(
		kept.map(({ change }) => change),
		maxChars,
	);
	return {
		shown: kept.map((edit) => ({ ...edit, change: clip(edit.change, share) })),
		cut: edits.length - kept.length,
	};
}

/** A sibling that was already let through has yet to run, so a script on disk may not be the one that will. */
function siblingsToShow({ id, effects }: ExaminedCall, { batch, journal }: Session): ToolCall[] {
	const runsCode = effects.some((effect) => effect.kind === "run" && effect.reach === "opaque");
	const blocked = journal.happenings.flatMap((past) =>
		past.kind === "call" && past.outcome === "blocked" ? [past.call] : [],
	);
	const isLeftOut = (call: ToolCall): boolean =>
		!runsCode ||
		[...blocked, ...journal.unseenEdits.all.map((edit) => edit.call)].some((other) => isDeepStrictEqual(other, call));
	return [...batch].flatMap(([siblingId, { call, checked }]) =>
		siblingId === id || (checked && isLeftOut(call)) ? [] : [call],
	);
}

/** A record for each file that was found changed, and one for what the call says of its other targets. */
export function editsOf(
	{ call, places, replaced, diffs = [] }: Pick<UnseenEdit, "call" | "places" | "replaced" | "diffs">,
	session: Session,
): Edit[] {
	const recordOf = (targets: readonly Target[], change: string): Edit => {
		const paths = new Set(targets.map(({ real, spelled }) => (real ? shortPath(real, session.places) : spelled)));
		return {
			edit: clip(clipList([...paths], MAX_PATHS_PER_EDIT).join(", "), MAX_PATH_CHARS),
			change: targets.some(policyOf(session).isPrivate) ? "[withheld: a secret file]" : maskSecretsInCode(change),
		};
	};
	const compared = new Set(diffs.flatMap(({ path, diff }) => (/^@@/m.test(diff) ? [path] : [])));
	const targets = writtenTargets(effectsOf(call, places));
	return [
		...(targets.every(({ real = "" }) => compared.has(real)) ? [] : [recordOf(targets, changeOf(call, replaced))]),
		...diffs.map(({ path, diff }) => recordOf([{ spelled: path, path, real: path }], diff)),
	];
}

function changeOf(call: ToolCall, replaced: string | undefined): string {
	const { content, edits } = call.input;
	if (call.tool === "write" && typeof content === "string")
		return replaced === undefined ? content : diffOf(replaced, content);
	if (call.tool !== "edit") return actionOf(call);
	// A sibling's or a stored call is as the model wrote it, and pi accepts other forms than the list.
	const isList = Array.isArray(edits) && !("newText" in call.input);
	return isList ? edits.map((edit) => replacementOf({ ...edit })).join("\n@@\n") : JSON.stringify(call.input);
}

function replacementOf({ oldText = "", newText = "" }: { oldText?: string; newText?: string }): string {
	return diffOf(String(oldText), String(newText));
}

/** Without line numbers, which a replacement does not have. */
function diffOf(oldText: string, newText: string): string {
	const lines = hunksBetween(ended(oldText), ended(newText)).slice(1);
	return lines.map((line) => (line.startsWith("@@") ? "@@" : line)).join("\n");
}

function ended(text: string): string {
	return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}
