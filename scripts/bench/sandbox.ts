import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { HOSTS, type Host, PACKAGE_ROOT } from "../support/hosts.ts";
import { bash } from "../support/model-replies.ts";
import type { PiOptions } from "../support/scripted-pi.ts";
import { count, labelOf, median, milliseconds, printTable } from "./figures.ts";
import { runTimed } from "./timed-pi.ts";

const FILES = 1_000;
const FILES_PER_FOLDER = 20;
const CALLS = 31;
/** No agent calls again sooner. */
const PAUSE_MS = 100;

const PROJECT: PiOptions = {
	committed: {
		...Object.fromEntries(
			Array.from({ length: FILES }, (_, index) => [
				`src/${Math.floor(index / FILES_PER_FOLDER)}/${index}.ts`,
				`// ${index}\n`,
			]),
		),
		"package.json": {},
		"check.sh": "echo ran\n",
	},
	files: { ".env": "A=1\n", "~/.ssh/config": "" },
	execute: ["bash"],
	beforeAgentReply: () => sleep(PAUSE_MS),
};

/** It needs bubblewrap, and sandbox-runtime needs socat and ripgrep too. */
export async function benchSandbox(): Promise<void> {
	const rows = [["host", "bare", "added by the guard", "added by sandbox-runtime alone"]];
	for (const host of HOSTS) {
		const bare = await timeCalls(host, { guard: false });
		const guarded = await timeCalls(host, { config: { sandbox: { enabled: true } } });
		const alone = await timeCalls(host, { guard: join(PACKAGE_ROOT, "scripts", "bench", "sandbox-runtime-alone.ts") });
		rows.push([labelOf(host), ...[bare, guarded - bare, alone - bare].map(milliseconds)]);
	}
	printTable(`A contained call among ${count(FILES)} files, snapshots included (medians of ${CALLS})`, rows);
}

async function timeCalls(host: Host, options: PiOptions): Promise<number> {
	const turns = Array.from({ length: CALLS }, () => bash("sh check.sh"));
	const { calls, decisions, timeBetween } = await runTimed(host, { ...PROJECT, ...options }, ["Check"], turns);
	const failed = calls.find(({ told }) => told !== "ran\n");
	if (failed) throw new Error(`A call failed: ${failed.told}`);
	if (decisions.some(({ step }) => step !== "sandbox"))
		throw new Error("A call was not contained. See /auto-mode status.");
	return median(calls.map(({ id }) => timeBetween(`tool_call ${id}`, `tool_result ${id}`)));
}
