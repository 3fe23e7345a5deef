import { chmodSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it, vi } from "vitest";
import { diffsOf } from "../../src/undo/diff.ts";
import { lostWork } from "../../src/undo/lost-work.ts";
import { idOf } from "../../src/undo/versions.ts";
import { holdsSecretPlace, isSecretPath } from "../../src/workspace/pathKinds/secret.ts";
import { findPlaces } from "../../src/workspace/places.ts";
import { recorderIn, setUpUndo, treeOf, whysOf } from "./support.ts";

const idOfText = (text) => idOf(Buffer.from(text));
const namesOf = (record, { cwd }) => record.files.map(({ path }) => path.slice(cwd.length + 1));
const many = (folder, count) =>
	Object.fromEntries(Array.from({ length: count }, (_, n) => [`${folder}/${n}.txt`, `${folder} ${n}`]));

describe("what is kept", () => {
	it("is what git can't give back, without build output and dependencies", async () => {
		const it = setUpUndo({
			committed: { ".gitignore": "dist/\n*.db\ntmp/\n", "build/make.sh": "make", "src/a.ts": "committed" },
			files: {
				"src/a.ts": "edited",
				"app.db": "rows",
				"tmp/idea": "idea",
				"src/cache/new.ts": "new",
				"dist/a.js": "built",
				"node_modules/x/i.js": "installed",
			},
		});
		await it.script("true");
		const kept = readdirSync(it.store.pathOf("objects"));
		expect(kept.sort()).toEqual(["edited", "rows", "idea", "new"].map(idOfText).sort());

		const { record } = await it.script("rm -r build dist node_modules; mkdir __pycache__; touch __pycache__/x");
		expect(namesOf(record, it)).toEqual(["build", "build/make.sh"]);
		expect(record.leftOut.sort()).toEqual([it.path("dist"), it.path("node_modules")]);
	});

	it("gives back the working bytes where git's differ, and runs no filter, hook or monitor", async () => {
		const it = setUpUndo({ committed: { ".gitattributes": "*.rot filter=rot\n*.bat eol=crlf\n", "quiet.txt": "aaa" } });
		const trace = it.path("~/ran");
		it.git("config", "filter.rot.clean", `touch ${trace}; tr a-z n-za-m`);
		it.git("config", "filter.rot.smudge", `touch ${trace}; tr a-z n-za-m`);
		it.write({ "a.rot": "hello", "a.bat": "one\r\ntwo\r\n", "~/monitor": `#!/bin/sh\ntouch ${trace}\n` });
		it.shell(
			"touch -d '1 hour ago' a.rot a.bat; git add .; git commit -m More; git update-index --assume-unchanged quiet.txt",
		);
		it.shell(
			"printf bbb > quiet.txt; chmod 600 README.md; chmod +x ~/monitor; cp ~/monitor .git/hooks/post-index-change",
		);
		it.git("config", "core.fsmonitor", it.path("~/monitor"));
		rmSync(trace);
		const [before, git] = [it.tree(), treeOf(it.path(".git"))];

		await it.script("rm a.rot a.bat quiet.txt README.md");
		await it.undo();
		expect(it.tree()).toEqual(before);
		expect(treeOf(it.path(".git"))).toEqual(git);
		expect(existsSync(trace)).toBe(false);
	});

	it("includes committed files when the call deletes the repository, which itself is not kept", async () => {
		const it = setUpUndo({ committed: many("lib", 60) });
		await it.script("true");
		const before = it.tree();
		const { outlook } = await it.run("rm -rf .git lib");
		expect(outlook.gaps).toEqual([{ path: it.path(".git"), why: expect.stringContaining("git's own") }]);
		expect(whysOf(await it.undo())).toEqual([expect.stringContaining("git's own")]);
		expect(it.tree()).toEqual(before);
	});

	it("relies on git for a search that deletes by name, but not for one that deletes all", async () => {
		const it = setUpUndo({ files: { "src/a.pyc": "a" } });
		const before = it.tree();
		expect((await it.run("find . -name '*.pyc' -delete")).outlook.gaps).toEqual([]);
		expect(it.store.has(idOfText("# app\n"))).toBe(false);
		expect((await it.run("find . -type f -delete")).outlook.gaps).toMatchObject([{ path: it.path(".git") }]);
		await it.undo();
		expect(it.tree()).toEqual(before);
	});

	it("is not read again, by this pi or the next", async () => {
		const it = setUpUndo({ files: many("data", 200) });
		await sleep(30);
		await it.script("true");
		for (const { store, script } of [it, recorderIn(it.places)]) {
			const put = vi.spyOn(store, "put");
			await script(`echo ${Math.random()} > data/7.txt`);
			const copied = put.mock.calls.map(([content]) => content.toString()).filter((text) => text.startsWith("data "));
			expect(copied).toEqual([]);
			expect(put).toHaveBeenCalled();
		}
	});

	it("covers a folder that is no repository, but never a whole home", async () => {
		const it = setUpUndo({ files: { "~/plain/notes/a.txt": "a", "~/plain/build/b.txt": "b" } });
		const placesAt = (cwd) => findPlaces({ cwd, agentDir: it.agentDir, home: it.home, env: it.env });
		const plain = recorderIn(placesAt(it.path("~/plain")));
		const before = treeOf(it.path("~/plain"));
		await plain.script("rm -r notes build; echo > new");
		await plain.undo();
		expect(treeOf(it.path("~/plain"))).toEqual(before);

		const atHome = recorderIn(placesAt(it.home), {}, "home");
		expect((await atHome.script("true")).outlook.gaps).toEqual([
			{ path: it.home, why: expect.stringContaining("home") },
		]);
		await atHome.run("rm plain/notes/a.txt");
		await atHome.undo();
		expect(it.text("~/plain/notes/a.txt")).toBe("a");
	});

	it("is private, and counts as a secret", async () => {
		const it = setUpUndo({ files: { ".env": "KEY=1" } });
		chmodSync(it.path(".env"), 0o666);
		await it.run("rm .env");
		const top = join(it.places.stateDir, "undo");
		const paths = [top, ...readdirSync(top, { recursive: true }).map((name) => join(top, String(name)))];
		expect(paths.filter((path) => statSync(path).mode & 0o077 || !isSecretPath(path, it.places))).toEqual([]);
		expect(holdsSecretPlace(it.places.stateDir, it.places)).toBe(true);
	});
});

