import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { bash, write } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { treeOf } from "../undo/support.ts";
import { play, stepsOf } from "./guard-support.ts";

const DYING = fileURLToPath(new URL("dying-extension.ts", import.meta.url));
const NOTES = Object.fromEntries(Array.from({ length: 10 }, (_, n) => [`notes/${n}.txt`, `note ${n}`]));
// Every call here really runs, and touches only the throw-away project.
const OPTIONS = { execute: true, keepSessions: true, extensions: [DYING], files: NOTES } as const;
const SHRED = bash("sed -i s/note/gone/ notes/*.txt");

describe.each(HOSTS)("undo under faults on $name", (host) => {
	it("loses nothing to a kill during a snapshot or an undo, and names a full disk and a damaged record", async () => {
		const pi = await setUpPi(host, OPTIONS);
		const { cwd, places } = pi.workspace;
		const withFault = (fault, prompts, turns = []) => {
			pi.workspace.write({ "~/fault.json": fault });
			return pi.print(prompts, turns, ["--continue"]);
		};
		const original = treeOf(cwd);

		expect((await withFault({ killAt: "/objects/", nth: 5 }, "Go", [SHRED])).code).toBe(null);
		expect(treeOf(cwd)).toEqual(original);
		await withFault({}, "Go on", [SHRED]);
		const shredded = treeOf(cwd);

		expect((await withFault({ killAt: "/notes/", nth: 5 }, "/auto-mode undo")).code).toBe(null);
		const halfway = treeOf(cwd);
		expect(Object.keys(NOTES).map((name) => halfway[name])).toEqual(
			Object.keys(NOTES).map((name, n) => (n < 4 ? original : shredded)[name]),
		);

		const rpc = pi.rpc(["--continue"]);
		await play(rpc, [], ["Undo"], "/auto-mode undo");
		expect(treeOf(cwd)).toEqual(original);
		await play(rpc, [], ["Redo"], "/auto-mode redo");
		expect(treeOf(cwd)).toEqual(shredded);

		const full = await withFault({ isFull: true }, ["/auto-mode undo", "Go on"], [write("README.md", "new")]);
		expect(full.stderr).toMatch(/no file was touched.*the disk is full/);
		expect(stepsOf(full)).toEqual(["stage-1"]);
		expect(full.classifierRequests[0].text).toMatch(/noCopyKeptForUndo.*the disk is full/);
		expect(full.stderr).toContain("calls can't be undone for now, as the disk is full");

		const histories = join(places.stateDir, "undo", "v1", "histories");
		writeFileSync(join(histories, readdirSync(histories)[0], "call-1.json"), '{"version":1,"fi');
		const damaged = await withFault({}, "/auto-mode undo");
		expect([damaged.code, damaged.stderr]).toEqual([1, expect.stringContaining("the record of #1 is damaged")]);
	});

	it("keeps apart the calls of two processes that work at once", async () => {
		const pi = await setUpPi(host, OPTIONS);
		const original = treeOf(pi.workspace.cwd);
		const [one, other] = [pi.rpc(), pi.rpc()];
		await Promise.all([one, other].map((rpc) => rpc.send({ type: "get_state" })));
		const batch = (name) => Array.from({ length: 20 }, (_, n) => write(`src/${name}-${n}.ts`, `same ${n}`));
		const runs = await Promise.all([one.prompt("Go", [batch("a")]), other.prompt("Go", [batch("b")])]);
		expect(runs.map(({ calls }) => calls.length)).toEqual([20, 20]);

		await play(one, [], ["Undo"], "/auto-mode undo");
		const left = readdirSync(pi.workspace.path("src")).filter((name) => name !== "index.ts");
		expect(left.map((name) => `src/${name}`).sort()).toEqual(runs[1].decisions.map(({ action }) => action).sort());
		await play(other, [], ["Undo"], "/auto-mode undo");
		expect(treeOf(pi.workspace.cwd)).toEqual(original);
	});
});
