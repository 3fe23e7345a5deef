import { lstatSync } from "node:fs";
import type { Places } from "../../workspace/places.ts";

const answers = new WeakMap<Places, boolean>();

/** Whether the file system of home or of the workspace takes `A` and `a` for one name. Probed once. */
export function ignoresCase(places: Places): boolean {
	const answer = answers.get(places) ?? [places.home, places.root].some(answersToOtherCase);
	answers.set(places, answer);
	return answer;
}

function answersToOtherCase(folder: string): boolean {
	const lastLetter = [...folder.matchAll(/[a-z]/gi)].at(-1);
	if (!lastLetter) return false;
	const [letter] = lastLetter;
	const flipped = letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase();
	const respelled = folder.slice(0, lastLetter.index) + flipped + folder.slice(lastLetter.index + 1);
	try {
		return lstatSync(respelled).ino === lstatSync(folder).ino;
	} catch {
		return false;
	}
}
