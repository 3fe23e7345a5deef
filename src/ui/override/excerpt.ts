import type { Concern, OverrideRequest } from "../../guard/override.ts";
import { type ActionLine, asShown } from "./action-lines.ts";

/** A line of the call, broken into the rows of the screen. */
export interface WrappedLine extends ActionLine {
	rows: readonly string[];
}

/** A row's weight is the sum of these. */
const WEIGHTS = {
	concern: { 1: 2, 2: 5, 3: 20 },
	/** In full for a word that the reason uses and no other row has. */
	mention: 6,
	/** The first row names the file or starts the command. */
	firstRow: 3,
	/** A long command tends to end in what it was for. */
	lastRow: 2,
	added: 1,
	context: -100,
} as const;
/** A long command must not take the place of all others. */
const MAX_CONCERN_CHARS = 60;
const WORD = /[\p{L}\p{N}]{4,}/gu;
/** Words count as the same if they start alike, as "push" and "pushes" do. */
const STEM_LENGTH = 4;

/** The indices of all rows, with those first that most likely drew the block, and an edit's context last. */
export function byImportance(
	lines: readonly WrappedLine[],
	{ concerns, rule, reason }: Pick<OverrideRequest, "concerns" | "rule" | "reason">,
): number[] {
	const pieces = concerns.map(({ text, gravity }) => ({ text: startOf(text), gravity })).filter(({ text }) => text);
	const mentions = mentionsIn(
		lines.flatMap(({ rows }) => rows),
		`${rule ?? ""} ${reason}`,
	);
	const isCommand = lines[0]?.kind === "command";
	return lines
		.flatMap((line) => weightsWithin(line, pieces))
		.map((weight, index, { length }) => {
			const atEnd = index === 0 ? WEIGHTS.firstRow : isCommand && index === length - 1 ? WEIGHTS.lastRow : 0;
			return { index, weight: weight + atEnd + WEIGHTS.mention * (mentions[index] ?? 0) };
		})
		.sort((a, b) => b.weight - a.weight)
		.map(({ index }) => index);
}

function startOf(text: string): string {
	return asShown(text.trim().split("\n", 1)[0]?.slice(0, MAX_CONCERN_CHARS) ?? "");
}

function weightsWithin({ kind, text, rows, isContext }: WrappedLine, concerns: readonly Concern[]): number[] {
	const base = isContext ? WEIGHTS.context : kind === "added" ? WEIGHTS.added : 0;
	const found = concerns.map((concern) => ({ ...concern, at: text.indexOf(concern.text) })).filter(({ at }) => at >= 0);
	let end = 0;
	return rows.map((row) => {
		const start = end;
		end += row.length;
		const inRow = found.filter((concern) => concern.at < end && concern.at + concern.text.length > start);
		return base + Math.max(0, ...inRow.map(({ gravity }) => WEIGHTS.concern[gravity]));
	});
}

/** For each row, from 0 to 1, how far the words of `reason` single it out. The classifier points in no other way. */
function mentionsIn(rows: readonly string[], reason: string): number[] {
	const spoken = stemsOf(reason);
	const shared = rows.map((row) => [...stemsOf(row)].filter((stem) => spoken.has(stem)));
	const rowsWith = new Map<string, number>();
	for (const stem of shared.flat()) rowsWith.set(stem, (rowsWith.get(stem) ?? 0) + 1);
	return shared.map((stems) => Math.max(0, ...stems.map((stem) => 1 / (rowsWith.get(stem) ?? 1))));
}

function stemsOf(text: string): Set<string> {
	return new Set(text.match(WORD)?.map((word) => word.slice(0, STEM_LENGTH).toLowerCase()));
}
