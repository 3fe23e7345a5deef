import { join } from "node:path";
import { isWithin } from "../../workspace/places.ts";
import type { Analysis } from "../analysis.ts";
import type { Word } from "../word.ts";

const MAX_ENTRIES = 20_000;
const SPLITS_OR_QUOTES = /[\s'"\\]/;
/** Filled by tools, and too large to list before each command. */
const SKIPPED = new Set([".git", "node_modules", "target", ".venv"]);

/**
 * To be called when found names pass through `xargs` or word splitting. A name such as `a ../b` would fall apart there,
 * into flags or paths that lie elsewhere, so the folder must be seen to hold none.
 */
export function checkNamesStayWhole({ under, start = "" }: Word, analysis: Analysis): void {
	const folder = under === undefined ? undefined : analysis.disk.resolve(under);
	if (folder === undefined) return;
	analysis.budget.spend(analysis.disk.written.size / 10);
	const made = [...analysis.disk.written].filter((path) => isWithin(path, folder));
	const names = [start, ...made.map((path) => path.slice(folder.length))];
	if (names.some((name) => SPLITS_OR_QUOTES.test(name)) || mayHoldOddName(folder, analysis)) {
		analysis.unknown("a file name with a blank or a quote in it could be taken for several");
	}
}

function mayHoldOddName(top: string, { disk }: Analysis): boolean {
	const folders = [top];
	let seen = 0;
	for (const folder of folders) {
		for (const entry of disk.list(folder)) {
			if (++seen > MAX_ENTRIES || SPLITS_OR_QUOTES.test(entry.name)) return true;
			if (entry.isDirectory() && !SKIPPED.has(entry.name)) folders.push(join(folder, entry.name));
		}
	}
	return false;
}
