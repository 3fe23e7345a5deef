import type { Word } from "../word.ts";

/**
 * A stretch of a word, between substitution and the later steps that turn it into arguments.
 * - `bare`: written without quotes, so braces, a tilde and wildcards count.
 * - `value`: the result of an expansion. Without quotes it is split at blanks, and its wildcards count.
 * - `quoted`: taken as it is.
 * - `gap`: the boundary between two elements of `"$@"` or of an array.
 */
export type Piece =
	{ kind: "bare" | "quoted" | "gap"; text: string } | { kind: "value"; text: string; word: Word; quoted: boolean };

export function valuePiece(word: Word, quoted: boolean): Piece {
	return { kind: "value", text: word.text, word, quoted };
}

/** Unquoted source text, in which a backslash quotes the next character. */
export function barePieces(text: string): Piece[] {
	if (!text.includes("\\")) return [{ kind: "bare", text }];
	return text
		.split(/(\\.)/s)
		.filter((stretch) => stretch !== "" && stretch !== "\\\n")
		.map((stretch) =>
			stretch.length === 2 && stretch[0] === "\\"
				? { kind: "quoted", text: stretch.slice(1) }
				: { kind: "bare", text: stretch },
		);
}
