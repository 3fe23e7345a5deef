import { describe, expect, it } from "vitest";
import { makeJudge, write } from "../../support/judge.ts";

const { workspace, judge, verdict } = makeJudge({
	committed: { ".gitignore": ".claude/worktrees/\n", "package.json": "{}", ".npmrc": "a=1\n" },
});
const { git, path } = workspace;
const TREE = ".claude/worktrees/fix";
git("worktree", "add", TREE);
git("clone", ".", path("~/core"));
for (const folder of ["libs/core", ".claude/skills/core"]) {
	git("-c", "protocol.file.allow=always", "submodule", "add", path("~/core"), folder);
}
git("commit", "-m", "Add submodules");
git("clone", ".", "vendor/clone");
workspace.write({ "vendor/pointer/.git": `gitdir: ${path("~/core/.git")}\n`, ".claude/worktrees/plain/a.ts": "" });

describe.each([TREE, "libs/core"])("in %s", (top) => {
	it.each([
		write(`${top}/src/index.ts`),
		write(`${top}/src/new.ts`),
		`git -C ${top} status && git -C ${top}/src diff`,
		`cd ${top} && git add -A && git commit -m x`,
	])("allows %j", (call) => expect(verdict(call)).toBe("allow"));

	it.each([
		[write(`${top}/package.json`), "protected-path"],
		[write(`${top}/.git`), "protected-path"],
		[write(`${top}/.claude/commands/a.md`), "protected-path"],
		[write(`${top}/.pi/auto-mode.json`), "self-modification"],
		[`git -C ${top} log -p`, "secret"],
	])("stops %j as %s", (call, rule) => expect(judge(call).rule).toBe(rule));

	it("sees its own uncommitted work and secrets", () => {
		workspace.write({ [`${top}/README.md`]: "changed\n", [`${top}/draft.md`]: "new\n", [`${top}/a.pem`]: "x" });
		expect(judge(write(`${top}/README.md`)).rule).toBe("overwrites-work");
		expect(judge(write(`${top}/draft.md`)).rule).toBe("not-undoable");
		expect(judge(`git -C ${top} add -A`).rule).toBe("secret");
		expect(verdict(`git -C ${top} diff`)).toBe("allow");
		workspace.write({ [`${top}/.npmrc`]: "a=22\n" });
		expect(judge(`git -C ${top} diff`).rule).toBe("secret");
	});
});

it("finds the hooks of a submodule, and those that a worktree shares", () => {
	workspace.write({ ".git/modules/libs/core/hooks/post-checkout": "exit 0\n" });
	expect([TREE, "libs/core"].map((top) => verdict(`git -C ${top} switch -c a`))).toEqual(["allow", "review"]);
	workspace.write({ ".git/hooks/post-checkout": "exit 0\n" });
	expect(verdict(`git -C ${TREE} switch -c a`)).toBe("review");
});

it.each([
	"git -C vendor/clone status",
	"git -C vendor/pointer status",
	write("vendor/clone/README.md"),
	write(".claude/skills/core/README.md"),
	write(".claude/worktrees/plain/b.ts"),
])("reviews %j, which is in no checkout of the project's own, or steers an agent", (call) =>
	expect(verdict(call)).toBe("review"),
);

it("heeds a submodule's config where git goes on into it", () => {
	const rules = () => ["git status", "git fetch", "git fetch --no-recurse-submodules"].map((one) => judge(one).rule);
	expect(rules()).toEqual(["read-only", "local-git", "local-git"]);
	git("-C", "libs/core", "config", "core.sshCommand", "./tunnel");
	expect(rules()).toEqual(["read-only", "git-program", "local-git"]);
	workspace.write({ "libs/core/tidy.sh": "cat\n" });
	git("-C", "libs/core", "config", "filter.tidy.clean", "sh tidy.sh");
	expect(judge("git status").rule).toBe("git-program");
});
