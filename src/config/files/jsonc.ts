import { createScanner, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import type { TextFile } from "./text-file.ts";

const LIMITS = [
	{ counted: "entries", max: 20_000, unit: "rules, keys and other values" },
	{ counted: "keys", max: 4000, unit: "keys" },
	{ counted: "depth", max: 64, unit: "levels of nesting" },
] as const;

/** A token that is not a space, a comment or punctuation. */
const KEY_OR_VALUE = /^[^\s/,:\]}]/;

/** Spaces that come with text pasted from a web page or a chat, and that JSON does not know. */
const ODD_SPACES = /[^\S \t\r\n]|\u200B/g;

const SYNTAX_FAULTS: Readonly<Record<string, string>> = {
	InvalidSymbol: "this is not JSON (text needs straight double quotes)",
	PropertyNameExpected: "a key in double quotes is expected",
	ValueExpected: "a value is expected",
	ColonExpected: "a colon is missing",
	CommaExpected: "a comma is missing",
	CloseBraceExpected: "a closing } is missing",
	CloseBracketExpected: "a closing ] is missing",
	EndOfFileExpected: "there is text after the end",
	UnexpectedEndOfComment: "a comment is not closed",
	UnexpectedEndOfString: "a closing quote is missing",
	InvalidEscapeCharacter: "a backslash must be doubled",
	InvalidUnicode: "a backslash must be doubled",
	InvalidCharacter: "a tab or control character stands inside quotes",
};

export interface JsonDocument {
	/** The outermost object, or what could be made out of it. Absent from an empty file. */
	root?: Node;
	/** The first fault, with its line and column. */
	fault?: string;
}

export interface Property {
	/** Without stray spaces. */
	key: string;
	value: Node;
}

/** Parses JSON that may have comments, trailing commas and odd spaces. Offsets in the tree are those of `text`. */
export function parseDocument({ text, lossy }: Pick<TextFile, "text" | "lossy">): JsonDocument {
	const faultAt = (offset: number, what: string) => `at ${positionIn(text, offset)}, ${what}`;
	const { plain, excess } = scan(text);
	if (excess) return { fault: faultAt(excess.offset, excess.what) };

	const errors: ParseError[] = [];
	const root = parseTree(plain, errors, { allowTrailingComma: true, allowEmptyContent: true });
	const [error] = errors;
	if (error) {
		const what = SYNTAX_FAULTS[printParseErrorCode(error.error)] ?? "this is not JSON";
		return { root: root?.type === "object" ? root : undefined, fault: faultAt(error.offset, what) };
	}
	if (!root) return {};
	if (root.type !== "object") return { fault: faultAt(root.offset, "an object in { } is expected") };
	// Guessing the code page could turn a deny rule into one that matches nothing. In a comment it does no harm.
	const garbled = lossy ? stringsIn(root).find((node) => node.value.includes("\uFFFD")) : undefined;
	return { root, fault: garbled && faultAt(garbled.offset, "the text is not UTF-8 (save the file as UTF-8)") };
}

/** An object's properties in order, repeated keys included. */
export function propertiesOf(object: Node): Property[] {
	return (object.children ?? []).flatMap(({ children: [key, value] = [] }) =>
		key && value ? [{ key: String(key.value).trim(), value }] : [],
	);
}

/** Every string at or below `node`, keys included. */
export function stringsIn(node: Node): Node[] {
	return node.type === "string" ? [node] : (node.children ?? []).flatMap(stringsIn);
}

export function positionIn(text: string, offset: number): string {
	const lines = text.slice(0, offset).split(/\r\n?|\n/);
	return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

/** Makes the odd spaces outside quotes plain, and checks the limits before the parser recurses. */
function scan(text: string): { plain: string; excess?: { offset: number; what: string } } {
	const scanner = createScanner(text);
	let plain = "";
	const counts = { entries: 0, keys: 0, depth: 0 };
	for (let offset = 0; offset < text.length; offset = scanner.getPosition()) {
		scanner.scan();
		const token = text.slice(offset, scanner.getPosition());
		plain += token.startsWith('"') ? token : token.replace(ODD_SPACES, " ");
		if (KEY_OR_VALUE.test(token)) counts.entries++;
		if (token === ":") counts.keys++;
		if (token === "{" || token === "[") counts.depth++;
		if (token === "}" || token === "]") counts.depth--;
		const passed = LIMITS.find(({ counted, max }) => counts[counted] > max);
		if (passed) return { plain, excess: { offset, what: `it passes the limit of ${passed.max} ${passed.unit}` } };
	}
	return { plain };
}
