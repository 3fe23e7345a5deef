import { join } from "node:path";
import { getNodeValue } from "jsonc-parser";
import { z } from "zod/v3";
import type { Places } from "../../workspace/places.ts";
import { parseDocument } from "../files/jsonc.ts";
import { type Fault, readTextFile } from "../files/text-file.ts";

export const TRUST_STORE_VERSION = 1;

const storeSchema = z.object({
	version: z.literal(TRUST_STORE_VERSION),
	files: z.array(z.object({ path: z.string(), digest: z.string(), accepted: z.boolean() })),
});

/** The user's latest answer about a file, and the content that it was given for. */
export type TrustRecord = z.infer<typeof storeSchema>["files"][number];

export function trustStorePath(places: Places): string {
	return join(places.stateDir, "trust.json");
}

/** The records, or a whole sentence that says why there are none to be had. */
export function readTrustStore(places: Places): TrustRecord[] | Fault {
	const path = trustStorePath(places);
	const unusable = (why: string, remedy = "Mend or delete it"): Fault => ({
		fault: `The trust store ${path} can't be used: ${why}. No project file counts as accepted. ${remedy}.`,
	});
	const file = readTextFile(path);
	if (!file) return [];
	const { root, fault } = "fault" in file ? { root: undefined, fault: file.fault } : parseDocument(file);
	if (fault) return unusable(fault);
	if (!root) return [];

	const written = getNodeValue(root);
	if (typeof written.version === "number" && written.version > TRUST_STORE_VERSION) {
		return unusable("it is from a newer version of the guard", "Update the guard, or delete the file");
	}
	const { data, error } = storeSchema.safeParse(written);
	return data?.files ?? unusable(`it is damaged at "${error?.issues[0]?.path.join(".")}"`);
}
