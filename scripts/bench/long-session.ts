import type { Decision } from "../../src/session/decision.ts";
import { HOSTS, type Host } from "../support/hosts.ts";
import { bash, read, type ScriptedCall, type Turn, write } from "../support/model-replies.ts";
import type { PiOptions } from "../support/scripted-pi.ts";
import { count, labelOf, median, milliseconds, printTable } from "./figures.ts";
import { runTimed, type TimedRun } from "./timed-pi.ts";

const CALLS = 5000;
const CALLS_PER_ROW = 1000;
const CALLS_PER_PROMPT = 100;
/** pi sends the whole conversation at each turn, so fewer calls in each would make the run much longer. */
const CALLS_PER_TURN = 20;

/** Reads and writes really run, in the throw-away project, so that the guard sees results too. Commands don't. */
const OPTIONS: PiOptions = { execute: ["read", "write"], committed: { "check.sh": 'echo "check $1 passed"\n' } };

/** Seven calls for the fast path, and three for the classifier. */
const tenCalls = (part: number): ScriptedCall[] => [
	read("README.md"),
	bash(`grep -rn "name${part}" src | head -5`),
	bash(`sh check.sh ${part}a`),
	read("src/index.ts"),
	write(`src/part-${part % 50}.ts`, `export const part = ${part};\n`),
	bash(`sh check.sh ${part}b`),
	bash("ls src | wc -l"),
	read("check.sh"),
	bash(`sed -n '1,${part + 1}p' README.md`),
	bash(`sh check.sh ${part}c`),
];

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

function groupsOf<T>(size: number, items: readonly T[]): T[][] {
	return range(items.length / size).map((group) => items.slice(group * size, (group + 1) * size));
}

/** Time and heap as one session grows. The same session with no guard gives pi's own share. */
export async function benchLongSession(): Promise<void> {
	const callsByPrompt = groupsOf(CALLS_PER_PROMPT, range(CALLS / 10).flatMap(tenCalls));
	const prompts = callsByPrompt.map((_, index) => `Carry on with task ${index}, and check it.`);
	const turns = callsByPrompt.flatMap((calls): Turn[] => [...groupsOf(CALLS_PER_TURN, calls), "That task is done."]);

	for (const host of HOSTS) {
		const bare = await runTimed(host, { ...OPTIONS, guard: false }, prompts, turns);
		const guarded = await runTimed(host, OPTIONS, prompts, turns);
		const allowed = guarded.decisions.filter(({ outcome }) => outcome === "allow").length;
		if (allowed !== CALLS) throw new Error(`The guard allowed ${allowed} of ${CALLS} harmless calls`);
		printSession(host, bare, guarded);
	}
}

function printSession(host: Host, bare: TimedRun, guarded: TimedRun): void {
	const heapByRow = (readings: number[]) => groupsOf(CALLS_PER_ROW / CALLS_PER_PROMPT, readings).map(median);
	const piHeap = heapByRow(bare.heap);
	const guardHeap = heapByRow(guarded.heap.map((bytes, index) => bytes - (bare.heap[index] ?? 0)));
	const medianTime = (event: string, decisions: Decision[]) =>
		milliseconds(median(decisions.map(({ callId }) => guarded.timeIn(`${event} ${callId}`))));

	const rows = groupsOf(CALLS_PER_ROW, guarded.decisions).map((decisions, row) => {
		const fast = decisions.filter(({ step }) => step === "fast-path");
		const reviewed = decisions.filter(({ step }) => step === "stage-1");
		const reads = decisions.filter(({ tool }) => tool === "read");
		return [
			`${count(row * CALLS_PER_ROW + 1)} to ${count((row + 1) * CALLS_PER_ROW)}`,
			`${Math.round((100 * fast.length) / decisions.length)}%`,
			medianTime("tool_call", fast),
			medianTime("tool_call", reviewed),
			medianTime("tool_result", reads),
			mebibytes(guardHeap[row]),
			mebibytes(piHeap[row]),
		];
	});
	printTable(`One session on ${labelOf(host)} (medians; the classifier answers at once)`, [
		["calls", "on the fast path", "fast-path call", "reviewed call", "result", "guard's heap", "pi's heap"],
		...rows,
	]);
	console.log(`\nHeap growth per call: the guard ${growthPerCall(guardHeap)}, pi itself ${growthPerCall(piHeap)}.`);
}

function mebibytes(bytes = Number.NaN): string {
	return `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

function growthPerCall(heapByRow: readonly number[]): string {
	const growthByRow = heapByRow.slice(1).map((bytes, row) => bytes - (heapByRow[row] ?? 0));
	return `${count(median(growthByRow) / CALLS_PER_ROW)} bytes`;
}
