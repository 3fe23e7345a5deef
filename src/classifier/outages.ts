const FAILURES_UNTIL_DOWN = 2;
const FIRST_REST_MS = 30_000;
const LONGEST_REST_MS = 300_000;

interface Outage {
	failures: number;
	error: string;
	restsUntil: number;
}

/** Remembers which models keep failing, so that calls stop waiting for them. */
export class Outages {
	readonly #byModel = new Map<string, Outage>();
	readonly #waitsUntil = new Map<string, { time: number; error: string }>();

	/** A model that is down gets one try and no retries. */
	isDown(model: string): boolean {
		return (this.#byModel.get(model)?.failures ?? 0) >= FAILURES_UNTIL_DOWN;
	}

	/** The last error of a model that is not to be tried at all for now. */
	restingError(model: string): string | undefined {
		const outage = this.#byModel.get(model);
		const restMs = (outage?.restsUntil ?? 0) - Date.now();
		return outage && restMs > 0 ? `${outage.error} (next try in ${Math.ceil(restMs / 1000)} s)` : undefined;
	}

	/** Only slow failures earn a rest. Trying a model that fails at once costs nothing, and notices its return soonest. */
	noteFailure(model: string, error: string, wasSlow: boolean): void {
		const failures = (this.#byModel.get(model)?.failures ?? 0) + 1;
		const restMs = Math.min(FIRST_REST_MS * 2 ** (failures - FAILURES_UNTIL_DOWN), LONGEST_REST_MS);
		const rests = wasSlow && failures >= FAILURES_UNTIL_DOWN;
		this.#byModel.set(model, { failures, error, restsUntil: rests ? Date.now() + restMs : 0 });
	}

	/** A provider's `Retry-After` holds for every request to the model, whichever call it is for. */
	noteWait(model: string, waitMs: number, error: string): void {
		this.#waitsUntil.set(model, { time: Date.now() + Math.min(waitMs, LONGEST_REST_MS), error });
	}

	/** What is left of that wait, and the error that it came with. */
	waitFor(model: string): { ms: number; error: string } | undefined {
		const wait = this.#waitsUntil.get(model);
		const ms = (wait?.time ?? 0) - Date.now();
		return wait && ms > 0 ? { ms, error: wait.error } : undefined;
	}

	noteAnswer(model: string): void {
		this.#byModel.delete(model);
	}

	clear(): void {
		this.#byModel.clear();
		this.#waitsUntil.clear();
	}
}
