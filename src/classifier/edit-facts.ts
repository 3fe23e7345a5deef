import { isDeepStrictEqual } from "node:util";
import { effectsOf } from "../effects/effects-of.ts";
import type { ToolCall } from "../effects/types.ts";
import { writtenTargets } from "../effects/written.ts";
import type { ExaminedCall } from "../session/calls.ts";
import { policyOf } from "../session/compiled.ts";
import { actionOf } from "../session/decision.ts";
import type { Session } from "../session/session.ts";
import { clip, clipList, fairShare } from "../text/clip.ts";
import { maskSecretsInCode } from "../text/mask-secrets.ts";
import { shortPath } from "../workspace/places.ts";

const MAX_PATHS_PER_EDIT = 5;
const MAX_PATH_CHARS = 200;
const MIN_CHARS_PER_EDIT = 60;

interface Edit {
	edit: string;
	change: string;
	runsAlongside?: true;
}

/**
 * The edits that no review has seen: earlier ones, and those of sibling calls that pi will run together with this one.
 * The result renders them within a number of characters.
 */
export function editRecords(examined: ExaminedCall, session: Session): (maxChars: number) => object[] {
	const { unseenEdits, droppedEdits } = session.journal;
	const edits = [
		...unseenEdits.flatMap((call) => editOf(call, session)),
		...siblingsToShow(examined, session).flatMap((call) =>
			editOf(call, session).map((edit): Edit => ({ ...edit, runsAlongside: true })),
		),
	];
	return (maxChars) => {
		const shown = edits.slice(-Math.floor(maxChars / MIN_CHARS_PER_EDIT));
		const cut = droppedEdits + edits.length - shown.length;
		const share = fairShare(
			shown.map(({ change }) => change),
			maxChars,
		);
		return [
			...(cut > 0 ? [{ earlierEditsCut: cut }] : []),
			...shown.map((edit) => ({ ...edit, change: clip(edit.change, share) })),
		];
	};
}

/** A sibling that was already let through has yet to run, so a script on disk may not be the one that will. */
function siblingsToShow({ id, effects }: ExaminedCall, { batch, journal }: Session): ToolCall[] {
	const runsCode = effects.some((effect) => effect.kind === "run" && effect.reach === "opaque");
	const blocked = journal.happenings.flatMap((past) =>
		past.kind === "call" && past.outcome === "blocked" ? [past.call] : [],
	);
	const isLeftOut = (call: ToolCall): boolean =>
		!runsCode || [...blocked, ...journal.unseenEdits].some((other) => isDeepStrictEqual(other, call));
	return [...batch].flatMap(([siblingId, { call, checked }]) =>
		siblingId === id || (checked && isLeftOut(call)) ? [] : [call],
	);
}

function editOf(call: ToolCall, session: Session): Edit[] {
	const targets = writtenTargets(effectsOf(call, session.places));
	if (targets.length === 0) return [];
	const paths = new Set(targets.map(({ real, spelled }) => (real ? shortPath(real, session.places) : spelled)));
	const isWithheld = targets.some(policyOf(session).isPrivate);
	return [
		{
			edit: clip(clipList([...paths], MAX_PATHS_PER_EDIT).join(", "), MAX_PATH_CHARS),
			change: isWithheld ? "[withheld: a secret file]" : maskSecretsInCode(changeOf(call)),
		},
	];
}

function changeOf(call: ToolCall): string {
	const { content, edits } = call.input;
	if (call.tool === "write" && typeof content === "string") return content;
	if (call.tool !== "edit") return actionOf(call);
	// A sibling's or a stored call is as the model wrote it, and pi accepts other forms than the list.
	const isList = Array.isArray(edits) && !("newText" in call.input);
	return isList ? edits.map((edit) => replacementOf({ ...edit })).join("\n") : JSON.stringify(call.input);
}

/** The new text whole, and of the old only the lines that go. */
function replacementOf({ oldText = "", newText = "" }: { oldText?: string; newText?: string }): string {
	const newLines = String(newText).split("\n");
	const kept = new Set(newLines);
	const gone = String(oldText)
		.split("\n")
		.filter((line) => !kept.has(line));
	return [...gone.map((line) => `-${line}`), ...newLines.map((line) => `+${line}`)].join("\n");
}
