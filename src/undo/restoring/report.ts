import { printableLine } from "../../text/printable.ts";
import { counted } from "../../text/wording.ts";
import { type Places, shortPath } from "../../workspace/places.ts";
import type { CallRecord, FileChange } from "../types.ts";
import { statusOf } from "../versions.ts";
import { describeGaps } from "../wording.ts";
import type { Plan } from "./plan.ts";

const MAX_LISTED = 30;
const PATH_CHARS = 200;
const LABEL_CHARS = 80;
const MAX_NAMED_CALLS = 5;

const VERBS = {
	planned: { created: "bring back", changed: "restore", deleted: "remove" },
	done: { created: "brought back", changed: "restored", deleted: "removed" },
} as const;

export function nameOfFile({ path, before, after }: FileChange, places: Places): string {
	const isFolder = (after.kind === "absent" ? before : after).kind === "folder";
	return printableLine(shortPath(path, places), PATH_CHARS) + (isFolder ? "/" : "");
}

export function nameOfCalls(calls: readonly CallRecord[]): string {
	const [first] = calls;
	if (first && calls.length === 1) return `#${first.number} (${printableLine(first.label, LABEL_CHARS)})`;
	const numbers = calls.map(({ number }) => `#${number}`);
	const shown = numbers.length > MAX_NAMED_CALLS ? `${numbers[0]} to ${numbers.at(-1)}` : numbers.join(", ");
	return calls.length === 0 ? "calls that are no longer on record" : `${counted(calls.length, "call")} (${shown})`;
}

export function listed<Item>(items: readonly Item[], describe: (item: Item) => string, most = MAX_LISTED): string[] {
	const more = items.length - most;
	return [
		...items.slice(0, most).map(describe),
		...(more > 0 ? [`… and ${more.toLocaleString("en-US")} more`] : []),
	].map((line) => `  ${line}`);
}

/** One line for each file of a plan. What is removed comes first, as it matters most. */
export function planLines(
	{ steps, leftAlone }: Plan,
	tense: keyof typeof VERBS,
	places: Places,
	most?: number,
): string[] {
	const rank = (step: FileChange): number => ["deleted", "changed", "created"].indexOf(statusOf(step));
	const stepLine = (step: FileChange): string =>
		`${VERBS[tense][statusOf(step)].padEnd(12)} ${nameOfFile(step, places)}`;
	return [
		...listed(
			steps.toSorted((a, b) => rank(a) - rank(b)),
			stepLine,
			most,
		),
		...(leftAlone.length > 0 ? ["Left alone:"] : []),
		...listed(leftAlone, ({ path, why }) => printableLine(`${shortPath(path, places)}: ${why}`, 2 * PATH_CHARS), most),
	];
}

/** What undo does not put back, beyond single files. */
export function beyondFiles(calls: readonly CallRecord[], places: Places): string[] {
	const unseen = calls.flatMap(({ gaps, files }) => gaps.filter((gap) => !files.some(({ path }) => path === gap.path)));
	const distinct = [...new Map(unseen.map((gap) => [gap.path, gap])).values()];
	const leftOut = [...new Set(calls.flatMap((call) => call.leftOut))];
	const refs = calls.toReversed().flatMap((call) => call.refs);
	return [
		...(distinct.length > 0 ? [`Not kept: ${printableLine(describeGaps(distinct, places))}.`] : []),
		...(leftOut.length > 0 ? ["Removed build output and dependencies are not kept:"] : []),
		...listed(leftOut, (path) => `${printableLine(shortPath(path, places), PATH_CHARS)}/`),
		...(refs.length > 0 ? ["Undo moves no git ref. To put them back, run:"] : []),
		...refs.map(({ what, command }) => `  ${printableLine(`${command}  # ${what}`)}`),
	];
}
