/** Controls, format characters, lone surrogates, line separators, and blanks that pass for a space or for nothing. */
const UNSEEN = String.raw`[\p{Cc}\p{Cf}\p{Cs}\p{Z}\p{Default_Ignorable_Code_Point}\u2800]`;
const ORDINARY_BLANK = String.raw`[ \n\u3000]`;
/** More marks than any script puts on one letter: they spill over the lines around them. */
const PILED_MARK = String.raw`\p{M}(?<=\p{M}{7})`;

const JOINING_LETTER = String.raw`[\p{sc=Arabic}\p{sc=Syriac}\u0900-\u0dff]`;
/** Where an unseen character is part of how an emoji or a word is spelled. */
const SPELLING = [
	String.raw`(?<=\p{Extended_Pictographic})[\ufe0e\ufe0f]`,
	String.raw`(?<=[0-9#*])\ufe0f\u20e3`,
	String.raw`(?<=\p{Extended_Pictographic}[\ufe0f\p{Emoji_Modifier}]?)\u200d\p{Extended_Pictographic}`,
	String.raw`(?<=${JOINING_LETTER})[\u200c\u200d]${JOINING_LETTER}`,
].join("|");

const NEEDS_ESCAPE = new RegExp(`(?!${ORDINARY_BLANK})(?=${UNSEEN})(?!${SPELLING}).|${PILED_MARK}`, "gsu");

const NAMED_ESCAPES: Readonly<Record<string, string>> = { "\t": "\\t", "\r": "\\r" };

/** The text with all that a terminal would obey or hide spelled out, such as `\x1b` or `\u202e`. Newlines stay. */
export function printable(text: string): string {
	return text.replace(NEEDS_ESCAPE, spellOut);
}

/** Like `printable`, on one line of at most `maxLength` characters. A cut is marked with `…`. */
export function printableLine(text: string, maxLength = Number.POSITIVE_INFINITY): string {
	if (maxLength < 1) return "";
	// Escaping never shortens a text, so only its start is needed. The margin keeps a last emoji whole.
	const line = printable(text.slice(0, maxLength + 4)).replaceAll("\n", "\\n");
	if (line.length <= maxLength) return line;
	return `${line.slice(0, maxLength - 1).replace(/\p{Cs}$/u, "")}…`;
}

function spellOut(character: string): string {
	const code = character.codePointAt(0) ?? 0;
	const hex = code.toString(16);
	if (code <= 0xff) return NAMED_ESCAPES[character] ?? `\\x${hex.padStart(2, "0")}`;
	return code <= 0xffff ? `\\u${hex.padStart(4, "0")}` : `\\u{${hex}}`;
}
