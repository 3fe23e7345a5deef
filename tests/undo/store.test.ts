import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, rmSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { MIB } from "../../src/undo/types.ts";
import { idOf } from "../../src/undo/versions.ts";
import { recorderIn, setUpUndo, whysOf } from "./support.ts";

const DAY_MS = 86_400_000;
const objectOf = (store, text) => store.pathOf(`objects/${idOf(Buffer.from(text))}`);
const filesOf = (store) =>
	readdirSync(store.folder, { recursive: true })
		.map((name) => join(store.folder, String(name)))
		.filter((path) => statSync(path).isFile());
const bytesOf = (store) => filesOf(store).reduce((sum, path) => sum + Math.ceil(statSync(path).size / 4096) * 4096, 0);

/** Every write to the store fails as on a full disk, until the result is called. */
function fillDisk(store) {
	const spy = vi.spyOn(store, "create").mockImplementation(() => {
		throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
	});
	return () => spy.mockRestore();
}

describe("the bound", () => {
	it("holds while two processes fill the store, and their sweeps spare what either still needs", async () => {
		const one = setUpUndo({ files: { "notes.txt": "notes" } }, { maxStoreMiB: 0.5 });
		const other = recorderIn(one.places, { maxStoreMiB: 0.5 }, "other");
		await one.script("true");
		const running = one.callOf("rm ~/letter");
		one.write({ "~/letter": "Dear" });
		await one.recorder.begin(running);
		rmSync(one.path("~/letter"));

		for (let step = 0; step < 60; step++) {
			const { outlook } = await other.run("echo > ~/data", () => one.write({ "~/data": randomBytes(30_000) }));
			expect(outlook.gaps).toEqual([]);
			expect(bytesOf(one.store)).toBeLessThanOrEqual(0.5 * MIB);
		}
		await one.recorder.finish(running.id);
		await one.script("rm notes.txt");
		expect((await one.undo()).leftAlone).toEqual([]);
		expect([one.text("notes.txt"), one.text("~/letter")]).toEqual(["notes", "Dear"]);

		const numbers = other.recorder.history.read().calls.map(({ number }) => number);
		expect(numbers[0]).toBeGreaterThan(40);
		expect(numbers.at(-1)).toBe(60);
		expect((await other.undo()).leftAlone).toEqual([]);
	});

	it("keeps one huge folder from taking the store", async () => {
		const files = Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`data/${n}`, randomBytes(50_000)]));
		const it = setUpUndo({ files: { ...files, "notes.txt": "notes" } }, { maxStoreMiB: 1 });
		// Room is made anew for a file that is too young for its time to be trusted.
		await sleep(50);
		await it.run("echo new > README.md");
		const { outlook } = await it.script("rm notes.txt");
		expect(new Set(outlook.gaps.map(({ why }) => why))).toEqual(
			new Set(["there is too much to keep in a store of 1 MiB"]),
		);
		await it.undo();
		expect([it.text("README.md"), it.text("notes.txt")]).toEqual(["# app\n", "notes"]);
	});

	it("drops what is older than keepDays", async () => {
		const it = setUpUndo({ files: { old: "old", young: "young" } });
		await it.run("rm old");
		await it.run("rm young");
		const twoDaysAgo = new Date(Date.now() - 2 * DAY_MS);
		utimesSync(it.store.pathOf("histories/test/call-1.json"), twoDaysAgo, twoDaysAgo);
		vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 13 * DAY_MS });
		onTestFinished(() => vi.useRealTimers());
		await it.run("echo > new");
		expect([existsSync(objectOf(it.store, "old")), existsSync(objectOf(it.store, "young"))]).toEqual([false, true]);
		expect(it.recorder.history.read().calls.map(({ number }) => number)).toEqual([2, 3]);
	});

	it("is the user's to loosen", () => {
		const undo = { enabled: false, maxFileMiB: 100, maxStoreMiB: 4096, keepDays: 1 };
		const it = setUpUndo({ committed: { ".pi/auto-mode.json": { undo } } });
		expect(loadConfig(it.places).undo).toEqual({ enabled: true, maxFileMiB: 100, maxStoreMiB: 1024, keepDays: 14 });
		it.write({ "~/.pi/agent/auto-mode.json": { undo: { ...undo, maxFileMiB: -1 } } });
		expect(loadConfig(it.places)).toMatchObject({
			undo,
			warnings: [expect.stringContaining('"undo.maxFileMiB" must be a number above 0')],
		});
	});
});

describe("on a full disk", () => {
	it("a call is said not to be undoable, until there is room again", async () => {
		const it = setUpUndo({ files: { a: "a" } });
		const makeRoom = fillDisk(it.store);
		const gaps = [{ path: it.path("a"), why: expect.stringContaining("the disk is full") }];
		expect((await it.recorder.forecast(it.callOf("rm a"), { looksAgain: true })).gaps).toEqual(gaps);
		expect((await it.recorder.begin(it.callOf("rm a"))).gaps).toEqual(gaps);
		await it.recorder.closeAll();
		makeRoom();
		expect((await it.run("rm a")).outlook.gaps).toEqual([]);
	});

	it("a call that filled it is recorded later, and undo touches nothing while it can't keep what it replaces", async () => {
		const it = setUpUndo({ files: { a: "mine" } });
		const call = it.callOf("echo new > a");
		await it.recorder.begin(call);
		it.write({ a: "new" });
		let makeRoom = fillDisk(it.store);
		await expect(it.recorder.finish(call.id)).rejects.toThrow("no space");
		makeRoom();
		await it.recorder.recover();

		makeRoom = fillDisk(it.store);
		await expect(it.undo()).rejects.toThrow(/no file was touched.*the disk is full/);
		expect(it.text("a")).toBe("new");
		makeRoom();
		await it.undo();
		expect(it.text("a")).toBe("mine");
	});
});

describe("in a damaged store", () => {
	it("a copy that is wrong or missing is named and never restored, and the rest is", async () => {
		const it = setUpUndo({ files: { a: "aaa", b: "bbb", c: "ccc" } });
		await it.run("printf new | tee a b c");
		writeFileSync(objectOf(it.store, "aaa"), "xxx");
		rmSync(objectOf(it.store, "bbb"));
		expect(whysOf(await it.undo())).toEqual([
			"its copy in the undo store is damaged",
			"its copy is missing from the undo store",
		]);
		expect(["a", "b", "c"].map(it.text)).toEqual(["new", "new", "ccc"]);
	});

	it("a commit that git has dropped is named", async () => {
		const it = setUpUndo();
		await it.script("rm -rf .git/objects/?? README.md");
		expect(whysOf(await it.undo())).toEqual(["it was committed, and git no longer holds it"]);
	});

	it.each([
		["is deleted", (store) => rmSync(store.folder, { recursive: true })],
		["has every file cut short", (store) => filesOf(store).map((path) => truncateSync(path, 2))],
	])("new calls can be undone after it %s", async (_, damage) => {
		const files = Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`data/${n}`, `content ${n}`]));
		const it = setUpUndo({ files });
		await it.script("echo > first");
		const before = it.tree();
		for (const { script, undo } of [it, recorderIn(it.places, {}, "next")]) {
			damage(it.store);
			await script("rm -r data");
			expect((await undo()).leftAlone).toEqual([]);
			expect(it.tree()).toEqual(before);
		}
	});
});
