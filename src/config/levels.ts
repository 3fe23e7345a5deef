/** From the loosest to the strictest. */
export const LEVELS = ["auto", "manual", "read-only"] as const;
export type Level = (typeof LEVELS)[number];

export function levelNamed(name: string | undefined): Level | undefined {
	return LEVELS.find((level) => level === name?.trim().toLowerCase());
}

export function stricter(one: Level, other: Level | undefined): Level {
	return other !== undefined && LEVELS.indexOf(other) > LEVELS.indexOf(one) ? other : one;
}