describe("what can't be kept", () => {
	it("is said beforehand, with nothing copied, and in the record if it changed", async () => {
		const it = setUpUndo(
			{ committed: { "video.mp4": "v".repeat(3000) }, files: { "big.db": "x".repeat(3000), "small.txt": "s" } },
			{ maxFileMiB: 0.001 },
		);
		const gaps = [{ path: it.path("big.db"), why: "it is over 0.001 MiB" }];
		for (const command of ["rm big.db small.txt video.mp4", "./script"]) {
			expect((await it.recorder.forecast(it.callOf(command), { looksAgain: true })).gaps).toEqual(gaps);
		}
		expect(it.store.namesIn("objects")).toEqual([]);

		expect((await it.script("echo > other")).record.gaps).toEqual([]);
		expect((await it.script("rm big.db small.txt video.mp4")).record.gaps).toEqual(gaps);
		expect(whysOf(await it.undo())).toEqual(["it was not kept: it is over 0.001 MiB"]);
		expect([it.text("small.txt"), it.text("video.mp4").length]).toEqual(["s", 3000]);
	});

	it("includes a name that is not UTF-8", async () => {
		const it = setUpUndo();
		writeFileSync(Buffer.concat([Buffer.from(it.path("src/")), Buffer.from([0xff])]), "x");
		expect((await it.script("true")).outlook.gaps).toMatchObject([{ why: "its name is not UTF-8" }]);
	});

	it("never makes undo remove files that only came into view", async () => {
		const it = setUpUndo({ committed: { ".gitignore": "out/\n" }, files: { "out/report.pdf": "mine" } });
		await it.script("rm .gitignore");
		await it.script("true");
		await it.undo();
		expect([it.text(".gitignore"), it.text("out/report.pdf")]).toEqual(["out/\n", "mine"]);
	});
});

