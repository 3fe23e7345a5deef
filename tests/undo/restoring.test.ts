import { existsSync, lstatSync, readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { setUpUndo, whysOf } from "./support.ts";

const CHANGED = "it has changed since";

describe("a file that has changed since", () => {
	it("is left alone; --force takes it, and not the message before; redo gives it back", async () => {
		const it = setUpUndo({ files: { a: "a0", b: "b0" } });
		await it.run("printf first > c");
		it.nextMessage();
		await it.run("printf a1 > a; printf b1 > b");
		it.write({ a: "mine" });

		expect(await it.undo()).toMatchObject({ leftAlone: [{ path: it.path("a"), why: CHANGED }] });
		expect(["a", "b", "c"].map(it.text)).toEqual(["mine", "b0", "first"]);
		await it.undo([], true);
		expect(["a", "b", "c"].map(it.text)).toEqual(["a0", "b0", "first"]);
		await it.redo();
		expect(["a", "b"].map(it.text)).toEqual(["mine", "b0"]);
		await it.redo();
		expect(["a", "b"].map(it.text)).toEqual(["mine", "b1"]);
		expect(await it.redo()).toBeUndefined();
	});

	it("includes one that the user edited between two calls, or while the preview was open", async () => {
		const it = setUpUndo({ files: { a: "0", b: "0" } });
		await it.run("printf 1 >> a; printf 1 >> b");
		it.shell("printf mine >> a");
		await it.run("printf 2 >> a");
		const reversal = await it.plan();
		it.write({ b: "mine" });
		expect(whysOf(await reversal.carryOut())).toEqual([CHANGED, CHANGED]);
		expect(["a", "b"].map(it.text)).toEqual(["01mine2", "mine"]);
	});

	it("includes one that a later call changed, when only the earlier is undone", async () => {
		const it = setUpUndo();
		await it.run("echo 1 > a; echo 1 > b");
		await it.run("echo 2 > a");
		expect(whysOf(await it.undo([1]))).toEqual([CHANGED]);
		expect([it.text("a"), existsSync(it.path("b"))]).toEqual(["2\n", false]);
	});

	it("is left alone by redo too", async () => {
		const it = setUpUndo();
		await it.run("echo new > README.md");
		await it.undo();
		it.write({ "README.md": "mine" });
		const [why] = whysOf(await it.redo());
		expect(it.text(why.replace(`${CHANGED}; what undo replaced is in `, ""))).toBe("new\n");
		expect(it.text("README.md")).toBe("mine");
	});

	it("keeps its folder in place", async () => {
		const it = setUpUndo();
		await it.run("mkdir new; echo > new/a");
		it.write({ "new/mine": "mine" });
		expect(whysOf(await it.undo([], true))).toEqual(["it holds other files"]);
		expect(readdirSync(it.path("new"))).toEqual(["mine"]);
	});
});

describe.each([false, true])("a link that appeared since, with force %s", (force) => {
	const files = { "notes/a": "a", "notes/b": "b", file: "file", "~/other/a": "other a", "~/other/new": "new\n" };

	it.each([
		["a folder above", "rm notes/a; echo new > notes/new; echo 2 > notes/b", "rm -r notes; ln -s ~/other notes"],
		["a deleted folder", "rm -r notes", "ln -s ~/other notes"],
		["a file", "echo 2 > file", "rm file; ln -s ~/other/a file"],
		["a folder whose mode changed", "chmod 700 notes", "rm -r notes; ln -s ~/other notes"],
	])("is not written through in the place of %s", async (_, call, since) => {
		for (const when of ["before the plan", "after the plan"]) {
			const it = setUpUndo({ files });
			const other = () => [it.shell("cd ~/other; stat -c '%n %a %Y' . *; cat *").toString()];
			await it.run(call);
			const before = other();
			if (when === "before the plan") it.shell(since);
			const reversal = await it.plan([], force);
			if (when === "after the plan") it.shell(since);
			await reversal.carryOut();
			expect(other()).toEqual(before);
		}
	});
});

it("a link that the call put in a folder's place is replaced, not followed", async () => {
	const it = setUpUndo({ files: { "notes/a": "a", "~/other/a": "other" } });
	await it.script("rm -r notes; ln -s ~/other notes");
	expect((await it.undo()).leftAlone).toEqual([]);
	expect([lstatSync(it.path("notes")).isDirectory(), it.text("notes/a"), it.text("~/other/a")]).toEqual([
		true,
		"a",
		"other",
	]);
});

it("read-only folders and unreadable files are no obstacle", async () => {
	const it = setUpUndo({ files: { "closed/a": "a", "hidden/b": "b", c: "c" } });
	it.shell("chmod 555 closed");
	const before = it.tree();
	await it.script(
		"chmod u+w closed; echo > closed/a; mkdir new; echo > new/d; chmod 555 closed new; chmod 400 hidden; chmod 000 c",
	);
	expect((await it.undo()).leftAlone).toEqual([]);
	expect(it.tree()).toEqual(before);
	it.shell("chmod u+w closed");
});

it("a created file that is over the limit for one file is kept for redo all the same", async () => {
	const it = setUpUndo({}, { maxFileMiB: 0.001 });
	await it.script("head -c 5000 /dev/zero > dump");
	await it.undo();
	expect(existsSync(it.path("dump"))).toBe(false);
	await it.redo();
	expect(it.text("dump")).toHaveLength(5000);
});
