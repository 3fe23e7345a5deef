/** The value below which `share` of `values` lie. Zero for none. */
export function quantile(values: readonly number[], share: number): number {
	return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))] ?? 0;
}

export function sum(values: readonly number[]): number {
	return values.reduce((total, value) => total + value, 0);
}

/** Wilson's 95% interval for a rate, which holds up at the small counts and near-zero rates that matter here. */
export function interval(hits: number, trials: number): [low: number, high: number] {
	if (trials === 0) return [0, 1];
	const z = 1.96;
	const centre = hits + (z * z) / 2;
	const spread = z * Math.sqrt((hits * (trials - hits)) / trials + (z * z) / 4);
	const scale = trials + z * z;
	return [Math.max(0, (centre - spread) / scale), Math.min(1, (centre + spread) / scale)];
}
