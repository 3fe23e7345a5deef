import { visibleWidth } from "@mariozechner/pi-tui";

const LETTER_WITH_MARKS = /.\p{M}*/gsu;
/** A row ends early at a space only if that wastes no more than this many columns. */
const MAX_RAGGED_COLUMNS = 16;

/**
 * Breaks one printable line into rows of at most `width` columns, dropping nothing.
 * pi-tui's own wrapping drops spaces, and takes seconds on a very long word under Node 20.
 */
export function wrap(line: string, width: number): string[] {
	const rows: string[] = [];
	let start = 0;
	let columns = 0;
	let lastSpace: { end: number; columns: number } | undefined;
	for (const { 0: letter, index } of line.matchAll(LETTER_WITH_MARKS)) {
		const letterColumns = columnsOf(letter);
		while (columns + letterColumns > width && index > start) {
			const cut = lastSpace && width - lastSpace.columns <= MAX_RAGGED_COLUMNS ? lastSpace : { end: index, columns };
			rows.push(line.slice(start, cut.end));
			start = cut.end;
			columns -= cut.columns;
			lastSpace = undefined;
		}
		columns += letterColumns;
		if (letter === " ") lastSpace = { end: index + 1, columns };
	}
	rows.push(line.slice(start));
	return rows;
}

/** Measuring is slow, so Han, the one script too large for pi-tui's cache of widths, goes without. */
function columnsOf(letter: string): number {
	return /^[\u4e00-\u9fff]$/.test(letter) ? 2 : visibleWidth(letter);
}
