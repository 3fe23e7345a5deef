import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, vi } from "vitest";
import { ONLY_COPY } from "../../src/undo/restoring/only-copies.ts";
import { recorderIn, setUpUndo, treeOf, whysOf } from "./support.ts";

const many = (folder) => Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`${folder}/${n}`, `${folder} ${n}`]));
const PRUNE = "git reflog expire --expire=now --all && git gc -q --prune=now";

describe("a move whose source can't be brought back", () => {
	it.each([
		["a file over the limit", "mv big.bin moved", "moved"],
		["such a file over another", "mv big.bin README.md", "README.md"],
		["the file that made way for it", "mv README.md moved; mv big.bin README.md", "moved"],
		["such a file into an archive", "gzip big.bin", "big.bin.gz"],
		["dependencies", "mv node_modules moved", "moved/x/patched.js"],
		["a nested repository's folder", "mv lib/.git moved", "moved/HEAD"],
		["a file from outside the workspace", "mv ~/letter.txt moved", "moved"],
	])("is not undone by half: %s", async (_, command, arrived) => {
		const files = { "big.bin": randomBytes(1_100_000), "node_modules/x/patched.js": "mine", "~/letter.txt": "dear" };
		const it = setUpUndo({ files }, { maxFileMiB: 1 });
		it.shell("git init -q lib");
		await sleep(50);
		await it.script(command);
		const moved = it.tree();
		await it.script("echo > new.txt");

		expect((await it.undo()).leftAlone).toContainEqual({ path: it.path(arrived), why: ONLY_COPY, cause: "changed" });
		expect(it.tree()).toEqual(moved);
		await it.undo([], true);
		expect(it.tree()[arrived]).not.toBe(moved[arrived]);
		await it.redo();
		expect(it.tree()).toEqual(moved);
	});

	it("is told from other moves, links, and files that are unpacked with old times", async () => {
		const it = setUpUndo({ files: { "notes/a": "a", "notes/b": "b", c: "c", d: "d", "~/e": "e" } });
		it.shell("ln -s a notes/link; touch -d '1 year ago' ~/e");
		await sleep(50);
		const before = it.tree();
		await it.script("mv notes kept; echo more >> kept/a; mv c x; mv d c; mv x d; ln ~/e hard; cp -p ~/e copy");
		await it.script("mv kept again");
		expect((await it.undo()).leftAlone).toEqual([]);
		expect(it.tree()).toEqual(before);
	});
});

describe("what git drops", () => {
	it.each([
		["a file is purged from the history", `git rm -q --cached lib/7 && git commit -q --amend -m Less && ${PRUNE}`],
		["the repository is started afresh", "rm -rf .git && git init -q"],
		["a commit is made on top", `echo more >> lib/7 && git commit -qam More && ${PRUNE}`],
	])("is copied before the next call, by this pi or the next, when %s", async (_, command) => {
		for (const isNextPi of [false, true]) {
			const it = setUpUndo({ committed: many("lib") });
			await sleep(30);
			await it.script("true");
			it.shell(command);
			const before = it.tree();
			const { script, undo } = isNextPi ? recorderIn(it.places) : it;
			expect((await script("rm -r lib")).outlook.gaps).toEqual([]);
			expect((await undo()).leftAlone).toEqual([]);
			expect(it.tree()).toEqual(before);
		}
	});

	it("is copied for redo", async () => {
		const it = setUpUndo();
		await it.script("mkdir lib; for n in $(seq 60); do echo $n > lib/$n; done; git add lib; git commit -qm More");
		it.shell(`git reset -q HEAD~ && rm -f .git/ORIG_HEAD && ${PRUNE}`);
		const after = it.tree();
		await it.undo();
		expect(existsSync(it.path("lib"))).toBe(false);
		expect(whysOf(await it.redo())).toEqual([]);
		expect(it.tree()).toEqual(after);
	});
});

describe("a change that two calls could record", () => {
	it("stays with the first when the one that names the file began after it", async () => {
		const it = setUpUndo({ files: { notes: "mine" } });
		const [script, named] = [it.callOf("./script"), it.callOf("echo two > notes")];
		await it.recorder.begin(script);
		it.write({ notes: "one" });
		await it.recorder.begin(named);
		await it.recorder.finish(script.id);
		it.write({ notes: "two" });
		await it.recorder.finish(named.id);
		await it.undo();
		expect(it.text("notes")).toBe("mine");
	});

	it("is not dropped when the one that it was left to looks again", async () => {
		const it = setUpUndo({ files: { notes: "mine" } });
		const [script, named] = [it.callOf("./script"), it.callOf("echo two > notes")];
		await it.recorder.begin(script);
		await it.recorder.begin(named);
		it.write({ notes: "one" });
		await it.recorder.finish(script.id);
		await it.recorder.renew(named.id, 0);
		it.write({ notes: "two" });
		await it.recorder.finish(named.id);
		await it.undo();
		expect(it.text("notes")).toBe("mine");
	});
});

it("a named repository is said not to be kept, also beside an unknown command", async () => {
	const it = setUpUndo();
	it.shell("git init -q lib");
	const outlook = await it.recorder.forecast(it.callOf("./script; rm -rf lib"), { looksAgain: true });
	expect(outlook.gaps).toMatchObject([{ path: it.path("lib/.git") }]);
});

it("files change places with folders, under odd names and beside other checkouts, with no write to git", async () => {
	const it = setUpUndo({ committed: { "a/b": "b", c: "c", "-x \n*é": "odd", same: "1111" } });
	it.shell(
		"git worktree add -q wt; git clone -q . sub; git -c advice.addEmbeddedRepo=false add sub; git commit -qm Sub",
	);
	const gits = () => [".git", "sub/.git"].map((name) => treeOf(it.path(name)));
	const [before, git] = [it.tree(), gits()];
	await it.script("rm -r a c ./-x* wt/c sub/a; echo > a; mkdir c; echo > c/d; printf 2222 > same; touch -r a same");
	const after = it.tree();
	expect((await it.undo()).leftAlone).toEqual([]);
	expect([it.tree(), gits()]).toEqual([before, git]);
	await it.redo();
	expect([it.tree(), gits()]).toEqual([after, git]);
});

it("a file's first edit does not wait for the store's lock", async () => {
	const it = setUpUndo();
	await it.run("echo > first");
	const locked = vi.spyOn(it.store, "locked");
	await it.run("echo > README.md");
	expect(locked).not.toHaveBeenCalled();
});
