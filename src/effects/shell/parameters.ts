import type { ParameterDefaultOperation, ParameterExpansionPart, ParameterOperation, Word as WordNode } from "unbash";
import { compileWildcard, hasWildcards, isPlainWildcard, matchesWildcard } from "../paths/wildcard.ts";
import { known, unknown, type Word } from "../word.ts";
import { checkArithmeticWord } from "./arithmetic.ts";
import { expandSingle, piecesOf } from "./expand.ts";
import { toPattern, toSingleWord } from "./fields.ts";
import { type Piece, valuePiece } from "./pieces.ts";
import type { Scope } from "./state.ts";
import { expandTilde } from "./tilde.ts";
import { assign, isUnsetPlace, isVariableName, lookUp } from "./variables.ts";

const NUMERIC_SPECIALS = new Set(["?", "#", "$", "!", "RANDOM", "SECONDS", "LINENO", "UID", "EUID", "PPID"]);
/** Transformations that only reformat a value. `@P` would run the substitutions in it. */
const PLAIN_TRANSFORMS = /^[QEUuLAaKk]$/;

/** `$name`, `$1`, `$@` and the like. */
export function expandVariable(name: string, text: string, scope: Scope, quoted: boolean): Piece[] {
	if (name === "@" || name === "*") return listPieces(scope.state.parameters, name, quoted);
	return [valuePiece(singleValue(name, text, scope), quoted)];
}

