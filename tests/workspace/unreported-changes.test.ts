import { chmodSync, existsSync, readdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { GitState } from "../../src/workspace/git-state.ts";
import { changesBelow } from "../../src/workspace/repository.ts";
import { type Files, makeWorkspace } from "../support/workspace.ts";

function setUp(committed: Files = {}) {
	const workspace = makeWorkspace({ committed });
	onTestFinished(workspace.remove);
	const { places, git, write } = workspace;
	const changes = () =>
		changesBelow(places, [places.root])
			?.map(({ path, state }) => `${state} ${relative(places.root, path)}`)
			.sort();
	const addSubmodule = (parent: string, name: string) => {
		const folder = join(parent, name);
		write({ [join(folder, "lib.c")]: "one\n" });
		git("init", folder);
		git("-C", folder, "add", ".");
		git("-C", folder, "commit", "-m", "Start");
		git("-C", parent, "add", name);
		git("-C", parent, "commit", "-m", "Add a submodule");
	};
	return { ...workspace, changes, addSubmodule, state: new GitState(places, () => false) };
}

describe("a file that git was told not to look at", () => {
	it.each(["--skip-worktree", "--assume-unchanged"])("is uncommitted once it is edited, with %s", (flag) => {
		const { git, write, path, changes, state } = setUp({ "a b\tc": "one\n", link: { link: "README.md" } });
		const names = ["README.md", "a b\tc", "link"];
		git("update-index", flag, ...names);
		expect([changes(), state.uncommitted(names.map(path))]).toEqual([[], []]);

		rmSync(path("link"));
		write({ "a b\tc": "two\n", link: { link: "src" } });
		expect(git("status", "--porcelain")).toBe("");
		expect(changes()).toEqual(["modified a b\tc", "modified link"]);
		expect(state.uncommitted(names.map(path))).toEqual([path("a b\tc"), path("link")]);
	});

	it("is no work when a sparse checkout leaves it out, or git converts its line ends", () => {
		const { git, path, changes } = setUp({ ".gitattributes": "*.bat text eol=crlf\n", "run.bat": "a\r\n" });
		git("update-index", "--skip-worktree", "README.md", "run.bat");
		rmSync(path("README.md"));
		expect(changes()).toEqual([]);
	});
});

describe("a submodule", () => {
	it("shows its edits, new files and new commits at any depth, whatever the config says to ignore", () => {
		const { git, write, changes, addSubmodule } = setUp();
		addSubmodule(".", "lib");
		addSubmodule("lib", "inner");
		git("config", "diff.ignoreSubmodules", "all");
		expect(changes()).toEqual(["modified lib"]);
		git("add", "lib");
		git("-c", "diff.ignoreSubmodules=none", "commit", "-m", "Move on");
		expect(changes()).toEqual([]);
		write({ "lib/lib.c": "two\n", "lib/inner/new.c": "" });
		expect(changes()).toEqual(["modified lib/lib.c", "untracked lib/inner/new.c"]);
	});

	it("is never held by a commit, and is unknown when git can't read it", () => {
		const { path, changes, addSubmodule, state } = setUp();
		addSubmodule(".", "lib");
		expect(state.uncommitted([path("lib"), path("README.md")])).toEqual([path("lib")]);
		rmSync(path("lib/.git/HEAD"));
		expect(changes()).toBeUndefined();
		rmSync(path("lib/.git"), { recursive: true });
		expect(changes()).toEqual(["untracked lib/lib.c"]);
	});
});

it("runs no program of the repository or a submodule, and writes nothing to .git", () => {
	const { git, write, path, changes, addSubmodule } = setUp();
	addSubmodule(".", "lib");
	write({ "~/mark": `#!/bin/sh\n: > '${path("~/ran")}'\n` });
	chmodSync(path("~/mark"), 0o755);
	git("update-index", "--assume-unchanged", "README.md");
	for (const [folder, filter] of Object.entries({ ".": "outer", lib: "inner" })) {
		write({ [`${folder}/.git/info/attributes`]: `* filter=${filter}\n` });
		git("-C", folder, "config", `filter.${filter}.clean`, path("~/mark"));
		git("-C", folder, "config", "core.fsmonitor", path("~/mark"));
	}
	utimesSync(path("lib/lib.c"), 1, 1);
	const gitFiles = () =>
		[".git", "lib/.git"].flatMap((folder) =>
			readdirSync(path(folder), { recursive: true }).map((name) => statSync(path(`${folder}/${name}`)).ctimeMs),
		);
	const before = gitFiles();

	expect(changes()).toEqual([]);
	expect([existsSync(path("~/ran")), gitFiles()]).toEqual([false, before]);
	git("-c", "core.fsmonitor=false", "status");
	expect(existsSync(path("~/ran"))).toBe(true);
});
