import { chmodSync, mkdirSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { changesBelow, repositoryNow } from "../../src/workspace/repository.ts";
import { TrackedFiles } from "../../src/workspace/tracked-files.ts";
import { makeWorkspace } from "../support/workspace.ts";

function setUp(...contents: Parameters<typeof makeWorkspace>) {
	const workspace = makeWorkspace(...contents);
	onTestFinished(workspace.remove);
	return workspace;
}

describe("repositoryNow", () => {
	it("prefers the remote's default branch to the usual names", () => {
		const { places, git } = setUp();
		git("switch", "-c", "fix/typo");
		expect(repositoryNow(places)).toMatchObject({ branch: "fix/typo", defaultBranch: "main" });
		git("update-ref", "refs/remotes/origin/release/2", "HEAD");
		git("symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/release/2");
		git("switch", "--detach");
		expect(repositoryNow(places)).toMatchObject({ branch: undefined, defaultBranch: "release/2" });
	});

	it("gives every address that a remote pushes to, without credentials", () => {
		const { places, git } = setUp();
		git("remote", "set-url", "--add", "--push", "origin", "https://0a1b2c3d@one.example.com/a.git");
		git("remote", "set-url", "--add", "--push", "origin", "git@two.example.com:a.git");
		expect(repositoryNow(places).remotes).toEqual({
			origin: "https://[masked]@one.example.com/a.git git@two.example.com:a.git",
		});
	});

	it("bounds the remotes, keeps origin, and marks the cuts", () => {
		const { places, git } = setUp();
		for (const name of "abcdefghijkl") git("remote", "add", name, `https://example.com/${"x".repeat(1000)}`);
		const { remotes } = repositoryNow(places);
		expect(remotes).toMatchObject({ origin: expect.any(String), a: expect.stringContaining("characters cut") });
		expect(Object.values(remotes).slice(10)).toEqual(["[3 more cut]"]);
	});
});

describe("the guard's git calls", () => {
	it("take paths literally", () => {
		const { places, path } = setUp({ files: { "*.md": "", "notes.md": "" } });
		expect(changesBelow(places, [path("*.md")])).toEqual([{ path: path("*.md"), state: "untracked" }]);
	});

	it("run none of the programs that plain git would", () => {
		const { places, git, write, path } = setUp({
			committed: { ".gitattributes": "README.md filter=a=b\n*.ts filter=long\n" },
		});
		const markers = path("~/markers");
		const program = (file: string, marker: string) => {
			write({ [file]: `#!/bin/sh\n: > '${markers}/${marker}'\n` });
			chmodSync(path(file), 0o755);
			return path(file);
		};
		git("config", "core.fsmonitor", program("~/fsmonitor", "fsmonitor"));
		git("config", "filter.a=b.clean", program("~/clean", "clean"));
		write({ ".git/more": `[filter "long"]\nprocess = ${program("~/process", "process")}\n` });
		git("config", "include.path", "more");
		program(".git/hooks/post-index-change", "hook");
		const markersLeftBy = (run: () => void) => {
			rmSync(markers, { recursive: true, force: true });
			mkdirSync(markers);
			// Only a file with a new time and the old size has to be compared.
			for (const file of ["README.md", "src/index.ts", ".gitattributes"]) utimesSync(path(file), 1, 1);
			run();
			return readdirSync(markers).sort();
		};

		const byGuard = markersLeftBy(() => {
			expect(repositoryNow(places).branch).toBe("main");
			expect(changesBelow(places, [places.root])).toEqual([]);
			expect(new TrackedFiles(places).has(path("README.md"))).toBe(true);
		});
		const byPlainGit = markersLeftBy(() => {
			git("-c", "filter.long.process=", "status");
			expect(() => git("-c", "filter.long.required=true", "hash-object", "src/index.ts")).toThrow();
		});
		expect(byGuard).toEqual([]);
		expect(byPlainGit).toEqual(["clean", "fsmonitor", "hook", "process"]);
	});
});
