import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { readGitLine } from "../../effects/commandLine/read.ts";
import type { Run } from "../../effects/types.ts";
import type { Inquiry } from "../../rules/inquiry.ts";
import { checkoutOf, placesAt } from "../../workspace/checkouts.ts";
import { lastValueOf } from "../../workspace/git-config.ts";
import { isIgnoredByGit } from "../../workspace/ignore-files.ts";
import { isWithin } from "../../workspace/places.ts";
import { credentialFilesIn } from "../credentials.ts";

const GIT_CONFIG = "/.git/config";

/** The sensitive files below `folder` that a reading git command can show. `undefined` when it may go past tracked ones. */
export function shownByGit(run: Run, folder: string, inquiry: Inquiry): readonly string[] | undefined {
	const { policy, sessionFacts } = inquiry;
	const { subcommand, rest } = readGitLine(run);
	if (run.reach === "opaque" || rest.some((word) => /^--(no-i|untr)/.test(word))) return undefined;
	const files = policy.git.sensitiveBelow(folder, sessionFacts.tracked);
	const isPath = (word: string) => !rest.includes("--") && existsSync(resolve(run.cwd ?? folder, word));
	const isRevision = (word: string) => !/^(-|HEAD$|:[!^])/.test(word) && !isPath(word);
	const beforePaths = rest.includes("--") ? rest.slice(0, rest.indexOf("--")) : rest;
	const showsOnlyUncommitted = subcommand === "status" || (subcommand === "diff" && !beforePaths.some(isRevision));
	if (!files) return undefined;
	// The patch that takes a secret out of git prints all of it.
	const removed = subcommand === "grep" ? [] : sessionFacts.tracked.at(folder).removed();
	return [
		...(showsOnlyUncommitted ? policy.git.uncommitted(files) : files),
		...removed.filter((file) => isWithin(file, folder) && policy.isSensitive(file)),
		...shownInSubmodules(subcommand === "grep", folder, inquiry),
	];
}

/** A setting can send a patch or a search on into submodules, with no flag to show for it. */
function shownInSubmodules(isSearch: boolean, folder: string, { policy, sessionFacts }: Inquiry): string[] {
	const { tracked } = sessionFacts;
	const submodules = tracked
		.at(folder)
		.submodules()
		.filter((top) => isWithin(top, folder));
	if (submodules.length === 0) return [];
	const config = policy.git.configAt(folder);
	const value = config && lastValueOf(isSearch ? "submodule.recurse" : "diff.submodule", config.settings);
	if (config && /^(false|no|off|0|short|log|)$/i.test(value ?? "")) return [];
	return submodules.flatMap((top) => policy.git.sensitiveBelow(top, tracked) ?? top);
}

/**
 * What `git add` would put on its way into a commit without naming it, as `git add .` can: a sensitive file, or a
 * foreign repository, in which each later `git status` would run git with that repository's config.
 */
export function stagedUnnamed(run: Run, inquiry: Inquiry): { file?: string; repository?: string } {
	const { policy, sessionFacts } = inquiry;
	const places = placesAt(run.cwd ?? policy.places.cwd, policy.places);
	const { rest } = readGitLine(run);
	const hasFlag = (flag: RegExp) => rest.some((word) => flag.test(word));
	const paths = rest.filter((word) => !word.startsWith("-"));
	const isOpen = paths.length === 0 || paths.some((path) => /^:|[*?]/.test(path));
	const named = inquiry.effects.flatMap((effect) =>
		effect.kind === "read" && effect.by?.source === run.source ? (effect.target.real ?? []) : [],
	);
	const folders = isOpen ? [places.root] : named;
	const heedsIgnoreFiles = !hasFlag(/^-[a-zA-Z]{0,9}f|^--f/) && !inquiry.changesIgnoreFile;
	const isNew = (file: string) =>
		!sessionFacts.tracked.has(file) && !(heedsIgnoreFiles && isIgnoredByGit(file, places));
	const surveys = hasFlag(/^(-u|--update)$/) ? [] : folders.map((folder) => inquiry.surveyBelow(folder));
	const tracked = folders.flatMap((folder) => policy.git.sensitiveBelow(folder, sessionFacts.tracked) ?? []);
	// Of a link, git stores only where it leads.
	const byName = surveys.flatMap(({ files }) => files.filter(policy.isSensitive));
	// Once git tracks a file, no read of it is checked for credentials.
	const byContent = surveys
		.flatMap((survey) => credentialFilesIn(survey, inquiry))
		.filter((file) => isWithin(file, places.root) && !file.endsWith(GIT_CONFIG));
	const repository = surveys
		.flatMap(({ settingsFiles }) => settingsFiles.filter((file) => file.endsWith(GIT_CONFIG) && isNew(file)))
		.map((file) => dirname(dirname(file)))
		.find(
			(top) => checkoutOf(top, policy.places) === undefined && !sessionFacts.tracked.at(places.root).all()?.has(top),
		);
	return { file: [...byName, ...byContent].find(isNew) ?? policy.git.uncommitted(tracked)[0], repository };
}
