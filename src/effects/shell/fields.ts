import { expandGlob } from "../paths/glob.ts";
import { checkNamesStayWhole } from "../paths/odd-names.ts";
import { escapeWildcards, hasWildcards } from "../paths/wildcard.ts";
import { concatenate, known, unknown, type Word } from "../word.ts";
import type { Piece } from "./pieces.ts";
import type { Scope } from "./state.ts";

/** The last steps of expansion: splits unquoted values at blanks, then expands globs. */
export function toFields(pieces: readonly Piece[], scope: Scope): Word[] {
	const fields: Piece[][] = [[]];
	for (const piece of pieces.flatMap((piece) => splitAtBlanks(piece, scope))) {
		if (piece.kind === "gap") fields.push([]);
		else fields.at(-1)?.push(piece);
	}
	return fields.filter((field) => field.length > 0).flatMap((field) => finishField(field, scope));
}

/** One word, neither split nor globbed, as in an assignment. */
export function toSingleWord(pieces: readonly Piece[]): Word {
	const word = concatenate(pieces.map(wordOf));
	return word.splits ? unknown(word.text) : word;
}

/** The pieces as a pattern, in which only unquoted wildcards count. */
export function toPattern(pieces: readonly Piece[]): string {
	const isActive = (piece: Piece) => piece.kind === "bare" || (piece.kind === "value" && !piece.quoted);
	return pieces.map((piece) => (isActive(piece) ? piece.text : escapeWildcards(piece.text))).join("");
}

function splitAtBlanks(piece: Piece, { state, context }: Scope): Piece[] {
	if (piece.kind !== "value" || piece.quoted) return [piece];
	const { word } = piece;
	if (state.variables.has("IFS")) return [{ ...piece, word: unknown(word.text, { splits: true }) }];
	checkNamesStayWhole(word, context.analysis);
	if (!word.known) return word.numeric ? [piece] : [{ ...piece, word: { ...word, splits: true } }];
	const stretches = word.text.split(/([ \t\n]+)/).filter(Boolean);
	context.analysis.budget.spend(stretches.length);
	return stretches.map((text) =>
		/^[ \t\n]/.test(text) ? { kind: "gap", text } : { ...piece, text, word: { ...word, text } },
	);
}

function finishField(pieces: readonly Piece[], { state, context }: Scope): Word[] {
	const word = concatenate(pieces.map(wordOf));
	context.analysis.budget.spendOnText(word.text.length);
	if (!/[*?[]/.test(word.text)) return [word];
	const pattern = toPattern(pieces.filter((piece) => wordOf(piece).known));
	if (!hasWildcards(pattern)) return [word];
	if (word.known) return expandGlob(pattern, word.text, state.cwd, context.analysis);
	return [{ ...word, start: word.start?.split(/[*?[]/, 1)[0], splits: true }];
}

function wordOf(piece: Piece): Word {
	return piece.kind === "value" ? piece.word : known(piece.text);
}
