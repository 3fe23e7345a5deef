import { afterEach, beforeEach, expect, it } from "vitest";
import { findPlaces } from "../../src/workspace/places.ts";
import { TrackedFiles } from "../../src/workspace/tracked-files.ts";
import { makeWorkspace, type Workspace } from "../support/workspace.ts";

let workspace: Workspace;
beforeEach(() => {
	workspace = makeWorkspace({ committed: { "né w\n.txt": "" }, files: { "draft.md": "" } });
});
afterEach(() => workspace.remove());

it("knows what git tracks, whatever the name", () => {
	const tracked = new TrackedFiles(workspace.places);
	const names = ["README.md", "né w\n.txt", "draft.md", "src"];
	expect(names.map((name) => tracked.has(workspace.path(name)))).toEqual([true, true, false, false]);
});

it("keeps its list until the index changes", () => {
	const tracked = new TrackedFiles(workspace.places);
	expect(tracked.all()).toBe(tracked.all());
	workspace.git("add", "draft.md");
	expect(tracked.has(workspace.path("draft.md"))).toBe(true);
});

it("follows the index of a linked worktree", () => {
	const { git, path, write, home, agentDir, env } = workspace;
	git("worktree", "add", path("~/tree"));
	const tracked = new TrackedFiles(findPlaces({ cwd: path("~/tree"), home, agentDir, env }));
	write({ "~/tree/new.md": "" });
	expect(tracked.has(path("~/tree/new.md"))).toBe(false);
	git("-C", path("~/tree"), "add", "new.md");
	expect(tracked.has(path("~/tree/new.md"))).toBe(true);
});

it("knows nothing outside a repository, or when the index is broken", () => {
	expect(new TrackedFiles({ ...workspace.places, inRepository: false }).all()).toBeUndefined();
	workspace.write({ ".git/index": "broken" });
	expect(new TrackedFiles(workspace.places).all()).toBeUndefined();
});
