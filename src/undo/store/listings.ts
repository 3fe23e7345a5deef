import { createHash } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import { lastListingSchema, listingSchema, type Row, type Scope, type Snapshot } from "../types.ts";
import type { Store } from "./store.ts";

/** Gives its id. A workspace's is noted as the one to go on from. */
export function writeListing(rows: readonly Row[], scope: Scope, commit: string | undefined, store: Store): string {
	const listing = store.put(gzipSync(JSON.stringify({ version: 1, rows }), { level: 1 }));
	if (scope.reach === "workspace") store.replace(noteOf(scope), JSON.stringify({ version: 1, listing, commit }));
	return listing;
}

/** Throws with the cause if the listing is lost. */
export function rowsOf({ listing, rows }: Pick<Snapshot, "listing" | "rows">, store: Store): Row[] {
	const listed = listing ? listingSchema.parse(JSON.parse(gunzipSync(store.get(listing)).toString())).rows : [];
	return [...new Map([...listed, ...rows].map((row) => [row[0], row])).values()];
}

/** What an earlier pi knew of a workspace. None, if that is lost: then each file is read again. */
export function lastListingOf(scope: Scope, store: Store): { rows: Row[]; commit?: string } {
	try {
		const note = scope.reach === "workspace" ? store.read(noteOf(scope), lastListingSchema) : undefined;
		return { rows: note ? rowsOf({ listing: note.listing, rows: [] }, store) : [], commit: note?.commit };
	} catch {
		return { rows: [] };
	}
}

function noteOf({ root }: Scope): string {
	return `workspaces/${createHash("sha256").update(root).digest("hex").slice(0, 32)}.json`;
}
