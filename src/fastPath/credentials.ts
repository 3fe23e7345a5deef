import type { Inquiry } from "../rules/inquiry.ts";
import { brief, type Ruling } from "../rules/ruling.ts";
import type { Survey } from "../workspace/folder-survey.ts";
import { shortPath } from "../workspace/places.ts";
import { review } from "./rulings.ts";

/** Before a search, this many untracked files are looked into, nearest first. */
const MAX_SEARCHED_FILES = 100;

/** What git tracks is shared with others already, and a key there is nearly always a test's. */
function holdsCredential(file: string, { policy, sessionFacts: { tracked } }: Inquiry): boolean {
	return !tracked.all()?.has(file) && policy.credentialFiles.has(file) && !tracked.has(file);
}

/** For files that are no secret by name, as `~/.zshrc` and `.mcp.json` are not. */
export function doubtAboutContent(files: readonly string[], inquiry: Inquiry): Ruling | undefined {
	const file = files.find((one) => holdsCredential(one, inquiry));
	if (file === undefined) return undefined;
	const name = brief(shortPath(file, inquiry.policy.places));
	return review("secret", `It reads ${name}, which holds what looks like a credential.`);
}

export function credentialFilesIn({ settingsFiles }: Survey, inquiry: Inquiry): string[] {
	const tracked = inquiry.sessionFacts.tracked.all();
	const untracked = settingsFiles.filter((file) => !tracked?.has(file));
	return untracked.slice(0, MAX_SEARCHED_FILES).filter((file) => holdsCredential(file, inquiry));
}
