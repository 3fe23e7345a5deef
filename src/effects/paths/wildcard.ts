/** A shell pattern for one name: `*`, or a test for one character. */
export type Wildcard = readonly ("*" | ((character: string) => boolean))[];

const MAX_BRACKET_LENGTH = 256;
const BRACKET = /^\[([!^]?)(\]?(?:\[:\w+:\]|\\.|[^\]\\])*)\]/s;
const BRACKET_MEMBER = /\[:(\w+):\]|\\?(.)-\\?(.)|\\?(.)/gsu;
const CLASSES: Readonly<Record<string, RegExp>> = {
	alpha: /\p{L}/u,
	alnum: /[\p{L}\d]/u,
	digit: /\d/,
	xdigit: /[\da-f]/i,
	lower: /\p{Ll}/u,
	upper: /\p{Lu}/u,
	space: /\s/,
	blank: /[ \t]/,
	punct: /[\p{P}\p{S}]/u,
};

export function escapeWildcards(text: string): string {
	return text.replace(/[\\*?[\]!^-]/g, "\\$&");
}

export function unescapeWildcards(pattern: string): string {
	return pattern.replace(/\\(.)/gs, "$1");
}

export function hasWildcards(pattern: string): boolean {
	const active = pattern.replace(/\\./gs, "_");
	const bracket = active.indexOf("[");
	return /[*?]/.test(active) || (bracket >= 0 && active.includes("]", bracket + 2));
}

/** Whether `compileWildcard` reads all of a pattern as bash does. It knows neither `[[=e=]]` nor very long brackets. */
export function isPlainWildcard(pattern: string): boolean {
	const bracket = pattern.indexOf("[");
	return bracket < 0 || (pattern.length - bracket <= MAX_BRACKET_LENGTH && !/\[[=.]/.test(pattern.slice(bracket + 1)));
}

export function compileWildcard(pattern: string): Wildcard {
	const tokens: Wildcard[number][] = [];
	for (let at = 0; at < pattern.length; ) {
		const bracket = pattern[at] === "[" ? BRACKET.exec(pattern.slice(at, at + MAX_BRACKET_LENGTH)) : null;
		if (bracket?.[2]) {
			tokens.push(bracketTest(bracket[2], bracket[1] !== ""));
			at += bracket[0].length;
			continue;
		}
		const escaped = pattern[at] === "\\" && at + 1 < pattern.length;
		if (escaped) at++;
		const literal = String.fromCodePoint(pattern.codePointAt(at) ?? 0);
		at += literal.length;
		if (literal === "*" && !escaped) tokens.push("*");
		else tokens.push(literal === "?" && !escaped ? () => true : (character) => character === literal);
	}
	return tokens;
}

/** Goes back to the last `*` only, so no pattern can make it take exponential time. */
export function matchesWildcard(wildcard: Wildcard, text: string): boolean {
	const characters = [...text];
	let token = 0;
	let retry: { token: number; at: number } | undefined;
	for (let at = 0; at < characters.length; ) {
		const test = wildcard[token];
		if (test === "*") {
			retry = { token: ++token, at };
		} else if (test?.(characters[at] ?? "")) {
			token++;
			at++;
		} else if (retry) {
			token = retry.token;
			at = ++retry.at;
		} else {
			return false;
		}
	}
	while (wildcard[token] === "*") token++;
	return token === wildcard.length;
}

function bracketTest(body: string, negated: boolean): (character: string) => boolean {
	const members = [...body.matchAll(BRACKET_MEMBER)];
	return (character) =>
		negated !==
		members.some(([, className, from, to, single]) => {
			if (className) return Object.hasOwn(CLASSES, className) ? CLASSES[className]?.test(character) : !negated;
			return from && to ? character >= from && character <= to : character === single;
		});
}
