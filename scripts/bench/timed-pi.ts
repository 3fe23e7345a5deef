import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Host, PACKAGE_ROOT } from "../support/hosts.ts";
import type { Turn } from "../support/model-replies.ts";
import type { Activity, PiOptions } from "../support/scripted-pi.ts";
import { withPi } from "../support/with-pi.ts";
import { type Readings, readingsFile, type Side } from "./stopwatch.ts";

export interface TimedRun extends Pick<Activity, "decisions" | "calls"> {
	/** Milliseconds from pi's start to its first request to a model. */
	untilFirstRequest: number;
	/** Milliseconds that an event, named as in `Readings`, spent between the two stopwatches. */
	timeIn(event: string): number;
	/** From one event's arrival at the guard to another's leaving it. */
	timeBetween(first: string, last: string): number;
	heap: Readings["heap"];
}

const extension = (side: Side): string => join(PACKAGE_ROOT, "scripts", "bench", `${side}-guard.ts`);

/** Runs pi in print mode, with a stopwatch on either side of the guard. */
export function runTimed(host: Host, options: PiOptions, prompts: string[], turns: Turn[] = []): Promise<TimedRun> {
	const timed = { ...options, extensions: [extension("before")], laterExtensions: [extension("after")] };
	return withPi(host, timed, async (pi) => {
		pi.turns = [...turns];
		const started = pi.start(["--print", ...prompts]);
		const activity = pi.watch(started);
		// Each request holds the whole conversation: kept, those of a long run would fill the memory.
		const forgetting = setInterval(() => pi.server.requests.splice(0), 1000);
		const { code, stderr } = await started.exited.finally(() => clearInterval(forgetting));
		if (code !== 0) throw new Error(`${host.name} exited with ${code}:\n${stderr}`);

		const read = (side: Side): Readings => JSON.parse(readFileSync(readingsFile(pi.workspace.home, side), "utf8"));
		const [before, after] = [read("before"), read("after")];
		return {
			decisions: activity().decisions,
			calls: activity().calls,
			untilFirstRequest: timeOf("first_request", after),
			timeIn: (event) => timeOf(event, after) - timeOf(event, before),
			timeBetween: (first, last) => timeOf(last, after) - timeOf(first, before),
			heap: after.heap,
		};
	});
}

function timeOf(event: string, { times }: Readings): number {
	const time = times[event];
	if (time === undefined) throw new Error(`The stopwatch never saw ${event}`);
	return time;
}
