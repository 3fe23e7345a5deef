import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod/v3";
import { digestOf } from "../../session/readings.ts";
import { writeAtomically } from "../../storage/atomic-write.ts";
import { MESSAGE_POLICY } from "../policy-text.ts";

const cachedSchema = z.object({ version: z.literal(1), bans: z.array(z.string()) });

/** The bans that an earlier session read in a guidance file of this content. */
export async function cachedBans(text: string, stateDir: string): Promise<string[] | undefined> {
	try {
		return cachedSchema.parse(JSON.parse(await readFile(pathFor(text, stateDir), "utf8"))).bans;
	} catch {
		return undefined;
	}
}

/** A failure costs only one more reading. */
export async function cacheBans(text: string, bans: readonly string[], stateDir: string): Promise<void> {
	await writeAtomically(pathFor(text, stateDir), JSON.stringify({ version: 1, bans }), 0o600).catch(() => undefined);
}

function pathFor(text: string, stateDir: string): string {
	return join(stateDir, "readings", `${digestOf(MESSAGE_POLICY + text)}.json`);
}
