import { setImmediate as nextTurn } from "node:timers/promises";

const SLICE_MS = 50;

/** Goes through a long list without freezing pi's screen, or letting a lock go stale. */
export async function inSlices<Item>(items: Iterable<Item>, work: (item: Item) => void): Promise<void> {
	let sliceEnd = performance.now() + SLICE_MS;
	for (const item of items) {
		work(item);
		if (performance.now() < sliceEnd) continue;
		await nextTurn();
		sliceEnd = performance.now() + SLICE_MS;
	}
}
