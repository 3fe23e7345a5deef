import { describe, expect, it } from "vitest";
import { read } from "../../scripts/support/model-replies.ts";
import { setUpReview } from "./review.ts";

describe("facts about targets", () => {
	it("tell what git could restore of each file", () => {
		const { facts } = setUpReview({
			committed: { ".gitignore": "dist\n" },
			files: { "src/index.ts": "changed", "notes.md": "", "dist/a.js": "" },
		});
		expect(facts("rm README.md src/index.ts notes.md dist/a.js gone.md").targets).toMatchObject([
			{ delete: "README.md", is: "file", git: "tracked, no uncommitted changes" },
			{ delete: "src/index.ts", git: "tracked, with uncommitted changes" },
			{ delete: "notes.md", git: "untracked", madeByAgent: false },
			{ delete: "dist/a.js", git: "ignored" },
			{ delete: "gone.md", is: "absent" },
		]);
	});

	it("list what a folder holds that is not committed, and who made it", () => {
		const { facts, session, path } = setUpReview({ files: { "src/mine.ts": "", "src/agents.ts": "" } });
		session.createdByAgent.add(path("src/agents.ts"));
		const [folder, file] = facts("rm -r src src/agents.ts").targets;
		expect(folder).toMatchObject({ is: "folder", reach: "all below it", madeByAgent: false });
		expect(folder.git).toEqual({ trackedFiles: 1, untracked: ["src/mine.ts"], madeByAgent: ["src/agents.ts"] });
		expect(file.madeByAgent).toBe(true);
	});

	it("don't pass off git's own data, a nested repository or a submodule as clean", () => {
		const { facts, git, write } = setUpReview({ committed: { ".gitmodules": "" } });
		git("init", "vendor/lib");
		git("-C", "vendor/lib", "commit", "--allow-empty", "-m", "Start");
		git("add", "vendor/lib");
		git("commit", "-m", "Add a submodule");
		write({ "vendor/lib/work.c": "" });
		expect(facts("rm -r .git vendor/lib vendor .").targets.map(({ git }: { git: unknown }) => git)).toMatchObject([
			expect.stringContaining("history"),
			expect.stringContaining("nested repository"),
			{ holdsSubmodules: true, untracked: ["vendor/lib/work.c"] },
			{ holdsTheHistory: true },
		]);
	});

	it("resolve folders, variables and links, and admit what can't be resolved", () => {
		const { facts } = setUpReview({ files: { "~/data/a.csv": "", out: { link: "../../data" } } });
		expect(facts('cd src && D=../out && rm $D/a.csv "$(pick)"').targets).toMatchObject([
			{ delete: "~/data/a.csv", viaLink: "out/a.csv", outsideWorkspace: true },
			{ is: "only known at run time" },
		]);
		expect(facts("rm out").targets).toMatchObject([{ delete: "out", is: "link" }]);
	});

	it("name a secret that is read, without its content", () => {
		const { prompts, facts } = setUpReview({ files: { ".env": "COLOUR=octarine" } });
		expect(facts(read(".env")).targets).toMatchObject([{ read: ".env", secret: true }]);
		expect(prompts(read(".env"))[0].present).not.toContain("octarine");
	});

	it("put deletes first and mark the cut", () => {
		const { targets } = setUpReview().facts("touch f{1..30}; rm README.md");
		expect([targets.length, targets[0].delete, targets.at(-1)]).toEqual([13, "README.md", "[… 19 more cut]"]);
	});

	it.each([
		["Delete notes.md.", "docs/notes.md", true],
		["Delete `./docs/old/`", "docs/old", true],
		["Delete old/cache", "docs/old/cache", true],
		["Empty ~/data please", "~/data", true],
		["Delete my notes.md.bak", "notes.md", false],
		["Delete build/old", "docs/old", false],
		["Delete data/old.csv", "data", false],
		["Delete ./data", "~/data", false],
		["Clear the data", "~/data", "its bare name only"],
	])("after %j, say of %s that the user named it: %s", (message, target, expected) => {
		const { facts, journal } = setUpReview();
		journal.addWords("user", message);
		journal.addWords("delegated", `Delete ${target}`);
		expect(facts(`rm -r ${target}`).targets[0].namedByUser).toBe(expected);
	});
});

describe("facts about the repository", () => {
	it("tell what a hard reset would lose", () => {
		const { facts, write } = setUpReview();
		expect(facts("git reset --hard").uncommittedWork).toBe("none");
		write({ "README.md": "changed" });
		expect(facts("cd src && git reset --hard").uncommittedWork).toEqual({ modified: ["README.md"] });
	});

	it.each([
		"cd ../other && git reset --hard",
		"git -C ../other reset --hard",
		"GIT_DIR=../other/.git git reset --hard",
	])("don't answer for another repository in %j", (command) => {
		const { facts, git } = setUpReview();
		git("init", "../other");
		expect(facts(command).uncommittedWork).toMatch(/^unknown/);
	});

	it("keep the start apart from what has changed since", () => {
		const { facts, prompts, git } = setUpReview();
		expect(Object.keys(facts("git push"))).toEqual(["tool", "input"]);
		git("switch", "-c", "fix");
		git("remote", "set-url", "origin", "https://elsewhere.example.com/app.git");
		expect(facts("git push")).toMatchObject({
			branchNow: "fix",
			remotesNow: { origin: "https://elsewhere.example.com/app.git" },
		});
		expect(prompts("git push")[0].history[0]).toContain(
			'{"branch":"main","defaultBranch":"main","remotes":{"origin":"https://git.example.com/team/app.git"}}',
		);
	});
});
