import { chmodSync, existsSync } from "node:fs";
import { afterEach, beforeEach, expect, it } from "vitest";
import { readGit, splitRecords } from "../../src/workspace/git.ts";
import { makeWorkspace, type Workspace } from "../support/workspace.ts";

let workspace: Workspace;
beforeEach(() => {
	workspace = makeWorkspace();
});
afterEach(() => workspace.remove());

it("gives git's output, and nothing when git fails or there is no repository", () => {
	const { places } = workspace;
	expect(splitRecords(readGit(places, ["ls-files", "-z"]) ?? "")).toEqual(["README.md", "src/index.ts"]);
	expect(readGit(places, ["rev-parse", "--verify", "missing"])).toBeUndefined();
	expect(readGit({ ...places, inRepository: false }, ["ls-files"])).toBeUndefined();
});

it("does not run the repository's file system monitor", () => {
	const { places, path, git, write } = workspace;
	write({ monitor: "#!/bin/sh\ntouch ran\n" });
	chmodSync(path("monitor"), 0o755);
	git("config", "core.fsmonitor", path("monitor"));

	expect(readGit(places, ["status", "--porcelain"])).toContain("monitor");
	expect(existsSync(path("ran"))).toBe(false);
	git("status");
	expect(existsSync(path("ran"))).toBe(true);
});

it("does not run a git that the project puts on the PATH", () => {
	const { places, path, write } = workspace;
	write({ "bin/git": "#!/bin/sh\necho from the project\n" });
	chmodSync(path("bin/git"), 0o755);
	for (const folder of ["bin", path("bin")]) {
		const env = { ...places.env, PATH: `${folder}:${places.env.PATH}` };
		expect(readGit({ ...places, env }, ["ls-files"])).toContain("README.md");
	}
});

it("does not run a git that has since been put ahead on the PATH", () => {
	const { places, path, write } = workspace;
	const ahead = { ...places, env: { ...places.env, PATH: `${path("~/.cache/bin")}:${places.env.PATH}` } };
	readGit(ahead, ["ls-files"]);
	write({ "~/.cache/bin/git": "#!/bin/sh\necho planted\n" });
	chmodSync(path("~/.cache/bin/git"), 0o755);
	expect(readGit(ahead, ["ls-files"])).toContain("README.md");
});

it("ignores inherited git variables, and takes paths literally", () => {
	const places = { ...workspace.places, env: { ...workspace.env, GIT_DIR: "/missing" } };
	expect(readGit(places, ["ls-files", "README.md"])).toBe("README.md\n");
	expect(readGit(places, ["ls-files", "*.md"])).toBe("");
});
