import type { Analysis, Origin } from "../analysis.ts";
import { expandBracesIn } from "../shell/braces.ts";
import { known, type Word } from "../word.ts";

/**
 * A search that picks files by name, as `rg -g '.env*'` does, aims at those files. Beside the read of the whole folder,
 * this adds a read of the pattern itself, as for a glob that matches nothing.
 */
export function readNamed(folder: Word, globs: readonly string[], origin: Origin, analysis: Analysis): void {
	const located = analysis.locateWord(folder, origin.cwd);
	if (located === undefined || analysis.disk.kindOf(located) === "file") return;
	for (const glob of globs) {
		for (const pattern of expandBracesIn(glob, analysis.budget)) {
			analysis.budget.spendOnText(pattern.length);
			const segments = pattern.split("/").filter((segment) => !/^(?:\**|\.\.)$/.test(segment));
			const picksFiles = segments.length > 0 && !pattern.startsWith("!");
			if (picksFiles) analysis.read(known([located, ...segments].join("/")), origin);
		}
	}
}
