import { matchesWildcard } from "../../text/wildcard.ts";
import type { Entry } from "./types.ts";

const MAX_ALTERNATIVES = 16;
const REGEX_LITERAL = String.raw`(?:[^\\^$.|?*+()[\]{}]|\\[^\w*?]|\\s\+?| \+)`;
const SIMPLE_REGEX = new RegExp(String.raw`^\^?(${REGEX_LITERAL}+?)(\$|\\b|\.\*\$?)?$`);

/** Wildcard patterns, with `*` alone, that match at least all that the entry does. */
export function outerBounds({ pattern, syntax }: Entry): string[] {
	if (syntax === "regex") return (regexAlternatives(pattern) ?? [""]).map((one) => `${literalStartOf(one)}*`);
	const widened = pattern.replaceAll("?", "*");
	return widened.endsWith(" *") ? [widened, widened.slice(0, -2)] : [widened];
}

/** Whether some text could match both wildcard patterns, in any letter case. */
export function mayOverlap(one: string, other: string): boolean {
	const [a, b] = [one.toLowerCase(), other.toLowerCase()];
	if (!a.includes("*")) return matchesWildcard(b, a);
	if (!b.includes("*")) return matchesWildcard(a, b);
	const [headA, headB] = [a.slice(0, a.indexOf("*")), b.slice(0, b.indexOf("*"))];
	const [tailA, tailB] = [a.slice(a.lastIndexOf("*") + 1), b.slice(b.lastIndexOf("*") + 1)];
	return (headA.startsWith(headB) || headB.startsWith(headA)) && (tailA.endsWith(tailB) || tailB.endsWith(tailA));
}

/** Command patterns of ours that match no more than a regular expression does, if it is little more than words. */
export function commandsWithin(regex: string): string[] | undefined {
	const commands = regexAlternatives(regex)?.map((alternative) => {
		const [, body, end = ".*"] = SIMPLE_REGEX.exec(alternative) ?? [];
		const words = body?.replace(/(?:\\s| )\+?/g, " ").replace(/\\(.)/g, "$1");
		if (words === undefined || end === "$") return words;
		if (end === "\\b") return /\w$/.test(words) ? `${words} *` : undefined;
		return words.endsWith(" ") ? `${words}**` : `${words}*`;
	});
	return commands?.every((command) => command !== undefined) ? commands : undefined;
}

/** `^git (add|mv)` as `^git add` and `^git mv`. A group that repeats or looks around stays as it is. */
function regexAlternatives(regex: string): string[] | undefined {
	const group = /^((?:[^\\([]|\\.)*)\((?:\?:)?(?!\?)((?:[^\\()[]|\\[^|])*)\)(?![?*+{])(.*)$/s;
	const spelledOut = expand(regex, group, "|");
	return spelledOut?.flatMap((one) => (/[([]|\\\|/.test(one) ? [one] : one.split("|")));
}

function literalStartOf(regex: string): string {
	if (regex.includes("|")) return "";
	// A character before a quantifier may be absent, and a space may stand for several.
	return /^\^([\w/=:@-]*)(?![?*{])/.exec(regex)?.[1] ?? "";
}

/** `*.{js,ts}` as `*.js` and `*.ts`. */
export function withoutBraces(glob: string): string[] | undefined {
	return expand(glob, /^([^{]*)\{([^{}]*,[^{}]*)\}(.*)$/s, ",");
}

/** `group` finds the text before, inside and after the first group. `undefined` if there are too many ways. */
function expand(text: string, group: RegExp, separator: string): string[] | undefined {
	const done: string[] = [];
	const open = [text];
	for (let next = open.shift(); next !== undefined; next = open.shift()) {
		const [, before, inside, after] = group.exec(next) ?? [];
		if (inside === undefined) done.push(next);
		else open.push(...inside.split(separator).map((choice) => before + choice + after));
		if (done.length + open.length > MAX_ALTERNATIVES) return undefined;
	}
	return done;
}
