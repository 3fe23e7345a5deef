/** Whole-text match, with `*` for any text. Each literal piece takes its first place, so nothing backtracks. */
export function matchesWildcard(pattern: string, text: string): boolean {
	const [head = "", ...pieces] = pattern.split("*");
	const tail = pieces.pop();
	if (tail === undefined) return text === head;
	if (!text.startsWith(head)) return false;
	let position = head.length;
	for (const piece of pieces) {
		const found = text.indexOf(piece, position);
		if (found < 0) return false;
		position = found + piece.length;
	}
	return text.length - tail.length >= position && text.endsWith(tail);
}

/** The longest run of letters and digits in a pattern's literal text. What lacks it can't match, which is quick to see. */
export function longestWordOf(literalText: string): string {
	const words: string[] = literalText.match(/\w+/g) ?? [];
	return words.reduce((longest, word) => (word.length > longest.length ? word : longest), "");
}
