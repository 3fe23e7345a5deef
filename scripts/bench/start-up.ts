import { HOSTS, type Host } from "../support/hosts.ts";
import { labelOf, median, milliseconds, printTable } from "./figures.ts";
import { runTimed, type TimedRun } from "./timed-pi.ts";

/** One start varies by more than the guard adds. */
const PAIRS = 41;

/** What the guard adds to the time from pi's start to its first request to a model. */
export async function benchStartUp(): Promise<void> {
	const rows = [["host", "without the guard", "with it", "added", "inside pi: until ready", "on the first prompt"]];
	for (const host of HOSTS) {
		await runPair(host); // Fills the cache of compiled TypeScript.
		const pairs: Pair[] = [];
		while (pairs.length < PAIRS) pairs.push(await runPair(host));

		const added = (measure: (run: TimedRun) => number) =>
			median(pairs.map(({ bare, guarded }) => measure(guarded) - measure(bare)));
		const figures = [
			median(pairs.map(({ bare }) => bare.untilFirstRequest)),
			median(pairs.map(({ guarded }) => guarded.untilFirstRequest)),
			added((run) => run.untilFirstRequest),
			added((run) => run.timeIn("load") + run.timeIn("session_start")),
			added((run) => run.timeIn("input") + run.timeIn("before_agent_start")),
		];
		rows.push([labelOf(host), ...figures.map(milliseconds)]);
	}
	printTable(`Warm start, to the first model request (medians of ${PAIRS} interleaved pairs)`, rows);
}

interface Pair {
	bare: TimedRun;
	guarded: TimedRun;
}

async function runPair(host: Host): Promise<Pair> {
	return { bare: await runTimed(host, { guard: false }, ["Hello"]), guarded: await runTimed(host, {}, ["Hello"]) };
}
