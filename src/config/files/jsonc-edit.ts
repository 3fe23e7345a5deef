// Edits that touch nothing but their own entry. The parser's own `modify` reformats the lines around a change,
// and moves or drops the comments beside it.
import { createScanner, type Node } from "jsonc-parser";

const BLANK = /^[^\S\r\n]*$/;

/** Adds members, each an item or a `"key": value`, at the end of a list or object. */
export function appendMember(text: string, container: Node, ...members: string[]): string {
	const last = container.children?.at(-1);
	const close = endOf(container) - 1;
	const closeLine = lineStart(text, close);
	const closesOwnLine = BLANK.test(text.slice(closeLine, close));
	const newline = newlineOf(text);
	const outerIndent = indentAt(text, container.offset);
	const innerIndent = outerIndent + indentUnitOf(text);
	const linesAt = (indent: string) => members.map((member) => indent + member).join(`,${newline}`);

	if (!last) {
		return closesOwnLine
			? insert(text, closeLine, linesAt(innerIndent) + newline)
			: insert(text, close, newline + linesAt(innerIndent) + newline + outerIndent);
	}
	if (!closesOwnLine) return insert(text, endOf(last), `, ${members.join(", ")}`);
	const indent = lineStart(text, last.offset) > container.offset ? indentAt(text, last.offset) : innerIndent;
	if (commaAfter(text, last) !== undefined) return insert(text, closeLine, `${linesAt(indent)},${newline}`);
	return insert(insert(text, closeLine, linesAt(indent) + newline), endOf(last), ",");
}

export function replaceValue(text: string, value: Node, replacement: string): string {
	return text.slice(0, value.offset) + replacement + text.slice(endOf(value));
}

/** Takes a member out of its list or object with one comma, and with its line if nothing else stands there. */
export function removeItem(text: string, item: Node): string {
	const ownComma = commaAfter(text, item);
	if (ownComma !== undefined) {
		const end = ownComma + (text[ownComma + 1] === " " ? 2 : 1);
		return removeSpan(text.slice(0, ownComma) + text.slice(end), item);
	}
	const previous = item.parent?.children?.at(-2);
	const earlierComma = previous && commaAfter(text, previous);
	if (earlierComma === undefined) return removeSpan(text, item);
	if (BLANK.test(text.slice(earlierComma + 1, item.offset)))
		return text.slice(0, earlierComma) + text.slice(endOf(item));
	const shorter = removeSpan(text, item);
	return shorter.slice(0, earlierComma) + shorter.slice(earlierComma + 1);
}

export function newlineOf(text: string): string {
	return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

function removeSpan(text: string, node: Node): string {
	const start = lineStart(text, node.offset);
	const restOfLine = /^[ \t]*(\r\n?|\n)/.exec(text.slice(endOf(node)))?.[0];
	const isAlone = restOfLine !== undefined && BLANK.test(text.slice(start, node.offset));
	return isAlone ? text.slice(0, start) + text.slice(endOf(node) + restOfLine.length) : replaceValue(text, node, "");
}

/** The offset of the comma that follows a node, past any spaces and comments. */
function commaAfter(text: string, node: Node): number | undefined {
	const scanner = createScanner(text, true);
	scanner.setPosition(endOf(node));
	do scanner.scan();
	while (scanner.getTokenLength() > 0 && !",]}".includes(text.charAt(scanner.getTokenOffset())));
	return text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : undefined;
}

function indentUnitOf(text: string): string {
	return /^([ \t]+)"/m.exec(text)?.[1] ?? "  ";
}

function indentAt(text: string, offset: number): string {
	return /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0] ?? "";
}

function lineStart(text: string, offset: number): number {
	return Math.max(text.lastIndexOf("\n", offset), text.lastIndexOf("\r", offset)) + 1;
}

function endOf(node: Node): number {
	return node.offset + node.length;
}

function insert(text: string, offset: number, addition: string): string {
	return text.slice(0, offset) + addition + text.slice(offset);
}
