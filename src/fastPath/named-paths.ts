import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { isEditRestricted, isReadRestricted, type Policy } from "../rules/policy.ts";
import type { Ruling } from "../rules/ruling.ts";
import { brief } from "../rules/ruling.ts";
import { isGuardFile } from "../workspace/pathKinds/guard-own.ts";
import { isProtectedPath } from "../workspace/pathKinds/protected.ts";
import { holdsSecretPlace, isSecretPath } from "../workspace/pathKinds/secret.ts";
import { isWithin } from "../workspace/places.ts";
import { workspaceOf } from "../workspace/territory.ts";
import { review } from "./rulings.ts";

const MAX_PATH_WORD_CHARS = 4096;
const NOT_A_PATH = /\n|^(?!file:)[a-z+]{2,20}:\/\//;
/** As arguments, these are nearly always a revision or a folder to skip. */
const SELDOM_A_TARGET = /^(HEAD|node_modules|\.venv)\/?$/;

/** What an unknown program does with its arguments can't be seen, so each is taken for a path that it may touch. */
export interface NamedPath {
	text: string;
	real: string;
	exists: boolean;
	startsWord: boolean;
}

export function pathsNamedBy(words: readonly string[], cwd: string, { places }: Policy): NamedPath[] {
	return words.flatMap((word) => {
		// As in `--file=.env`, `-d @.env` and `-v ~/.ssh:/keys`.
		const pieces = word.length > MAX_PATH_WORD_CHARS || NOT_A_PATH.test(word) ? [] : word.split(/[=@:,]/);
		return pieces
			.filter((text) => text !== "" && (!text.includes(" ") || /^[/~.]/.test(text)))
			.map((text) => {
				const named = resolve(cwd, text.replace(/^~(?=\/|$)/, places.home).replaceAll("*", ""));
				const exists = existsSync(named);
				return { text, real: exists ? realpathSync.native(named) : named, exists, startsWord: word.startsWith(text) };
			});
	});
}

/** For any program: a secret, git's own files, the guard's, and protected paths outside the workspace. */
export function doubtAboutNaming(paths: readonly NamedPath[], policy: Policy): Ruling | undefined {
	const { places } = policy;
	for (const { text, real, startsWord } of paths) {
		const isOutside = workspaceOf(real, policy) === undefined;
		const holdsSecrets = isOutside && startsWord && real !== places.cwd && holdsSecretPlace(real, places);
		if (holdsSecrets || isSecretPath(real, places) || isReadRestricted(real, policy)) {
			return review("secret", `It names ${brief(text)}, which may hold credentials.`);
		}
		if (isOutside ? isProtectedPath(real, policy) : isGuardFile(real, policy) || /\/\.git(\/|$)/.test(real)) {
			return namesProtected(text);
		}
	}
	return undefined;
}

/** For a program that may rewrite the files that it is given, as a formatter does. */
export function doubtAboutRewriting(paths: readonly NamedPath[], policy: Policy): Ruling | undefined {
	for (const { text, real } of paths) {
		if (isEditRestricted(real, policy)) {
			return review("restricted-path", `It names ${brief(text)}, which a rule keeps from being edited.`);
		}
		if (isProtectedPath(real, policy) && !SELDOM_A_TARGET.test(text)) return namesProtected(text);
	}
	return undefined;
}

/** The user's other files. `make -C ../other` is not the `make` that a rule was written for. */
export function doubtAboutLeaving(paths: readonly NamedPath[], policy: Policy): Ruling | undefined {
	const { home, cwd } = policy.places;
	const isElsewhere = (real: string) => isWithin(real, home) && !isWithin(real, cwd) && !workspaceOf(real, policy);
	const path = paths.find(({ real, exists }) => exists && isElsewhere(real));
	return path && review("outside-workspace", `It names ${brief(path.text)}, which is outside the workspace.`);
}

function namesProtected(text: string): Ruling {
	return review("protected-path", `It names ${brief(text)}, which can make something run or steer an agent.`);
}
