import { type Analysis, locate, type Origin } from "../analysis.ts";
import { expandBraces } from "../shell/braces.ts";
import { known, type Word } from "../word.ts";
import { compileWildcard, matchesWildcard } from "./wildcard.ts";

/**
 * A search that picks files by name, as `rg -g '.env*'` does, aims at those files. Beside the read of the whole folder,
 * this adds a read of the name itself, and of the hidden files at the top of the folder that it picks.
 */
export function readNamed(folder: Word, globs: readonly string[], origin: Origin, analysis: Analysis): void {
	const located = folder.known ? locate(folder.text, origin.cwd) : folder.under;
	if (located === undefined || analysis.disk.kindOf(located) === "file") return;
	const patterns = globs
		.filter((glob) => !glob.startsWith("!"))
		.flatMap((glob) => expandBraces([{ kind: "bare", text: glob }], analysis.budget))
		.map((pieces) => pieces.map((piece) => piece.text).join(""));
	for (const pattern of patterns) {
		analysis.budget.spendOnText(pattern.length);
		const segments = pattern.split("/").filter((segment) => !/^(?:\**|\.\.)$/.test(segment));
		const wildcard = compileWildcard(pattern.slice(pattern.lastIndexOf("/") + 1));
		const hidden = analysis.disk
			.list(located)
			.filter((entry) => entry.name.startsWith(".") && !entry.isDirectory() && matchesWildcard(wildcard, entry.name));
		const typicalName = segments
			.join("/")
			.replace(/\*$/, "")
			.replace(/^\*\.env/, ".env");
		for (const name of new Set([typicalName, ...hidden.map((entry) => entry.name)])) {
			if (name !== "") analysis.read(known(`${located}/${name}`), origin);
		}
	}
}
