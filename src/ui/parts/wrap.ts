import { visibleWidth } from "@mariozechner/pi-tui";

const LETTER_WITH_MARKS = /.\p{M}*/gsu;
const SPACING_MARK = /\p{Mc}/gu;
/** By default, a row ends early at a space only if that wastes no more than this many columns. */
const MAX_RAGGED_COLUMNS = 16;

/** Measuring is slow, and pi-tui's own cache is too small for Chinese or Korean. */
const columnsByLetter = new Map<string, number>();

/**
 * Breaks one printable line into rows of at most `width` columns, dropping nothing.
 * pi-tui's own wrapping drops spaces, and takes seconds on a very long word under Node 20.
 */
export function wrap(line: string, width: number, maxRagged = MAX_RAGGED_COLUMNS): string[] {
	const rows: string[] = [];
	let start = 0;
	let columns = 0;
	let lastSpace: { end: number; columns: number } | undefined;
	for (const { 0: letter, index } of line.matchAll(LETTER_WITH_MARKS)) {
		const letterColumns = columnsOf(letter);
		while (columns + letterColumns > width && index > start) {
			const cut = lastSpace && width - lastSpace.columns <= maxRagged ? lastSpace : { end: index, columns };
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

/**
 * The most columns that a terminal may give the text. pi-tui counts a joined emoji or a syllable as one letter,
 * but some terminals draw each part, and the end of the line would be lost.
 */
export function columnsAtMost(text: string): number {
	return (text.match(LETTER_WITH_MARKS) ?? []).reduce((columns, letter) => columns + columnsOf(letter), 0);
}

function columnsOf(letter: string): number {
	const known = columnsByLetter.get(letter);
	if (known !== undefined) return known;
	const columns = visibleWidth(letter) + (letter.match(SPACING_MARK)?.length ?? 0);
	// Single code units only, which bounds the map.
	if (letter.length === 1) columnsByLetter.set(letter, columns);
	return columns;
}