/** `${…}` in all its forms. */
export function expandParameter(part: ParameterExpansionPart, scope: Scope, quoted: boolean): Piece[] {
	const { parameter, prefix, index, operation, text } = part;
	const { analysis } = scope.context;
	const everyElement = index?.text === "@" || index?.text === "*" ? index.text : undefined;
	if (index && !everyElement) checkArithmeticWord(index, scope);
	if (prefix === "!") analysis.unknown("a variable is named by text that the shell may evaluate");
	if (!isVariableName(parameter) && !/^(?:\d+|[-@*#?$!])$/.test(parameter))
		analysis.unknown("an expansion is not understood");

	if (!prefix && !operation && !index) return expandVariable(parameter, text, scope, quoted);
	if (!prefix && !operation && everyElement) {
		return listPieces(lookUp(parameter, scope) ?? [unknown(text, { splits: true })], everyElement, quoted);
	}
	const isList = everyElement !== undefined || parameter === "@" || parameter === "*";
	const plain = singleValue(parameter, text, scope);
	const value = prefix || index || isList ? unknown(text, { splits: isList }) : plain;
	if (operation?.type === "Default") return withDefault(part, operation, value, scope, quoted);
	const result = operation && operate(operation, value, scope);
	if (result !== undefined) return [valuePiece({ ...known(result), fileName: value.fileName }, quoted)];
	return [valuePiece(unknown(text, prefix === "#" ? { numeric: true } : { splits: isList }), quoted)];
}

function singleValue(name: string, text: string, scope: Scope): Word {
	if (NUMERIC_SPECIALS.has(name)) return unknown(text, { numeric: true });
	const { parameters } = scope.state;
	if (/^0*[1-9]\d*$/.test(name)) {
		scope.context.analysis.budget.spend(parameters.length / 10);
		if (!parameters.some((word) => word.splits)) return parameters[Number(name) - 1] ?? known("");
		return parameters.length === 1 && parameters[0] ? { ...parameters[0], text } : unknown(text);
	}
	const values = isVariableName(name) ? lookUp(name, scope) : undefined;
	if (!values) return unknown(text);
	const [value = known("")] = values;
	if (value.known) return value;
	return value.splits ? unknown(text) : { ...value, text };
}

function listPieces(words: readonly Word[], form: string, quoted: boolean): Piece[] {
	if (words.length === 0 && form === "*") return [valuePiece(known(""), quoted)];
	const separator: Piece = { kind: form === "*" && quoted ? "quoted" : "gap", text: " " };
	return words.flatMap((word) => [separator, valuePiece(word, quoted)]).slice(1);
}

function withDefault(
	{ parameter, text }: ParameterExpansionPart,
	{ operator, operand }: ParameterDefaultOperation,
	value: Word,
	scope: Scope,
	quoted: boolean,
): Piece[] {
	// Inside double quotes a single quote hides nothing, though the parser takes it to.
	if (quoted && operand.text.includes("'")) scope.context.analysis.unknown("an expansion has quotes inside quotes");
	const before = scope.state;
	const fallback = toSingleWord(expandTilde(piecesOf(operand, scope, quoted), scope));
	if (scope.state !== before) scope.context.analysis.unknown("an expansion may or may not set a variable");
	const isSet = value.known ? value.text !== "" : value.start ? true : undefined;
	const isUnset = isUnsetPlace(parameter, scope) || (isSet === false && operator.startsWith(":"));
	const usesFallback = operator.endsWith("+") ? isSet : isUnset && !operator.endsWith("?");

	const mayBeList = operand.text.includes("@");
	let result = unknown(text, { splits: value.splits || mayBeList });
	// Quotes in a fallback keep it whole, which a plain value can't express.
	if (usesFallback) result = !mayBeList && (quoted || !/["'\\]/.test(operand.text)) ? fallback : result;
	else if (operator.endsWith("+")) result = isUnset ? known("") : result;
	else if (isSet) result = value;
	if (operator.endsWith("=") && !isSet) assign(parameter, [result], scope);
	return [valuePiece(result, quoted)];
}

/** The result of an operation, where it can be worked out. Its operands are walked either way. */
function operate(operation: Exclude<ParameterOperation, ParameterDefaultOperation>, value: Word, scope: Scope) {
	switch (operation.type) {
		case "Remove":
			return removeAffix(value, operation.operator, patternOf(operation.operand, scope), scope);
		case "Replace": {
			const pattern = patternOf(operation.pattern, scope);
			const replacement = expandSingle(operation.replacement, scope);
			const isPlain = pattern && !hasWildcards(pattern) && !/[\\&#%~]/.test(pattern + replacement.text);
			if (!value.known || !replacement.known || !isPlain || operation.operator.length > 1) return undefined;
			return value.text.replace(pattern, () => replacement.text);
		}
		case "Slice":
			checkArithmeticWord(operation.offset, scope);
			if (operation.length) checkArithmeticWord(operation.length, scope);
			return undefined;
		case "CaseModification":
			if (operation.operand) expandSingle(operation.operand, scope);
			return undefined;
		default:
			if (operation.type !== "Transform" || !PLAIN_TRANSFORMS.test(operation.operand.text)) {
				scope.context.analysis.unknown("an expansion may evaluate the text of a variable");
			}
			return undefined;
	}
}

function patternOf(node: WordNode, scope: Scope): string | undefined {
	const pieces = expandTilde(piecesOf(node, scope, false), scope);
	const pattern = toPattern(pieces);
	return toSingleWord(pieces).known && isPlainWildcard(pattern) && !pattern.includes("(") ? pattern : undefined;
}

function removeAffix(value: Word, operator: string, pattern: string | undefined, scope: Scope): string | undefined {
	if (!value.known || pattern === undefined) return undefined;
	const { text } = value;
	scope.context.analysis.budget.spend((text.length ** 2 * (1 + pattern.length)) / 1000);
	const wildcard = compileWildcard(pattern);
	const fromStart = operator.startsWith("#");
	for (let step = 0; step <= text.length; step++) {
		const length = operator.length === 2 ? text.length - step : step;
		const cut = fromStart ? length : text.length - length;
		const [affix, rest] = fromStart ? [text.slice(0, cut), text.slice(cut)] : [text.slice(cut), text.slice(0, cut)];
		if (matchesWildcard(wildcard, affix)) return rest;
	}
	return text;
}
