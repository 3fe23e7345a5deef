import { writeAtomically } from "../../storage/atomic-write.ts";
import { withFileLock } from "../../storage/file-lock.ts";
import type { Places } from "../../workspace/places.ts";
import type { FileContent } from "./project-trust.ts";
import { readTrustStore, TRUST_STORE_VERSION, trustStorePath } from "./trust-store.ts";

const OWNER_ONLY = 0o600;
/** Keeps the store within the limits of its reader. To forget an old answer only means asking again. */
const MAX_RECORDS = 1000;

/** Lets these files loosen the guard for as long as they read as they did. Rejects if the store can't be used. */
export function acceptFiles(places: Places, files: readonly FileContent[]): Promise<void> {
	return recordAnswer(places, files, true);
}

/** Remembers a refusal, so that the user is not asked again about the same content. */
export function declineFiles(places: Places, files: readonly FileContent[]): Promise<void> {
	return recordAnswer(places, files, false);
}

async function recordAnswer(places: Places, files: readonly FileContent[], accepted: boolean): Promise<void> {
	if (files.length === 0) return;
	const storePath = trustStorePath(places);
	await withFileLock(storePath, async () => {
		const store = readTrustStore(places);
		if ("fault" in store) throw new Error(store.fault);
		const answers = files.map(({ path, digest }) => ({ path, digest, accepted }));
		const others = store.filter((record) => !files.some(({ path }) => path === record.path));
		const records = [...others, ...answers].slice(-MAX_RECORDS);
		const text = JSON.stringify({ version: TRUST_STORE_VERSION, files: records }, null, "\t");
		await writeAtomically(storePath, `${text}\n`, OWNER_ONLY);
	});
}
