import type { ArithmeticExpression, ArithmeticWord, Word as WordNode } from "unbash";
import { known, unknown, type Word } from "../word.ts";
import { expandParts, expandSingle, substitute } from "./expand.ts";
import { toSingleWord } from "./fields.ts";
import { expandVariable } from "./parameters.ts";
import { isNumber, merge, type Scope } from "./state.ts";
import { assign, isVariableName } from "./variables.ts";

const CONSTANT = /^(?:[-+ \d]*|0[xX][\da-fA-F]+|\d+#\w+)$/;
const ASSIGNS = /^(?:[-+*/%&|^]|<<|>>)?=$/;

/** Arithmetic evaluates the text of its variables, and runs any substitution in a subscript there. Only numbers are safe. */
export function walkArithmetic(expression: ArithmeticExpression | undefined, scope: Scope): void {
	if (!expression) return;
	scope.context.analysis.budget.nested(() => walkExpression(expression, scope));
}

/** For a word that the shell takes as arithmetic: a subscript, an offset, or an operand of `-eq` in `[[`. */
export function checkArithmeticWord(node: WordNode, scope: Scope): void {
	checkOperand(expandSingle(node, scope), scope);
}

function walkExpression(node: ArithmeticExpression, scope: Scope): void {
	switch (node.type) {
		case "ArithmeticBinary":
			if (node.operator !== "=") walkArithmetic(node.left, scope);
			if (node.operator === "&&" || node.operator === "||") walkPerhaps(node.right, scope);
			else walkArithmetic(node.right, scope);
			if (ASSIGNS.test(node.operator)) assignNumber(node.left, scope);
			return;
		case "ArithmeticUnary":
			walkArithmetic(node.operand, scope);
			if (node.operator === "++" || node.operator === "--") assignNumber(node.operand, scope);
			return;
		case "ArithmeticTernary":
			walkArithmetic(node.test, scope);
			walkPerhaps(node.consequent, scope);
			walkPerhaps(node.alternate, scope);
			return;
		case "ArithmeticGroup":
			walkArithmetic(node.expression, scope);
			return;
		case "ArithmeticCommandExpansion":
			substitute(node.script, scope);
			checkOperand(unknown(node.text), scope);
			return;
		case "ArithmeticWord":
			checkOperand(operandOf(node, scope), scope);
	}
}

function walkPerhaps(node: ArithmeticExpression, scope: Scope): void {
	const before = scope.state;
	walkArithmetic(node, scope);
	scope.state = merge(before, scope.state);
}

function operandOf({ parts, value }: ArithmeticWord, scope: Scope): Word {
	if (parts) return toSingleWord(expandParts(parts, scope, true));
	return /^\$(?:\w+|[?#])$/.test(value)
		? toSingleWord(expandVariable(value.slice(1), value, scope, true))
		: known(value);
}

function checkOperand(operand: Word, scope: Scope): void {
	const isName = operand.known && isVariableName(operand.text);
	const value = isName ? toSingleWord(expandVariable(operand.text, operand.text, scope, true)) : operand;
	if (isNumber(value) || (value.known && CONSTANT.test(value.text))) return;
	scope.context.analysis.unknown("arithmetic evaluates text that is not known to be a number");
}

function assignNumber(target: ArithmeticExpression, scope: Scope): void {
	if (target.type === "ArithmeticWord" && isVariableName(target.value)) {
		// A failed evaluation, such as a division by zero, leaves the old value.
		const before = scope.state;
		assign(target.value, [unknown(target.value, { numeric: true })], scope);
		if (before.variables.has(target.value)) scope.state = merge(scope.state, before);
		return;
	}
	walkArithmetic(target, scope);
	scope.context.analysis.unknown("a variable is named by text that the shell may evaluate");
}
