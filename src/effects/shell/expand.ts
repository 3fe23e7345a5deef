import type { HereDoc, ParsedScript, Word as WordNode, WordPart } from "unbash";
import { PIPE_PATH } from "../analysis.ts";
import { known, type Stream, unknown, type Word } from "../word.ts";
import { walkArithmetic } from "./arithmetic.ts";
import { expandBraces } from "./braces.ts";
import { toFields, toSingleWord } from "./fields.ts";
import { expandParameter, expandVariable } from "./parameters.ts";
import { barePieces, type Piece, valuePiece } from "./pieces.ts";
import type { Scope } from "./state.ts";
import { expandTilde } from "./tilde.ts";
import { walkScript } from "./walk.ts";

const PLAIN_WORD = /^[^\\{~*?[$`]+$/;
/** Bash forms braces before it expands variables, so `$a{b,c}` and `{$,x}HOME` name other variables than they seem to. */
const BRACES_FORM_A_NAME = /\$\w*[,}]|\$\w+\{/;

/** The arguments that a word turns into. What its substitutions run is recorded on the way. */
export function expandWord(node: WordNode, scope: Scope): Word[] {
	const { analysis } = scope.context;
	analysis.budget.spendOnText(node.text.length);
	if (!node.parts && PLAIN_WORD.test(node.text)) return [known(node.value)];
	const pieces = piecesOf(node, scope, false);
	const words = expandBraces(pieces, analysis.budget);
	const bareText = pieces.map((piece) => (piece.kind === "bare" ? piece.text : "_")).join("");
	if ((words.length > 1 && BRACES_FORM_A_NAME.test(node.text)) || hasStrayBrace(bareText)) {
		analysis.unknown("a word has braces that the shell may read in another way");
	}
	return words.flatMap((word) => toFields(expandTilde(word, scope), scope));
}

/** Bash lets `{a},b}` run on to the second `}`. */
function hasStrayBrace(text: string): boolean {
	let depth = 0;
	for (const character of text.slice(Math.max(0, text.indexOf("{")))) {
		if (character === "{") depth++;
		else if (character === "}" && --depth < 0) return text.includes("{") && text.includes(",");
	}
	return false;
}

/** The value of a word where the shell neither splits nor globs: an assignment, a here-string, `case` and `[[`. */
export function expandSingle(node: WordNode, scope: Scope): Word {
	const pieces = piecesOf(node, scope, false);
	const word = toSingleWord(expandTilde(pieces, scope));
	// An assignment also expands a tilde after each colon.
	return pieces.some(({ kind, text }) => kind === "bare" && text.includes(":~")) ? unknown(word.text) : word;
}

export function expandHeredoc({ body, delimiter, operator }: HereDoc, scope: Scope): Word {
	const literal = delimiter?.quoted ? body.text : body.text.replace(/\\\n|\\([$`\\])/g, "$1");
	const word = body.parts ? toSingleWord(expandParts(body.parts, scope, true)) : known(literal);
	return operator === "<<-" ? { ...word, text: word.text.replace(/^\t+/gm, "") } : word;
}

export function piecesOf(node: WordNode, scope: Scope, quoted: boolean): Piece[] {
	if (node.parts) return expandParts(node.parts, scope, quoted);
	return quoted ? [{ kind: "quoted", text: node.value }] : barePieces(node.text);
}

export function expandParts(parts: readonly WordPart[], scope: Scope, quoted: boolean): Piece[] {
	const { budget } = scope.context.analysis;
	const pieces = budget.nested(() => parts.flatMap((part) => expandPart(part, scope, quoted)));
	for (const piece of pieces) budget.spend(0.2 + piece.text.length / 100);
	return pieces;
}

function expandPart(part: WordPart, scope: Scope, quoted: boolean): Piece[] {
	switch (part.type) {
		case "Literal":
			return quoted ? [{ kind: "quoted", text: part.value }] : barePieces(part.text);
		case "SingleQuoted":
		case "AnsiCQuoted":
			return [{ kind: "quoted", text: part.value }];
		case "DoubleQuoted":
		case "LocaleString":
			return part.parts.length === 0 ? [{ kind: "quoted", text: "" }] : expandParts(part.parts, scope, true);
		case "Glob":
		case "BraceExpansion": {
			if (!part.parts) return barePieces(part.text);
			const [open, close] = part.type === "Glob" ? ["[", "]"] : ["{", "}"];
			return [...barePieces(open), ...expandParts(part.parts, scope, false), ...barePieces(close)];
		}
		case "ExtendedGlob":
			expandParts(part.parts ?? [], scope, false);
			scope.context.analysis.unknown("extended globs are not expanded");
			return [valuePiece(unknown(part.text), false)];
		case "SimpleExpansion":
			return expandVariable(part.text.slice(1), part.text, scope, quoted);
		case "ParameterExpansion":
			return expandParameter(part, scope, quoted);
		case "ArithmeticExpansion":
			walkArithmetic(part.expression, scope);
			return [valuePiece(unknown(part.text, { numeric: true }), quoted)];
		case "CommandExpansion":
			if (part.text.startsWith("${")) scope.context.analysis.unknown("a substitution runs in the shell itself");
			return outputPieces(substitute(part.script, scope), part.text, quoted);
		case "ProcessSubstitution":
			scope.context.analysis.unordered = true;
			scope.context.analysis.substituted = substitute(part.script, scope);
			return [{ kind: "quoted", text: PIPE_PATH }];
	}
}

/** Walks a substitution, which is a shell of its own, and gives what it prints. */
export function substitute(script: ParsedScript | undefined, { state, context }: Scope): Stream | undefined {
	if (script) return walkScript(script, [state], { ...context, stdin: undefined, landings: [] }).output;
	context.analysis.unknown("a substitution could not be parsed");
	return undefined;
}

function outputPieces(output: Stream | undefined, text: string, quoted: boolean): Piece[] {
	if (output && "text" in output)
		return [valuePiece(known(withoutFinalNewlines(output.text.replaceAll("\0", ""))), quoted)];
	const names = output && "names" in output && output.separator === "\n" ? output.names : undefined;
	// In quotes, a listing is one word of many lines. A name that the program made up, as `mktemp` does, comes alone.
	if (!names || (quoted && names.some((name) => name.fileName))) return [valuePiece(unknown(text), quoted)];
	return names.flatMap((name, index): Piece[] => {
		const piece = valuePiece({ ...name, text, splits: name.fileName }, quoted);
		return index === 0 ? [piece] : [{ kind: "gap", text: " " }, piece];
	});
}

function withoutFinalNewlines(text: string): string {
	let end = text.length;
	while (text[end - 1] === "\n") end--;
	return text.slice(0, end);
}
