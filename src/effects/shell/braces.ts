import { type Budget, checkLimit } from "../limits.ts";
import type { Piece } from "./pieces.ts";

const NUMBER_RANGE = /^([-+]?\d{1,15})\.\.([-+]?\d{1,15})(?:\.\.[-+]?(\d{1,15}))?$/;
const LETTER_RANGE = /^([a-zA-Z])\.\.([a-zA-Z])(?:\.\.[-+]?(\d{1,15}))?$/;

/** The words that `a{b,c}` and `{1..3}` stand for. */
export function expandBraces(pieces: readonly Piece[], budget: Budget): (readonly Piece[])[] {
	if (!pieces.some((piece) => piece.kind === "bare" && piece.text.includes("{"))) return [pieces];
	const tokens = pieces.flatMap((piece): Piece[] => {
		if (piece.kind !== "bare") return [piece];
		const stretches = piece.text.split(/([{},])/).filter(Boolean);
		return stretches.map((text) => ({ kind: "bare", text }));
	});
	const words = expandTokens(tokens, budget);
	return words.map(joinBare);
}

/** The same for text in which nothing is quoted, such as a search's glob. */
export function expandBracesIn(text: string, budget: Budget): string[] {
	return expandBraces([{ kind: "bare", text }], budget).map((pieces) => pieces.map((piece) => piece.text).join(""));
}

function expandTokens(tokens: readonly Piece[], budget: Budget): Piece[][] {
	budget.spend(tokens.length / 4);
	const groups = findGroups(tokens);
	let words: Piece[][] = [[]];
	for (let at = 0; at < tokens.length; at++) {
		const bounds = groups.get(at);
		const options = bounds && optionsOf(tokens, bounds, budget);
		if (!bounds || !options) {
			budget.spend(words.length / 4);
			for (const word of words) word.push(...tokens.slice(at, at + 1));
			continue;
		}
		checkLimit("braceWords", words.length * options.length);
		words = words.flatMap((word) =>
			options.map((option) => {
				budget.spend((word.length + option.length) / 4);
				return [...word, ...option];
			}),
		);
		at = bounds.at(-1) ?? at;
	}
	return words;
}

/** For each `{` that is closed: its position, those of its own commas, and that of its `}`. */
function findGroups(tokens: readonly Piece[]): Map<number, number[]> {
	const groups = new Map<number, number[]>();
	const open: number[][] = [];
	for (const [at, { kind, text }] of tokens.entries()) {
		if (kind !== "bare") continue;
		if (text === "{") open.push([at]);
		else if (text === ",") open.at(-1)?.push(at);
		else if (text === "}") {
			const bounds = open.pop();
			if (bounds?.[0] !== undefined) groups.set(bounds[0], [...bounds, at]);
		}
	}
	return groups;
}

function optionsOf(tokens: readonly Piece[], bounds: readonly number[], budget: Budget): Piece[][] | undefined {
	const [open = 0, next = 0] = bounds;
	if (bounds.length === 2) {
		const only = next === open + 2 ? tokens[open + 1] : undefined;
		return only?.kind === "bare" ? rangeOf(only.text)?.map((text) => [{ kind: "bare", text }]) : undefined;
	}
	const options = bounds.slice(1).map((end, index) => tokens.slice((bounds[index] ?? 0) + 1, end));
	return budget.nested(() => options.flatMap((option) => expandTokens(option, budget)));
}

function rangeOf(text: string): string[] | undefined {
	const numbers = NUMBER_RANGE.exec(text);
	const [, from, to, stride] = numbers ?? LETTER_RANGE.exec(text) ?? [];
	if (from === undefined || to === undefined) return undefined;
	const [first, last] = numbers ? [Number(from), Number(to)] : [from.charCodeAt(0), to.charCodeAt(0)];
	const step = (Number(stride) || 1) * (last < first ? -1 : 1);
	const length = Math.floor((last - first) / step) + 1;
	checkLimit("braceWords", length);
	const width = [from, to].some((end) => /^-?0\d/.test(end)) ? Math.max(from.length, to.length) : 0;
	const values = Array.from({ length }, (_, index) => first + index * step);
	return values.map((value) => (numbers ? String(value).padStart(width, "0") : String.fromCharCode(value)));
}

function joinBare(tokens: readonly Piece[]): Piece[] {
	const pieces: Piece[] = [];
	for (const token of tokens) {
		const last = pieces.at(-1);
		if (token.kind !== "bare" || last?.kind !== "bare") pieces.push(token);
		else pieces[pieces.length - 1] = { kind: "bare", text: last.text + token.text };
	}
	return pieces;
}
