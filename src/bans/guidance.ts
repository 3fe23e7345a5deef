import { type Ban, bansIn, looksLikePath } from "./ban-wording.ts";
import { prohibitionsIn } from "./prohibitions.ts";

const FORBIDS_ALL_EDITS =
	/\b(?:never|do not|don't|must not) (?:edit|modify|change|touch|create|write) (?:anything|any code|(?:any |new ){1,2}files?)(?=\W{0,9}$| in this | without (?:asking|permission|approval))|\b(?:repo|repository|project|checkout) is read[- ]?only/i;
const CONFINES_TO_FOLDER = /\b(?:folder|directory|package)\b/i;

/**
 * The prohibitions of a file such as `AGENTS.md` that bear on the fast path. Such files are full of advice like "only
 * change what is needed", which would send every edit of every session to review. So one that is about all files counts
 * only if it forbids edits outright, or names the place that they must keep to.
 */
export function standingProhibitionsIn(text: string): string[] {
	return prohibitionsIn(text).filter((sentence) => {
		const isDefinite = ({ scope, names, acts }: Ban) =>
			scope === "named"
				? names.length + acts.length > 0
				: names.some(looksLikePath) || (names.length > 0 && CONFINES_TO_FOLDER.test(sentence));
		return FORBIDS_ALL_EDITS.test(sentence) || bansIn(sentence).some(isDefinite);
	});
}
