import { printable } from "../../text/printable.ts";
import { wrap } from "./wrap.ts";

/** The gap between two columns, or an indent. */
const GAP = / {2,}/g;

/** Wraps each indented line, or row of a table, under the start of its last column. pi would wrap it to the margin. */
export function withHangingIndents(text: string, width: number): string {
	return printable(text)
		.split("\n")
		.flatMap((line) => {
			const gaps = [...line.matchAll(GAP)].map(({ 0: gap, index }) => index + gap.length);
			const indent = gaps.findLast((end) => end <= width / 2);
			if (indent === undefined) return line;
			return wrap(line.slice(indent), width - indent, width).map(
				(row, index) => (index === 0 ? line.slice(0, indent) : " ".repeat(indent)) + row.trimEnd(),
			);
		})
		.join("\n");
}
