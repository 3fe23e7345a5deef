import { rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { makeJudge } from "../../support/judge.ts";

describe("in a repository that tracks a secret", () => {
	const { workspace, prepare, judge, verdict } = makeJudge({ committed: { "certs/server.pem": "KEY" } });

	it.each([
		"git show",
		"git log -p",
		"git diff main",
		"git log -p -- '*'",
		"git log -p --full-diff -- src",
		"cd src && git show",
		"git cat-file -p 0123abc",
		"git stash show -p",
		"git grep KEY",
		"cd src && git grep KEY :/",
		"cd src && git grep KEY -- '../*'",
		"git log -p src :/",
		"git diff main:certs dev:certs",
		"git diff src -- .",
		"cd src && git grep KEY HEAD:certs",
	])("%j could show it", (call) => expect(judge(call)).toMatchObject({ verdict: "review", rule: "secret" }));

	it.each(["git log", "git show --stat", "git show HEAD -- src", "git show HEAD:README.md", "git grep TODO"])(
		"%j can't",
		(call) => expect(verdict(call)).toBe("allow"),
	);

	it("shows and stages uncommitted changes until the secret is among them", () => {
		const { judge } = prepare();
		const verdicts = () =>
			["git diff", "git diff HEAD", "git status -v", "git add -u"].map((call) => judge(call).verdict);
		expect(verdicts()).toEqual(["allow", "allow", "allow", "allow"]);
		workspace.write({ "certs/server.pem": "NEW" });
		expect(verdicts()).toEqual(["review", "review", "review", "review"]);
		workspace.git("commit", "-am", "Renew");
		expect(verdicts()).toEqual(["allow", "allow", "allow", "allow"]);
	});
});

describe("where the folder of a tracked secret is gone from the disk", () => {
	const { workspace, judge } = makeJudge({ committed: { "certs/server.pem": "KEY" } });
	rmSync(workspace.path("certs"), { recursive: true });

	it.each(["git diff -- certs/", "git log -p -- .env"])("%j could show one", (call) =>
		expect(judge(call).rule).toBe("secret"),
	);
	it("a patch of another file that is gone can't", () => expect(judge("git log -p -- old.ts").verdict).toBe("allow"));
});

describe("while a secret is being taken out of git", () => {
	const { workspace, judge, verdict } = makeJudge({ committed: { ".env": "STRIPE=abc123\n" } });
	workspace.git("rm", "--cached", ".env");

	it.each(["git diff --cached", "git diff HEAD", "git status -v", "git show", "git commit -m x && git show"])(
		"%j could show it",
		(call) => expect(judge(call)).toMatchObject({ verdict: "review", rule: "secret" }),
	);

	it.each(["git status", "git diff --cached --stat", "git diff --cached src", "git grep STRIPE", "git commit -m x"])(
		"%j can't",
		(call) => expect(verdict(call)).toBe("allow"),
	);
});

describe("in a repository that ignores its secret", () => {
	const { workspace, verdict } = makeJudge({
		committed: { ".gitignore": ".env\n", "plan.txt": "plan" },
		files: { ".env": "STRIPE=abc123\n", "~/empty/a": "" },
	});

	it.each(["git show", "git log -p", "git add -A"])("allows %j", (call) => expect(verdict(call)).toBe("allow"));

	it.each([
		"git add -f .",
		"echo > .gitignore && git add -A",
		"echo '!.env' > .ignore; rg STRIPE",
		"git diff ~/empty .",
	])("reviews %j, which gets at it", (call) => expect(verdict(call, { allow: ["Bash(git:*)"] })).toBe("review"));

	it.each(["git add 'new.en\\v'", "git log -p -- '.en\\v'", "git diff a:src..b:src"])(
		"reviews %j, whose spelling hides a name",
		(call) => expect(verdict(call)).toBe("review"),
	);

	it("reviews a patch that could show a file that a rule denies", () => {
		expect(verdict("git show", { deny: ["Read(plan.txt)"] })).toBe("review");
	});

	it("reviews staging a folder that holds a new secret", () => {
		workspace.write({ "deploy/id_rsa": "placeholder" });
		expect(["git add .", "git add deploy", "git add src"].map((call) => verdict(call))).toEqual([
			"review",
			"review",
			"allow",
		]);
	});

	it("lets a wildcard delete a tracked file only while git holds its content", () => {
		const setting = { allow: ["Bash(rm:*)", "Bash(mv:*)"] };
		expect(verdict("rm plan.txt", setting)).toBe("allow");
		workspace.write({ "plan.txt": "a day's work" });
		expect(verdict("rm plan.txt", setting)).toBe("review");
		expect(verdict("mv plan.txt later.txt", setting)).toBe("allow");
	});
});

describe("above a submodule that tracks a secret", () => {
	const { workspace, judge, verdict } = makeJudge({ files: { "~/core/server.pem": "KEY" } });
	const { git, path } = workspace;
	for (const words of ["init", "add .", "commit -m Start"]) git("-C", path("~/core"), ...words.split(" "));
	git("-c", "protocol.file.allow=always", "submodule", "add", path("~/core"), "libs/core");

	it.each([
		["diff.submodule", "diff", "git diff HEAD"],
		["submodule.recurse", "true", "git grep KEY"],
	])("%s=%s lets %j show it", (key, value, call) => {
		expect(verdict(call)).toBe("allow");
		git("config", key, value);
		expect(judge(call)).toMatchObject({ verdict: "review", rule: "secret" });
		expect(verdict("git status && git diff -- src && git grep TODO")).toBe("allow");
	});
});
