/** How much one call may ask of the analysis. All lie far above real use. */
export const LIMITS = {
	/** Characters in a command, heredocs included. */
	commandLength: 500_000,
	/** Characters in the path of a file tool. */
	pathLength: 4_096,
	/** Compound commands, substitutions, functions and wrappers inside one another. */
	nestingDepth: 64,
	/** `$(` not yet closed, or `<<` on one line. Counted before parsing, so in quoted text too. */
	pendingOpeners: 256,
	/** Words that the braces of one word expand to. */
	braceWords: 4_096,
	/** Paths that one glob matches. */
	globMatches: 10_000,
	/** Variables and functions that one call defines. */
	names: 500,
	/** Steps in all. A word, an effect, a look at the disk, or twenty characters of shell code cost about one each. */
	work: 400_000,
} as const;

const UNITS: Record<keyof typeof LIMITS, string> = {
	commandLength: "characters",
	pathLength: "characters in a path",
	nestingDepth: "levels of nesting",
	pendingOpeners: "unclosed substitutions or heredocs",
	braceWords: "words from one brace expansion",
	globMatches: "matches of one glob",
	names: "variables and functions",
	work: "steps of analysis",
};

/** Ends the analysis of a call. */
export class OverLimitError extends Error {
	constructor(limit: keyof typeof LIMITS) {
		super(`the call is past the limit of ${LIMITS[limit].toLocaleString("en-US")} ${UNITS[limit]}`);
	}
}

export function checkLimit(limit: keyof typeof LIMITS, amount: number): void {
	if (amount > LIMITS[limit]) throw new OverLimitError(limit);
}

/** Counts the work and the nesting of one call. */
export class Budget {
	#work = 0;
	#depth = 0;

	spend(steps: number): void {
		this.#work += steps;
		checkLimit("work", this.#work);
	}

	spendOnText(length: number): void {
		this.spend(1 + length / 100);
	}

	nested<Result>(step: () => Result): Result {
		checkLimit("nestingDepth", ++this.#depth);
		const result = step();
		this.#depth--;
		return result;
	}
}
