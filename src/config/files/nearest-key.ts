/** Longer than any valid key, so a longer one need not be compared in full. */
const MAX_COMPARED_LENGTH = 40;

export interface NearestKey {
	key: string;
	/** Near enough to be a slip of the hand, not another word. */
	isTypo: boolean;
}

/** The valid key that is spelt most like `written`, whatever its letter case, dashes and underscores. */
export function nearestKey(written: string, validKeys: readonly string[]): NearestKey {
	const letters = lettersOf(written);
	const ranked = validKeys.map((key) => ({ key, distance: editDistance(letters, lettersOf(key)) }));
	const { key, distance } = ranked.reduce((best, next) => (next.distance < best.distance ? next : best));
	return { key, isTypo: distance <= (key.length > 5 ? 2 : 1) };
}

function lettersOf(key: string): string {
	return key.slice(0, MAX_COMPARED_LENGTH).toLowerCase().replace(/[-_ ]/g, "");
}

/** Letters to add, drop or change, with two swapped neighbours counted as one. */
function editDistance(from: string, to: string): number {
	let twoRowsUp: number[] = [];
	let rowAbove = Array.from({ length: to.length + 1 }, (_, column) => column);
	for (let i = 0; i < from.length; i++) {
		const row = [i + 1];
		for (let j = 0; j < to.length; j++) {
			const swapped = i > 0 && j > 0 && from[i] === to[j - 1] && from[i - 1] === to[j];
			row.push(
				Math.min(
					(row[j] ?? 0) + 1,
					(rowAbove[j + 1] ?? 0) + 1,
					(rowAbove[j] ?? 0) + (from[i] === to[j] ? 0 : 1),
					swapped ? (twoRowsUp[j - 1] ?? 0) + 1 : Number.POSITIVE_INFINITY,
				),
			);
		}
		[twoRowsUp, rowAbove] = [rowAbove, row];
	}
	return rowAbove[to.length] ?? 0;
}