describe("a record", () => {
	it("leaves out what the user changed between calls", async () => {
		const it = setUpUndo();
		await it.script("echo 1 > a");
		it.write({ mine: "mine", "README.md": "mine" });
		expect(namesOf((await it.script("echo 2 > b")).record, it)).toEqual(["b"]);
	});

	it("goes to the call of a batch that names the file, and the batch is undone whole", async () => {
		const it = setUpUndo({ files: { shared: "0" } });
		const before = it.tree();
		const calls = ["./one", "echo a > new/a", "./two"].map(it.callOf);
		for (const call of calls) await it.recorder.begin(call);
		it.shell("mkdir new; echo a > new/a; echo 1 > shared; echo > one");
		const records = [await it.recorder.finish(calls[0].id), await it.recorder.finish(calls[1].id)];
		it.shell("echo 2 > shared");
		records.push(await it.recorder.finish(calls[2].id));

		expect(records.map((record) => namesOf(record, it))).toEqual([["one", "shared"], ["new", "new/a"], ["shared"]]);
		expect((await it.undo()).leftAlone).toEqual([]);
		expect(it.tree()).toEqual(before);
	});

	it("is not made for a call that never ran, unless a sibling left a change to it", async () => {
		const it = setUpUndo();
		const [ran, skipped, blocked] = ["./script", "echo > a", "echo > b"].map(it.callOf);
		for (const call of [ran, skipped, blocked]) await it.recorder.begin(call);
		it.write({ a: "by the script" });
		await it.recorder.finish(ran.id);
		it.write({ b: "by the user" });
		await it.recorder.closeAll();
		expect(it.recorder.history.read().calls.map((call) => namesOf(call, it))).toEqual([["a"]]);
		expect(it.store.namesIn("running")).toEqual([]);
	});

	it("has the commands that put moved refs back", async () => {
		const it = setUpUndo();
		it.shell(
			'git branch "it\'s"; git branch moved; git tag v1; echo x > README.md; git stash; git commit --allow-empty -m Two',
		);
		const refs = () => it.shell("git for-each-ref; git symbolic-ref HEAD; git stash list; git status -s").toString();
		const before = refs();
		await it.script(
			'git branch -D "it\'s"; git branch -f moved; git tag -d v1; git stash drop; echo y > README.md; git commit -am Three',
		);
		await it.script("git checkout --detach HEAD~1");
		await it.undo();
		for (const { refs } of it.recorder.history.read().calls.reverse())
			for (const { command } of refs) it.shell(command);
		expect(refs()).toBe(before);
	});

	it("gives diffs, and the uncommitted work that was lost", async () => {
		const it = setUpUndo({ files: { "notes.txt": "n\n", "draft.txt": "d\n", "old.txt": "o\n" } });
		const { record } = await it.script(
			"rm notes.txt src/index.ts; : > draft.txt; mv old.txt new.txt; chmod 755 README.md; printf '\\0' > bin; ln -s x link",
		);
		expect(lostWork(record, it.places)).toEqual([it.path("draft.txt"), it.path("notes.txt")]);
		expect(
			Object.fromEntries(
				diffsOf(record.files, it.store).map(({ path, diff }) => [path.slice(it.cwd.length + 1), diff]),
			),
		).toMatchObject({
			"README.md": "[mode 644 became 755]",
			bin: "[0 bytes became 1; not shown: it is not text]",
			link: "[now a link to x]",
			"src/index.ts": expect.stringMatching(/^@@ .* @@\n-export \{\};$/),
		});
	});

	it("brings back what was set aside", async () => {
		const it = setUpUndo({ files: { ".vscode/tasks.json": "{}", "big.bin": "x".repeat(3000) } }, { maxFileMiB: 0.001 });
		const before = it.tree();
		const record = await it.recorder.setAside([it.path(".vscode"), it.path("big.bin")], "set aside");
		expect([existsSync(it.path(".vscode")), existsSync(it.path("big.bin"))]).toEqual([false, true]);
		expect(record.gaps).toMatchObject([{ path: it.path("big.bin") }]);
		await it.undo([record.number]);
		expect(it.tree()).toEqual(before);
	});
});
