import { createHash } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import { lastListingSchema, listingSchema, type Row, type Scope, type Snapshot } from "../types.ts";
import type { Store } from "./store.ts";

/** Gives its id. A workspace's is noted as the one to go on from. */
export function writeListing(rows: readonly Row[], scope: Scope, store: Store): string {
	const listing = store.put(gzipSync(JSON.stringify({ version: 1, rows }), { level: 1 }));
	if (scope.reach === "workspace") store.replace(noteOf(scope), JSON.stringify({ version: 1, listing }));
	return listing;
}

/** Throws with the cause if the listing is lost. */
export function rowsOf({ listing, rows }: Pick<Snapshot, "listing" | "rows">, store: Store): Row[] {
	const listed = listing ? listingSchema.parse(JSON.parse(gunzipSync(store.get(listing)).toString())).rows : [];
	return [...new Map([...listed, ...rows].map((row) => [row[0], row])).values()];
}

/** What an earlier pi knew of a workspace. None, if that is lost: then each file is read again. */
export function lastRowsOf(scope: Scope, store: Store): Row[] {
	try {
		const listing = scope.reach === "workspace" ? store.read(noteOf(scope), lastListingSchema)?.listing : undefined;
		return rowsOf({ listing, rows: [] }, store);
	} catch {
		return [];
	}
}

function noteOf({ root }: Scope): string {
	return `workspaces/${createHash("sha256").update(root).digest("hex").slice(0, 32)}.json`;
}
