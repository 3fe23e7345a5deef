import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { ancestorsOf, isWithin, type Places } from "../places.ts";

const CONFIG_FILE = /\/(auto-mode\.json|\.claude\/settings(\.user|\.local)?\.json)$/i;
const SAMPLE_FOLDER = /\/(examples?|samples?|docs?|templates?|(__)?(fixtures?|tests?)(__)?|testdata)\//i;

/**
 * Whether a pi that is started in another folder would read `path`, and take it for the user's own while git does not
 * track it. Nobody starts pi among samples, so those are only protected.
 */
export function isConfigForAnotherFolder(path: string, { home }: Places): boolean {
	if (!CONFIG_FILE.test(path)) return false;
	const top = ancestorsOf(dirname(path)).find((folder) => !isWithin(home, folder) && existsSync(join(folder, ".git")));
	return top !== undefined && !SAMPLE_FOLDER.test(path.slice(top.length));
}
