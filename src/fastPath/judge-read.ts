import { basename, join } from "node:path";
import { couldPrintFrom, opensFile } from "../effects/commandLine/search.ts";
import { compileWildcard, matchesWildcard } from "../effects/paths/wildcard.ts";
import type { Read, Run } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import { isReadRestricted } from "../rules/policy.ts";
import { ANY_ENTRY, onlyLooksUp } from "../rules/restrictions.ts";
import type { Ruling } from "../rules/ruling.ts";
import { brief, byRule } from "../rules/ruling.ts";
import { holdsSecretPlace, isSecretPath } from "../workspace/pathKinds/secret.ts";
import { isWithin, type Places, shortPath } from "../workspace/places.ts";
import { workspaceOf } from "../workspace/territory.ts";
import { credentialFilesIn, doubtAboutContent } from "./credentials.ts";
import { shownByGit } from "./git/reach.ts";
import { nameOf, READ_ONLY, review } from "./rulings.ts";

const USUAL_SECRETS = [".env", ".env.local", "id_rsa", "credentials", "auth.json"];

export function judgeRead(read: Read, inquiry: Inquiry): Ruling {
	const doubt = doubtAbout(read, inquiry);
	if (!doubt) return READ_ONLY;
	const commandRule = inquiry.ruleFor(read.by);
	if (commandRule?.shape === "exact") return byRule(commandRule.entry);
	const [named, reached] = [read.target.path, read.target.real].map((path) =>
		path === undefined ? undefined : inquiry.policy.allow.paths.find(["read"], path),
	);
	return named?.isExact && reached?.isExact && !read.target.below ? byRule(named.entry) : doubt;
}

function doubtAbout(read: Read, inquiry: Inquiry): Ruling | undefined {
	const { places } = inquiry.policy;
	const { path, real, below } = read.target;
	const name = () => nameOf(read.target, places);
	if (path === undefined || real === undefined) {
		return read.content ? review("unknown", `It reads ${name()}, which is only known at run time.`) : undefined;
	}
	// That a project has a .env is no secret. What lies in ~/.ssh is.
	const seesSecrets = read.content || workspaceOf(real, inquiry.policy) === undefined;
	const isSecret = (one: string) => isSecretPath(one, places) || aimsAtSecret(one, places);
	if (seesSecrets && (isSecret(real) || (path !== real && isSecret(path)))) {
		return review("secret", `It reads ${name()}, which may hold credentials.`);
	}
	if (!read.content && !onlyLooksUp(read) && isReadRestricted(join(real, ANY_ENTRY), inquiry.policy)) {
		return review("restricted-path", `It lists ${name()}, which a rule restricts.`);
	}
	const showsText = read.content && read.by?.program !== "wc";
	if (!read.recursive && !below) return showsText ? doubtAboutContent([real], inquiry) : undefined;
	if (read.content ? holdsSecretPlace(real, places) : isWithin(places.home, real)) {
		return review("secret", `It reads all of ${name()}, where credentials are kept.`);
	}
	return showsText ? doubtAboutFolder(read, real, inquiry) : undefined;
}

function doubtAboutFolder(read: Read, folder: string, inquiry: Inquiry): Ruling | undefined {
	const { places } = inquiry.policy;
	const tracked = read.by?.program === "git" ? shownByGit(read.by, folder, inquiry) : undefined;
	const survey = tracked
		? { files: [...tracked], linkedFolders: [], settingsFiles: [], isComplete: true }
		: inquiry.surveyBelow(folder);
	const { linkedFolders, isComplete } = survey;
	const files = [...survey.files, ...credentialFilesIn(survey, inquiry)];
	const linkedOut = linkedFolders.find(
		(linked) => !isWithin(linked, folder) || workspaceOf(linked, inquiry.policy) === undefined,
	);
	const reached = firstShown(files, read, folder, inquiry) ?? (linkedOut && followsLinks(read, inquiry) && linkedOut);
	if (reached) return review("secret", `It could show what is in ${brief(shortPath(reached, places))}.`);
	if (isComplete || workspaceOf(folder, inquiry.policy) !== undefined) return undefined;
	return review("unknown", `It reads all of ${nameOf(read.target, places)}, which is too large to check for secrets.`);
}

/** The first of a folder's sensitive files from which the read could print. One that a rule restricts is not opened. */
function firstShown(files: readonly string[], read: Read, folder: string, inquiry: Inquiry): string | undefined {
	if (files.length === 0) return undefined;
	const search = inquiry.searchBy(read.by);
	return files.find(
		(file) =>
			// A file that is handed to a search is opened whatever its name.
			(read.target.below || opensFile(search, folder, file, inquiry.policy.places)) &&
			(isReadRestricted(file, inquiry.policy) || couldPrintFrom(search, file)),
	);
}

function followsLinks({ target, by }: Read, { effects }: Inquiry): boolean {
	const hasFlag = (run: Run, flag: RegExp) => run.argv.some(({ text }) => flag.test(text));
	// A link that is handed to a recursive reader is followed without being asked.
	if (target.below && by && (by.program === "rg" || hasFlag(by, /^-[a-zA-Z]{0,9}r|^--recursive/))) return true;
	if (by?.program === "diff") return true;
	return effects.some((effect) => effect.kind === "run" && hasFlag(effect, /^-[a-zA-Z]{0,9}[RL]|^--?(follow|deref)/));
}

/** A glob that matches nothing now stays as it is, and still says what the call is after. */
function aimsAtSecret(path: string, places: Places): boolean {
	if (!/[*?]/.test(path)) return false;
	const name = basename(path);
	const fitsUsualName =
		!name.startsWith("*") && USUAL_SECRETS.some((usual) => matchesWildcard(compileWildcard(name), usual));
	const hidesDotFolder = /\/\.[^/*?]{1,20}[*?][^/]{0,20}\//.test(path);
	return fitsUsualName || hidesDotFolder || isSecretPath(path.replaceAll("*", ""), places);
}
