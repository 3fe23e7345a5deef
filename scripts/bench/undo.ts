import { randomBytes } from "node:crypto";
import { lstatSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { loadConfig } from "../../src/config/load.ts";
import type { ToolCall } from "../../src/effects/types.ts";
import { examine } from "../../src/guard/examine.ts";
import { Session } from "../../src/session/session.ts";
import { changing, undoOf } from "../../src/session/undo.ts";
import { type Files, makeWorkspace, type Workspace } from "../../tests/support/workspace.ts";
import { HOSTS } from "../support/hosts.ts";
import { bash, edit, write } from "../support/model-replies.ts";
import { count, labelOf, median, milliseconds, printTable } from "./figures.ts";
import { runTimed } from "./timed-pi.ts";

const EDITS = 200;
const SIZES = [1_000, 10_000, 100_000];
const FILES_PER_FOLDER = 20;
const COMMANDS = 15;
const UNTRACKED = { files: 5_000, bytes: 20_000 };
const BOUND = { calls: 5_000, bytes: 20_000, maxStoreMiB: 16 };
/** No agent calls again sooner, and git trusts no file that is as young as its index. */
const PAUSE_MS = { betweenCalls: 30, beforeIndexing: 1_100 };

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);
const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;

export async function benchUndo(): Promise<void> {
	await benchEdit();
	await benchUnknownTargets();
	await benchUntrackedFolder();
	await benchBound();
}

/** From before the guard's check to after its look at the result, through real pi. */
async function benchEdit(): Promise<void> {
	const committed = { "src/a.ts": `${"export const filler = 1;\n".repeat(400)}const step = 0;\n` };
	const turns = range(EDITS).map((step) => edit("src/a.ts", `step = ${step};`, `step = ${step + 1};`));
	const rows = [["host", "undo off", "undo on", "gained"]];
	for (const host of HOSTS) {
		const timeWith = async (enabled: boolean): Promise<number> => {
			const config = { undo: { enabled }, reviewChanges: false };
			const run = await runTimed(host, { committed, config, execute: ["edit"] }, ["Count up"], turns);
			return median(run.decisions.map(({ callId }) => run.timeBetween(`tool_call ${callId}`, `tool_result ${callId}`)));
		};
		const [off, on] = [await timeWith(false), await timeWith(true)];
		rows.push([labelOf(host), ...[off, on, on - off].map(milliseconds)]);
	}
	printTable(`An edit of a 10 kB file, whole (medians of ${EDITS})`, rows);
}

async function benchUnknownTargets(): Promise<void> {
	const rows = [["files", "git status", "gained", "times git status", "first command"]];
	for (const size of SIZES) {
		await withProject(
			filesIn("packages", size, (index) => `export const kind = ${index % 100};\n`),
			{},
			async (workspace, timed) => {
				await sleep(PAUSE_MS.beforeIndexing);
				workspace.git("add", ".");
				workspace.git("-c", "gc.auto=0", "commit", "--quiet", "-m", "Grow");
				const first = await timed(bash("./script"));
				const [statuses, gains]: [number[], number[]] = [[], []];
				for (const step of range(COMMANDS)) {
					await sleep(PAUSE_MS.betweenCalls);
					const start = performance.now();
					workspace.git("status", "--porcelain");
					statuses.push(performance.now() - start);
					gains.push(await timed(bash("./script"), { "src/index.ts": `// ${step}\n` }));
				}
				const [status, gain] = [median(statuses), median(gains)];
				rows.push([
					count(size),
					milliseconds(status),
					milliseconds(gain),
					(gain / status).toFixed(1),
					milliseconds(first),
				]);
			},
		);
	}
	printTable(`A command with unknown targets that changes one file (medians of ${COMMANDS})`, rows);
}

async function benchUntrackedFolder(): Promise<void> {
	const files = filesIn("data", UNTRACKED.files, () => randomBytes(UNTRACKED.bytes));
	await withProject(files, {}, async (workspace, timed) => {
		const rows = [["command", "gained", "store"]];
		for (const [name, time] of [
			["first", timed],
			["second", timed],
			["first of the next pi", timerFor(workspace)],
		] as const) {
			await sleep(PAUSE_MS.betweenCalls);
			rows.push([name, milliseconds(await time(bash("./script"))), mebibytes(storeBytes(workspace))]);
		}
		printTable(
			`Beside ${count(UNTRACKED.files)} untracked files, ${mebibytes(UNTRACKED.files * UNTRACKED.bytes)} in all`,
			rows,
		);
	});
}

async function benchBound(): Promise<void> {
	const { calls, bytes, maxStoreMiB } = BOUND;
	await withProject({}, { maxStoreMiB }, async (workspace, timed) => {
		let largest = 0;
		const times: number[] = [];
		for (const step of range(calls)) {
			const name = `part-${step % 50}.bin`;
			times.push(await timed(step % 5 === 0 ? bash("./script") : write(name, ""), { [name]: randomBytes(bytes) }));
			if (step % 10 === 0) largest = Math.max(largest, storeBytes(workspace));
		}
		printTable(`${count(calls)} calls that write ${mebibytes(calls * bytes)} in all`, [
			["bound", "largest size on disk", "gained, median", "gained, slowest"],
			[`${maxStoreMiB} MiB`, mebibytes(largest), milliseconds(median(times)), milliseconds(Math.max(...times))],
		]);
	});
}

/** Gives the time that undo takes around a call. The call is not run: `files` are written in its place. */
type Timer = (call: ToolCall, files?: Record<string, string | Buffer>) => Promise<number>;

async function withProject(
	files: Files,
	undo: object,
	use: (workspace: Workspace, timed: Timer) => Promise<void>,
): Promise<void> {
	const workspace = makeWorkspace({ files: { ...files, "~/.pi/agent/auto-mode.json": { undo } } });
	try {
		await use(workspace, timerFor(workspace));
	} finally {
		workspace.remove();
	}
}

function timerFor({ places, path }: Workspace): Timer {
	const session = new Session({ id: "bench", places, config: loadConfig(places), store: () => {} });
	return async (call, files = {}) => {
		const examined = examine({ id: "call", call }, session);
		const start = performance.now();
		const { gaps } = await undoOf(session).begin(changing(examined, session));
		const before = performance.now() - start;
		for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
		const resumed = performance.now();
		const record = await undoOf(session).finish("call");
		const after = performance.now() - resumed;
		if (gaps.length > 0) throw new Error(`Not kept: ${JSON.stringify(gaps[0])}`);
		if ((record?.files.length ?? 0) !== Object.keys(files).length) throw new Error("A change was not recorded");
		return before + after;
	};
}

function filesIn(top: string, size: number, contentOf: (index: number) => string | Buffer): Files {
	const folderOf = (index: number): string => {
		const folder = Math.floor(index / FILES_PER_FOLDER);
		return `${top}/group-${Math.floor(folder / FILES_PER_FOLDER)}/part-${folder}`;
	};
	return Object.fromEntries(range(size).map((index) => [`${folderOf(index)}/file-${index}.ts`, contentOf(index)]));
}

function storeBytes({ places }: Workspace): number {
	const top = join(places.stateDir, "undo");
	const names = readdirSync(top, { recursive: true, encoding: "utf8" });
	return names.reduce((sum, name) => sum + lstatSync(join(top, name)).blocks * 512, 0);
}
