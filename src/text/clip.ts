/** At most about `maxLength` characters of `text`: its start and its end, with the cut between them marked. */
export function clip(text: string, maxLength: number): string {
	if (text.length <= maxLength) return text;
	const endLength = Math.floor(maxLength / 3);
	const start = text.slice(0, maxLength - endLength).replace(/[\ud800-\udbff]$/, "");
	const end = text.slice(text.length - endLength).replace(/^[\udc00-\udfff]/, "");
	return `${start}[… ${text.length - start.length - end.length} characters cut …]${end}`;
}

/** The first `maxItems` of `items`, with the cut marked by one more item. */
export function clipList<Item>(items: readonly Item[], maxItems: number): (Item | string)[] {
	return items.length <= maxItems
		? [...items]
		: [...items.slice(0, maxItems), `[… ${items.length - maxItems} more cut]`];
}

/** The longest that each text may be for all to fit in `total`, so that short ones stay whole. */
export function fairShare(texts: readonly string[], total: number): number {
	const lengths = texts.map(({ length }) => length).sort((a, b) => a - b);
	let left = total;
	for (const [index, length] of lengths.entries()) {
		const share = Math.floor(left / (lengths.length - index));
		if (length > share) return share;
		left -= length;
	}
	return total;
}
