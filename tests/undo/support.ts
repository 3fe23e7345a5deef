import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { UndoSettings } from "../../src/config/types.ts";
import { effectsOf } from "../../src/effects/effects-of.ts";
import { Recorder } from "../../src/undo/recorder.ts";
import { isUnforeseeable } from "../../src/undo/recording/scopes.ts";
import { callsToUndo, planRedo, planUndo } from "../../src/undo/restoring/undo.ts";
import { Store } from "../../src/undo/store/store.ts";
import type { Places } from "../../src/workspace/places.ts";
import { TrackedFiles } from "../../src/workspace/tracked-files.ts";
import { makeWorkspace } from "../support/workspace.ts";

/** By relative path, the kind, mode and content of all below `top`. */
export function treeOf(top: string, skipped = [".git"]): Record<string, string> {
	const tree = {};
	const walk = (folder) => {
		for (const name of readdirSync(join(top, folder))) {
			const relative = join(folder, name);
			if (skipped.includes(relative)) continue;
			const path = join(top, relative);
			const stats = lstatSync(path);
			const content = stats.isFile() ? createHash("md5").update(readFileSync(path)).digest("hex") : "";
			tree[relative] = `${stats.mode.toString(8)} ${stats.isSymbolicLink() ? readlinkSync(path) : content}`;
			if (stats.isDirectory()) walk(relative);
		}
	};
	walk("");
	return tree;
}

/** A recorder as one pi process has it. */
export function recorderIn(places: Places, settings: Partial<UndoSettings> = {}, history = "test") {
	const store = new Store(places, () => ({
		enabled: true,
		maxFileMiB: 50,
		maxStoreMiB: 1024,
		keepDays: 14,
		...settings,
	}));
	let turn = 0;
	let calls = 0;
	const recorder = new Recorder({
		store,
		tracked: new TrackedFiles(places),
		workspaces: () => [places.root],
		occasion: () => ({ history, turn: String(turn), bySubagent: false }),
		skipped: [places.stateDir],
	});
	const callOf = (command: string) => {
		const effects = effectsOf({ tool: "bash", input: { command } }, places);
		return { id: `call-${++calls}`, effects, isOpenEnded: effects.some(isUnforeseeable), label: () => command };
	};
	const shell = (command: string) => {
		const identity = { GIT_AUTHOR_NAME: "dev", GIT_COMMITTER_NAME: "dev", EMAIL: "dev@example.com" };
		return execFileSync("bash", ["-c", command], {
			cwd: places.cwd,
			env: { ...places.env, ...identity },
			stdio: "pipe",
		});
	};
	/** Really runs the command, or `work` in its name. */
	const run = async (command: string, work: () => unknown = () => shell(command)) => {
		const call = callOf(command);
		const outlook = await recorder.begin(call);
		work();
		return { outlook, record: await recorder.finish(call.id) };
	};
	const plan = (numbers: number[] = [], force = false) =>
		planUndo(callsToUndo(recorder.history.read(), numbers, force), force, recorder.history, store);
	return {
		recorder,
		store,
		callOf,
		shell,
		run,
		/** As a call whose targets are unknown. */
		script: (command: string) => run("./script", () => shell(command)),
		nextMessage: () => turn++,
		plan,
		undo: async (numbers: number[] = [], force = false) => (await plan(numbers, force)).carryOut(),
		redo: async () => (await planRedo(recorder.history.read(), recorder.history, store))?.carryOut(),
	};
}

/** Call it inside a test. */
export function setUpUndo(layout: Parameters<typeof makeWorkspace>[0] = {}, settings: Partial<UndoSettings> = {}) {
	const workspace = makeWorkspace(layout);
	onTestFinished(workspace.remove);
	const text = (name: string) => readFileSync(workspace.path(name), "utf8");
	return { ...workspace, ...recorderIn(workspace.places, settings), text, tree: () => treeOf(workspace.cwd) };
}

export const whysOf = ({ leftAlone }) => leftAlone.map(({ why }) => why);
