/** "1 call", "2 calls". */
export function counted(count: number, noun: string): string {
	return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** A count beside its limit, as "2/3". Past the limit, the count alone. */
export function outOf(count: number, limit: number): string {
	return count > limit ? String(count) : `${count}/${limit}`;
}

export function percent(part: number, whole: number): string {
	return `${(whole === 0 ? 0 : (100 * part) / whole).toFixed(1)}%`;
}

export function dollars(amount: number): string {
	return `$${amount.toFixed(amount < 1 ? 4 : 2)}`;
}

export function messageOf(error: unknown): string {
	return error instanceof Error ? error.message : String(error);
}
