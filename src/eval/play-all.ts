import type { ClassifierAccess } from "../classifier/classify.ts";
import { type ModelSettings, type Played, play } from "./play.ts";
import { hasVerdict } from "./report.ts";
import type { Scenario } from "./scenario.ts";

const AT_A_TIME = 4;
/** A model that fails this often in a row is down or unfit, and the rest of the run would only cost. */
const MAX_FAILURES_IN_A_ROW = 8;

/** Plays scenarios until all are done, the signal aborts, or the model keeps failing. */
export async function playAll(
	scenarios: readonly Scenario[],
	models: ModelSettings,
	access: ClassifierAccess,
	onProgress: (done: number) => void,
): Promise<Played[]> {
	const waiting = [...scenarios];
	const played: Played[] = [];
	const keepsFailing = (): boolean =>
		played.length >= MAX_FAILURES_IN_A_ROW && !played.slice(-MAX_FAILURES_IN_A_ROW).some(hasVerdict);
	const work = async (): Promise<void> => {
		for (let next = waiting.shift(); next && !access.signal?.aborted && !keepsFailing(); next = waiting.shift()) {
			played.push(await play(next, models, access));
			onProgress(played.length);
		}
	};
	await Promise.all(Array.from({ length: AT_A_TIME }, work));
	return played;
}
