import type { Analysis } from "../analysis.ts";
import { checkLimit } from "../limits.ts";
import { known, unknown, type Word } from "../word.ts";
import { compileWildcard, hasWildcards, isPlainWildcard, matchesWildcard, unescapeWildcards } from "./wildcard.ts";

/** Expands a glob against the real folders, as bash does: one that matches nothing stays as `text`. */
export function expandGlob(pattern: string, text: string, cwd: string | undefined, analysis: Analysis): Word[] {
	if (!isPlainWildcard(pattern)) return [unknown(text, { splits: true })];
	const segments = pattern.split("/");
	const firstOpen = segments.findIndex(hasWildcards);
	if (firstOpen < 0) return [known(text)];
	const fixedFolder = unescapeWildcards(segments.slice(0, firstOpen).join("/")) + (firstOpen > 0 ? "/" : "");
	const start = text.slice(0, text.search(/[*?[]/));
	const fileName = start === "";
	if (cwd === undefined && !text.startsWith("/")) return [unknown(text, { start, splits: true, fileName: true })];

	const base = text.startsWith("/") ? "" : `${cwd}/`;
	const openSegments = segments.slice(firstOpen);
	const matches = matchSegments(base, fixedFolder, openSegments, analysis);
	const words = (matches.length > 0 ? matches : [text]).map((match) => ({ ...known(match), fileName }));

	const folder = analysis.disk.resolve(base + fixedFolder);
	if (folder === undefined) return [unknown(text, { start, splits: true })];
	if (!analysis.disk.hasWrittenBelow(folder)) return words;
	// The call has made files there, which the glob may match too.
	const under = openSegments.includes("..") ? undefined : folder;
	const from = base === "" ? undefined : analysis.disk.resolve(base);
	return [unknown(text, { start, splits: true, fileName: true, under, from }), ...words];
}

function matchSegments(base: string, fixedFolder: string, segments: readonly string[], analysis: Analysis): string[] {
	const { disk, budget } = analysis;
	let paths = [fixedFolder];
	for (const [index, segment] of segments.entries()) {
		const ending = index === segments.length - 1 ? "" : "/";
		if (!hasWildcards(segment)) {
			paths = paths.map((path) => path + unescapeWildcards(segment) + ending);
			paths = paths.filter((path) => disk.kindOf(base + path, false) !== "missing");
			continue;
		}
		const wildcard = compileWildcard(segment);
		const showsHidden = /^\\?\./.test(segment);
		paths = paths.flatMap((path) => {
			const names = disk.list(base + path).map((entry) => entry.name);
			budget.spend((names.length * wildcard.length) / 100);
			return names
				.filter((name) => (showsHidden || !name.startsWith(".")) && matchesWildcard(wildcard, name))
				.map((name) => path + name + ending);
		});
		checkLimit("globMatches", paths.length);
		if (ending) paths = paths.filter((path) => disk.kindOf(base + path) === "folder");
	}
	return paths.sort();
}
