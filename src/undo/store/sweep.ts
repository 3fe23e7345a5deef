import { readFileSync, rmdirSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { inSlices } from "../pace.ts";
import { statsOf } from "../versions.ts";
import { onDisk, type Store, type Usage } from "./store.ts";

const DAY_MS = 86_400_000;
/** A call's record, and the listing of its workspace, are written after room was made for its files. */
const FULL_AT = 0.9;
const EMPTIED_TO = 0.7;
/** A live process touches its drafts and running calls far more often. */
export const ABANDONED_AFTER_MS = 60_000;
/** Read from the text, so that a record that is partly damaged still holds on to its copies. */
const REFERENCE = /"(id|listing)":"([0-9a-f]{40})"/g;

interface Item {
	name: string;
	bytes: number;
	modified: number;
}

/** Drops what is past `keepDays`, and then the oldest records until `bytes` more fit. `inUse` gives content to spare. */
export async function makeRoom(store: Store, bytes: number, inUse: () => Iterable<string>): Promise<Usage> {
	const isDue = (usage: Usage): boolean => {
		const isStale = Math.abs(Date.now() - usage.sweptAt) > Math.min(1, store.settings.keepDays) * DAY_MS;
		return isStale || usage.bytes + bytes > store.maxBytes * FULL_AT;
	};
	const usage = store.usage();
	if (!isDue(usage)) return usage;
	return store.locked(async () => {
		if (isDue(store.usage())) await sweep(store, store.maxBytes * EMPTIED_TO - bytes, inUse());
		return store.usage();
	});
}

async function sweep(store: Store, maxBytes: number, inUse: Iterable<string>): Promise<void> {
	const now = Date.now();
	markOrForce(store);
	const objects = new Map(itemsIn(store, "objects").map((item) => [item.name.slice("objects/".length), item]));
	// Running calls are read first: one that ends meanwhile is then found among the records.
	const running = itemsIn(store, "running").map((item) => ({ ...item, ids: referencesOf(store, item.name) }));
	const histories = store.namesIn("histories").map((name) => `histories/${name}`);
	const records = ["workspaces", ...histories].flatMap((folder) => itemsIn(store, folder));

	const spared = new Set<string>();
	let total = 0;
	const bytesOf = (ids: Iterable<string>): number =>
		[...new Set(ids)].reduce((sum, id) => sum + (spared.has(id) ? 0 : (objects.get(id)?.bytes ?? 0)), 0);
	const spare = (ids: readonly string[], ownBytes: number): void => {
		total += ownBytes + bytesOf(ids);
		for (const id of ids) spared.add(id);
	};
	const isLive = ({ modified }: Item): boolean => now - modified < ABANDONED_AFTER_MS;
	spare([...inUse, ...running.filter(isLive).flatMap(({ ids }) => ids)], 0);

	let isFull = false;
	const newestFirst = [...running.filter((item) => !isLive(item)), ...records].sort((a, b) => b.modified - a.modified);
	await inSlices(newestFirst, ({ name, bytes, modified }) => {
		const isDropped = isFull || now - modified > store.settings.keepDays * DAY_MS;
		const ids = isDropped ? [] : referencesOf(store, name);
		isFull = isDropped || total + bytes + bytesOf(ids) > maxBytes;
		if (isFull) store.remove(name);
		else spare(ids, bytes);
	});
	await inSlices(objects, ([id, { name }]) => {
		if (!spared.has(id)) store.remove(name);
	});
	for (const draft of itemsIn(store, "drafts")) if (!isLive(draft)) store.remove(draft.name);
	for (const folder of histories) removeIfEmpty(store.pathOf(folder));
	if (store.usage().sweep === "") store.markSweep();
	store.count(total);
}

/** On a full disk no new tally can be written. Having none says the same to the other processes. */
function markOrForce(store: Store): void {
	try {
		store.markSweep();
	} catch {
		store.remove("tally");
	}
}

function itemsIn(store: Store, folder: string): Item[] {
	if (!statsOf(store.pathOf(folder))?.isDirectory()) return [];
	return store.namesIn(folder).flatMap((base) => {
		const name = `${folder}/${base}`;
		const stats = statsOf(store.pathOf(name));
		return stats ? [{ name, bytes: onDisk(stats.size), modified: stats.mtimeMs }] : [];
	});
}

function referencesOf(store: Store, name: string, isListing = false): string[] {
	try {
		const content = readFileSync(store.pathOf(name));
		return [...(isListing ? gunzipSync(content) : content).toString().matchAll(REFERENCE)].flatMap(
			([, key, id = ""]) => (key === "listing" ? [id, ...referencesOf(store, `objects/${id}`, true)] : [id]),
		);
	} catch {
		return [];
	}
}

function removeIfEmpty(folder: string): void {
	try {
		rmdirSync(folder);
	} catch {
		// It still holds records.
	}
}
