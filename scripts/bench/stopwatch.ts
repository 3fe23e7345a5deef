import { writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";

export type Side = "before" | "after";

/** What one of the two extensions on either side of the guard saw. Times are milliseconds since pi's start. */
export interface Readings {
	/** By event name, followed by the call's id for the events of a tool call. */
	times: Record<string, number>;
	/** Bytes in use after a full collection, at the end of each prompt. */
	heap: number[];
}

export const readingsFile = (home: string, side: Side): string => join(home, `readings-${side}.json`);

/** Notes when each event passes this extension. pi calls handlers in load order, so two of these time the guard. */
export function startStopwatch(pi: ExtensionAPI, side: Side): Readings {
	const readings: Readings = { times: {}, heap: [] };
	const note = (name: string) => {
		readings.times[name] ??= performance.now();
	};
	note("load");
	pi.on("session_start", () => note("session_start"));
	pi.on("input", () => note("input"));
	pi.on("before_agent_start", () => note("before_agent_start"));
	pi.on("before_provider_request", () => note("first_request"));
	pi.on("tool_call", ({ toolCallId }) => note(`tool_call ${toolCallId}`));
	pi.on("tool_result", ({ toolCallId }) => note(`tool_result ${toolCallId}`));
	pi.on("session_shutdown", () => writeFileSync(readingsFile(homedir(), side), JSON.stringify(readings)));
	return readings;
}
