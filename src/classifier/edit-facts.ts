import { effectsOf } from "../effects/effects-of.ts";
import type { ToolCall } from "../effects/types.ts";
import { type Examined, isPrivate, writtenTargets } from "../examine.ts";
import { actionOf } from "../session/decision.ts";
import type { Session } from "../session/session.ts";
import { clip, clipList } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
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
export function editRecords({ id }: Examined, session: Session): (maxChars: number) => object[] {
	const { unseenEdits, droppedEdits } = session.journal;
	const siblings = [...session.batch].filter(([siblingId, { checked }]) => siblingId !== id && !checked);
	const edits = [
		...unseenEdits.flatMap((call) => editOf(call, session)),
		...siblings.flatMap(([, { call }]) =>
			editOf(call, session).map((edit): Edit => ({ ...edit, runsAlongside: true })),
		),
	];
	return (maxChars) => {
		const shown = edits.slice(-Math.floor(maxChars / MIN_CHARS_PER_EDIT));
		const cut = droppedEdits + edits.length - shown.length;
		const share = fairShare(
			shown.map(({ change }) => change.length),
			maxChars,
		);
		return [
			...(cut > 0 ? [{ earlierEditsCut: cut }] : []),
			...shown.map((edit) => ({ ...edit, change: clip(edit.change, share) })),
		];
	};
}

function editOf(call: ToolCall, session: Session): Edit[] {
	const targets = writtenTargets(effectsOf(call, session.places));
	if (targets.length === 0) return [];
	const paths = new Set(targets.map(({ real, spelled }) => (real ? shortPath(real, session.places) : spelled)));
	const isWithheld = targets.some((target) => isPrivate(target, session));
	return [
		{
			edit: clip(clipList([...paths], MAX_PATHS_PER_EDIT).join(", "), MAX_PATH_CHARS),
			change: isWithheld ? "[withheld: a secret file]" : maskSecrets(changeOf(call)),
		},
	];
}

function changeOf(call: ToolCall): string {
	const { content, edits } = call.input;
	if (call.tool === "write" && typeof content === "string") return content;
	if (call.tool === "edit" && Array.isArray(edits)) return edits.map(replacementOf).join("\n");
	return actionOf(call);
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

/** The longest that each text may be for all to fit in `total`, so that short ones stay whole. */
function fairShare(lengths: readonly number[], total: number): number {
	let left = total;
	for (const [index, length] of lengths.toSorted((a, b) => a - b).entries()) {
		const share = Math.floor(left / (lengths.length - index));
		if (length > share) return share;
		left -= length;
	}
	return total;
}
