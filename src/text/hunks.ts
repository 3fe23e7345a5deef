import { structuredPatch } from "diff";

/** Past this many changed lines, finding the shortest diff takes too long. The whole text is shown instead. */
const MAX_EDIT_LENGTH = 1_000;

/** The lines of a unified diff, from its first `@@`. */
export function hunksBetween(old: string, now: string): string[] {
	const patch = structuredPatch("", "", old, now, "", "", { context: 3, maxEditLength: MAX_EDIT_LENGTH });
	const hunks = patch?.hunks ?? [wholeHunk(linesOf(old), linesOf(now))];
	return hunks.flatMap((hunk) => [
		`@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
		...hunk.lines,
	]);
}

function linesOf(text: string): string[] {
	return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}

function wholeHunk(
	old: string[],
	now: string[],
): { oldStart: number; oldLines: number; newStart: number; newLines: number; lines: string[] } {
	const lines = [...old.map((line) => `-${line}`), ...now.map((line) => `+${line}`)];
	return { oldStart: 1, oldLines: old.length, newStart: 1, newLines: now.length, lines };
}
