import type { Places } from "../../workspace/places.ts";
import { saveChangeTo } from "../save.ts";
import { additionsTo, type ImportPlan } from "./plan.ts";

/** Saves what the plan adds, and says how many rules went into each file. */
export async function savePlan(
	places: Places,
	plan: ImportPlan,
	options: { withUntrusted: boolean },
): Promise<{ path: string; count: number }[]> {
	const batches = (["user", "project"] as const)
		.map((scope) => ({ scope, path: plan.targets[scope], additions: additionsTo(scope, plan, options) }))
		.filter(({ additions }) => additions.length > 0);
	// An allow may lean on a restriction in the other file, so it is saved only once all of those are.
	for (const allows of [false, true]) {
		for (const batch of batches) {
			const addAll = batch.additions.filter(({ list }) => (list === "allow") === allows);
			if (addAll.length > 0) await saveChangeTo(places, batch, { addAll });
		}
	}
	return batches.map(({ path, additions }) => ({ path, count: additions.length }));
}
