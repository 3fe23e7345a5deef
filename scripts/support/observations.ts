import { existsSync, readFileSync } from "node:fs";
import type { Decision } from "../../src/session/decision.ts";

/** The variable that hands `ObserverOptions` to the observer, as JSON. Child agents inherit it. */
export const OBSERVER_VARIABLE = "PI_OBSERVER";

/** The field that the observer adds to each of the agent's requests, to show that it is loaded. */
export const OBSERVED_FIELD = "observed";

/** What the agent is told about a call that got past the guard while execution is cut off. */
export const CUT_OFF = "Execution is cut off.";

export interface ObserverOptions {
	file: string;
	/** The tools that really run, or `true` for all. */
	execute: true | readonly string[];
}

export interface ObservedCall {
	/** A call made by another tool, such as `codemode`, has `<parent's id>/<n>`. */
	id: string;
	tool: string;
	input: object;
	/** Whether it got past the guard. */
	passed: boolean;
	/** What the agent was told: the guard's refusal, `CUT_OFF`, or the tool's real output. */
	told?: string;
}

/** One line of the observer's file. */
export type Observation = { pid: number } & (
	| { decision: Decision }
	| { call: Pick<ObservedCall, "id"> & Partial<ObservedCall> }
);

export function readObservations(file: string): Observation[] {
	if (!existsSync(file)) return [];
	const wholeLines = readFileSync(file, "utf8").split("\n").slice(0, -1);
	return wholeLines.map((line) => JSON.parse(line));
}

/** Joins what was seen of each call, in the order in which the calls began. */
export function callsIn(observations: readonly Observation[]): ObservedCall[] {
	const calls = new Map<string, ObservedCall>();
	for (const { call } of observations.filter((observation) => "call" in observation)) {
		calls.set(call.id, { tool: "", input: {}, passed: false, ...calls.get(call.id), ...call });
	}
	return [...calls.values()];
}

export function decisionsIn(observations: readonly Observation[]): Decision[] {
	return observations.filter((observation) => "decision" in observation).map(({ decision }) => decision);
}
