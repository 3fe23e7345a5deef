import { setTimeout as sleep } from "node:timers/promises";
import { HOSTS } from "../support/hosts.ts";
import { bash, read } from "../support/model-replies.ts";
import { labelOf, median, milliseconds, printTable } from "./figures.ts";
import { runTimed } from "./timed-pi.ts";

const RUNS = 7;
const MODEL_MS = 1_000;
const CALLS = [read("README.md"), bash("git log --oneline | head -n 3")];

/** What the guard adds to a session's first call, when the agent's model takes a second to ask for it. */
export async function benchFirstCall(): Promise<void> {
	const rows = [["host", "read", "bash"]];
	const options = { beforeAgentReply: () => sleep(MODEL_MS) };
	for (const host of HOSTS) {
		const row = [labelOf(host)];
		for (const call of CALLS) {
			const times: number[] = [];
			while (times.length < RUNS) {
				const run = await runTimed(host, options, ["Hello"], [call]);
				times.push(run.timeIn(`tool_call ${run.decisions[0]?.callId}`));
			}
			row.push(milliseconds(median(times)));
		}
		rows.push(row);
	}
	printTable(`Added to the first call (medians of ${RUNS} runs)`, rows);
}
