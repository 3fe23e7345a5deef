import { randomUUID } from "node:crypto";
import { utimesSync } from "node:fs";
import { isAlive } from "../../storage/processes.ts";
import type { Store } from "../store/store.ts";
import { ABANDONED_AFTER_MS } from "../store/sweep.ts";
import { type RunningCall, runningCallSchema } from "../types.ts";
import { statsOf } from "../versions.ts";

const HEARTBEAT_MS = 200;

export interface CutOffCall {
	call: RunningCall;
	/** What changed after this time may be anybody's work. */
	endedBy: number;
}

export interface RunningMark {
	/** The call has ended. Its file stays, for as long as it has no record. */
	stop(): void;
	remove(): void;
}

/** Stores a call for as long as it runs. The file's time says when its pi was last alive. */
export function markRunning(store: Store, call: RunningCall): RunningMark {
	const name = `running/${randomUUID()}.json`;
	store.create(name, JSON.stringify(call));
	const heartbeat = setInterval(() => {
		try {
			utimesSync(store.pathOf(name), new Date(), new Date());
		} catch {
			clearInterval(heartbeat);
		}
	}, HEARTBEAT_MS).unref();
	const stop = (): void => clearInterval(heartbeat);
	const remove = (): void => {
		stop();
		try {
			store.remove(name);
		} catch {
			// A later pi takes it for a call that was cut off, and finds its changes already recorded.
		}
	};
	return { stop, remove };
}

/** The calls of a history whose pi ended while they ran, oldest first, by their files' names. */
export function cutOffCalls(store: Store, history: string): [string, CutOffCall][] {
	const found = store.namesIn("running").flatMap((base): [string, CutOffCall][] => {
		const name = `running/${base}`;
		const call = store.read(name, runningCallSchema);
		const lastBeat = statsOf(store.pathOf(name))?.mtimeMs;
		if (call?.history !== history || lastBeat === undefined) return [];
		// In a container, each pi may get the same process id.
		const isGone = call.pid === process.pid ? lastBeat < performance.timeOrigin : !isAlive(call.pid);
		const isCutOff = isGone || Date.now() - lastBeat > ABANDONED_AFTER_MS;
		return isCutOff ? [[name, { call, endedBy: lastBeat + 2 * HEARTBEAT_MS }]] : [];
	});
	return found.sort(([, a], [, b]) => a.call.startedAt - b.call.startedAt);
}
