import { argumentsOf, chainOf } from "../effects/commandLine/read.ts";
import type { Delete, Effect, Run } from "../effects/types.ts";
import { onceEach } from "./once-each.ts";

/** The name patterns to which `find` limits a delete, its own or one that it feeds. Empty when there is no limit. */
export function nameFiltersOf({ by, target }: Delete, effects: readonly Effect[]): readonly string[] {
	const own = chainOf(by).find((run) => run.program === "find");
	return own ? namesPickedBy(own) : (namesByFolder(effects).get(target.real) ?? []);
}

/** For each folder, the names that all of a call's searches in it pick. */
const namesByFolder = onceEach((effects: readonly Effect[]) => {
	const folders = new Map<string | undefined, string[]>();
	for (const effect of effects) {
		if (effect.kind !== "read" || effect.by?.program !== "find") continue;
		const [earlier, names] = [folders.get(effect.target.real), namesPickedBy(effect.by)];
		const isUnlimited = names.length === 0 || earlier?.length === 0;
		folders.set(effect.target.real, isUnlimited ? [] : names.concat(earlier ?? []));
	}
	return folders;
});

const namesPickedBy = onceEach((finder: Run): string[] => {
	const words = argumentsOf(finder);
	const alternatives: string[][] = [[]];
	for (const [index, word] of words.entries()) {
		// What `-prune -o` matches is passed over.
		if (/^-or?$/.test(word)) alternatives.splice(words[index - 1] === "-prune" ? -1 : alternatives.length, 1, []);
		else if (/^-i?name$/.test(word) && !isNegated(words, index)) alternatives.at(-1)?.push(words[index + 1] ?? "");
	}
	const negatesGroup = words.some((word, index) => word === "(" && isNegated(words, index));
	return negatesGroup || alternatives.some((names) => names.length === 0) ? [] : alternatives.flat();
});

function isNegated(words: readonly string[], index: number): boolean {
	return /^(!|-not)$/.test(words[index - 1] ?? "");
}
