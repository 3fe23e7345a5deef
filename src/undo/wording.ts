import { type Places, shortPath } from "../workspace/places.ts";
import type { Gap, Outlook } from "./types.ts";

const MAX_NAMED = 3;

export function describeGap({ path, why }: Gap, places: Places): string {
	return `${path === places.root ? "the workspace" : shortPath(path, places)} (${why})`;
}

export function describeGaps(gaps: readonly Gap[], places: Places): string {
	return few(gaps, (gap) => describeGap(gap, places));
}

/** Whether a call can be undone, for the human who is asked about it. */
export function describeOutlook({ gaps, leftOut, isOpenEnded }: Outlook, places: Places): string {
	if (gaps.length > 0) {
		const isAll = !isOpenEnded || gaps.some(({ path }) => path === places.root);
		return isAll
			? `Not possible for ${describeGaps(gaps, places)}`
			: `Only for workspace files, and not for ${describeGaps(gaps, places)}`;
	}
	if (leftOut.length > 0)
		return `Not possible for build output and dependencies: ${few(leftOut, (path) => shortPath(path, places))}`;
	return isOpenEnded ? "Only for workspace files, not for anything else it does" : "Possible, with /auto-mode undo";
}

function few<Item>(items: readonly Item[], describe: (item: Item) => string): string {
	const more = items.length - MAX_NAMED;
	return [
		...items.slice(0, MAX_NAMED).map(describe),
		...(more > 0 ? [`and ${more.toLocaleString("en-US")} more`] : []),
	].join(", ");
}
