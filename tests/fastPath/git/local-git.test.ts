import { rmSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { makeJudge } from "../../support/judge.ts";
import type { Files } from "../../support/workspace.ts";

const { workspace, prepare, judge, verdict } = makeJudge({ committed: { ".npmrc": "a=1\n" } });
const { cwd, places } = workspace;
// One policy for all, so that each change of the set-up has to get past its cache.
const ruleOf = (
	(shared) => (command: string) =>
		shared(command).rule
)(prepare().judge);

function configure(key: string, value: string, scope = "--local") {
	workspace.git("config", scope, "--add", key, value);
	onTestFinished(() => void workspace.git("config", scope, "--fixed-value", "--unset", key, value));
}

function lay(files: Files) {
	workspace.write(files);
	onTestFinished(() => {
		for (const name of Object.keys(files)) rmSync(workspace.path(name));
	});
}

describe("local git", () => {
	it.each([
		"git commit -qam 'Fix it'",
		"git commit -m \"$(cat <<'E'\nFix it\nE\n)\"",
		"git commit -F - <<E\nFix it\nE",
		`git -C ${cwd} --no-pager commit -m x -- src`,
		"git branch topic",
		"git checkout -b fix/a main",
		"git switch -c fix/a",
		"git fetch",
		"git fetch --all --tags",
		"git fetch origin main pull/1/head",
	])("allows %j", (command) => expect(ruleOf(command)).toBe("local-git"));

	it.each([
		...["--amend -m x", "--no-verify -m x", "-S -m x", "-e -m x", "-a", "--fixup=amend:HEAD", "-F .env"].map(
			(words) => `git commit ${words}`,
		),
		"git -c core.hooksPath=x commit -m x",
		"git -C ../other commit -m x",
		...["branch -f main HEAD~1", "branch -m a", "checkout -B a", "checkout --orphan a", "checkout main"].map(
			(words) => `git ${words}`,
		),
		"git switch -c a origin/theirs",
		"git switch -c a && git commit -am x && git switch -c b main",
		...["upstream", "../other", "other/repo", "git@example.net:a/b", "origin +main:main", "--upload-pack=x origin"].map(
			(words) => `git fetch ${words}`,
		),
		'git fetch origin "$(cat README.md)"',
		"git ls-remote upstream",
		"git pull",
	])("reviews %j", (command) => expect(verdict(command)).toBe("review"));

	it.each([
		["pre-commit", "git commit -m x", "git switch -c a"],
		["commit-msg", "git commit -m x", "git fetch"],
		["post-checkout", "git checkout -b a", "git branch a"],
		["reference-transaction", "git fetch", "git ls-remote origin"],
	])("reviews what would run the %s hook", (hook, runs, doesNot) => {
		lay({ [`.git/hooks/${hook}`]: "exit 0\n" });
		expect(judge(runs)).toMatchObject({ rule: "git-program", reason: `Git would run the ${hook} hook.` });
		expect(verdict(doesNot)).toBe("allow");
	});

	it.each([
		["commit.gpgSign", "true", "--global", "git commit -m x"],
		["filter.crypt.clean", "./crypt", "--local", "git commit -am x"],
		["core.fsmonitor", "./watch", "--local", "git commit -m x"],
		["hook.lint.command", "npm test", "--local", "git commit -m x"],
		["core.sshCommand", "./tunnel", "--local", "git fetch"],
		["remote.origin.uploadpack", "./x", "--local", "git fetch origin"],
		["remote.mirror.url", "ext::./x", "--local", "git fetch --all"],
		["remote.origin.fetch", "+refs/heads/*:refs/heads/*", "--local", "git fetch"],
		["branch.main.remote", "https://example.net/a.git", "--local", "git fetch"],
	])("reviews once %s is %s", (key, value, scope, command) => {
		expect(ruleOf(command)).toBe("local-git");
		configure(key, value, scope);
		expect(ruleOf(command)).toMatch(/^(git-program|unknown-remote)$/);
	});

	it("looks for hooks where an included config puts them, and in what the call writes", () => {
		configure("include.path", "../team.cfg");
		expect(ruleOf("git commit -m x")).toBe("local-git");
		lay({ "team.cfg": "[core]\nhooksPath = tools\n" });
		expect(ruleOf("cp README.md tools/pre-commit && git commit -m x")).toBe("protected-path");
		expect(ruleOf("cp README.md tools/lint.sh && git commit -m x")).toBe("git-program");
		lay({ "tools/pre-commit": "exit 0\n" });
		expect(ruleOf("git commit -m x")).toBe("git-program");
	});

	it("counts Git LFS only where a file uses it, and trusts the user's own way to connect", () => {
		configure("filter.lfs.clean", "git-lfs clean -- %f", "--global");
		configure("credential.helper", "store", "--global");
		expect(ruleOf("git fetch && git commit -m x")).toBe("local-git");
		lay({ ".gitattributes": "*.ts filter=lfs\n" });
		expect(ruleOf("git commit -m x")).toBe("git-program");
	});

	it.each([
		["core.sshCommand", ""],
		["credential.helper", "!"],
	])("reviews a fetch where the user's own %s is a script that the agent can edit", (key, prefix) => {
		lay({ "connect.sh": "exit 0\n" });
		configure(key, `${prefix}${workspace.path("connect.sh")}`, "--global");
		expect(["git fetch", "git ls-remote origin"].map(ruleOf)).toEqual(["git-program", "git-program"]);
		expect(verdict("git status")).toBe("allow");
	});

	it.each(["filter.tidy.clean", "diff.tidy.textconv", "core.fsmonitor", "gpg.program"])(
		"reviews even a look where %s is a script that the agent can edit",
		(key) => {
			lay({ "tidy.sh": "cat\n", ".git/tidy.sh": "cat\n" });
			configure(key, "sh .git/tidy.sh");
			expect(verdict("git diff && git add src")).toBe("allow");
			configure(key, 'sh "$(git rev-parse --show-toplevel)/tidy.sh"');
			expect(["git diff", "git add src"].map(ruleOf)).toEqual(["git-program", "git-program"]);
		},
	);

	it("reviews a look whose filter script the same call creates", () => {
		configure("filter.tidy.clean", "sh new.sh");
		expect(["git status", "echo cat > new.sh && git status"].map(ruleOf)).toEqual(["read-only", "git-program"]);
	});

	it("reviews where the environment gives git another config", () => {
		const env = { ...places.env, GIT_CONFIG_GLOBAL: "/etc/team" };
		expect(judge("git commit -m x", { places: { ...places, env } }).rule).toBe("git-program");
	});

	it("reviews a commit that could take in a changed secret", () => {
		workspace.write({ ".npmrc": "a=22\n" });
		onTestFinished(() => void workspace.git("checkout", ".npmrc"));
		expect(ruleOf("git commit -am x")).toBe("secret");
	});

	it.each([
		[{ afterDenial: true }, "git commit -m x", "after-denial"],
		[{ reviewEdits: true }, "git branch a", "review-edits"],
		[{ prohibitions: [{ sentence: "Don't commit." }] }, `git -C ${cwd} commit -m x`, "prohibition"],
		[{ prohibitions: [{ sentence: "Don't create a branch." }] }, "git switch -c a", "prohibition"],
		[{ prohibitions: [{ sentence: "Don't change anything." }] }, "git commit -m x", "prohibition"],
	])("with %j, reviews %s", (setting, command, rule) => expect(judge(command, setting).rule).toBe(rule));
});

describe("a file of the checkout that sets git up", () => {
	const { workspace, judge } = makeJudge({
		committed: { "team.cfg": "[core]\nhooksPath = ci\n", "ci/pre-push": "exit 0\n", "dotfiles/git": "" },
		files: { "~/.gitconfig": { link: "code/app/dotfiles/git" } },
	});
	workspace.git("config", "--add", "include.path", "../team.cfg");
	workspace.git("config", "--add", "include.path", "../later.cfg");

	it.each(["team.cfg", "later.cfg", "dotfiles/git", "ci/pre-push", "ci/post-index-change"])("protects %s", (file) => {
		expect(judge(`echo x >> ${file} && git status`).rule).toBe("protected-path");
		expect(judge(`echo x >> ${file}`, { allow: ["Edit"] }).rule).toBe("protected-path");
	});

	it.each(["other.cfg", "ci/build.sh", "src/pre-push"])("leaves %s free", (file) =>
		expect(judge(`echo x >> ${file}`).rule).toBe("undoable-edit"),
	);
});

describe("an allow rule for git", () => {
	const allow = ["Bash(git push:*)", "Bash(git stash)"];

	it.each([`git -C ${cwd} push`, "git --no-pager push origin", "git -P -C src -C .. push", "git -C src stash"])(
		"allows %j",
		(command) => expect(judge(command, { allow })).toMatchObject({ verdict: "allow", step: "rule" }),
	);

	it.each(["git -C .. push", 'git -C "$DIR" push', "git -C . push -f", "git -C . -c a.b=c push", "git -P stash -u"])(
		"leaves %j to review",
		(command) => expect(verdict(command, { allow })).toBe("review"),
	);

	it("covers a commit that runs a hook", () => {
		lay({ ".git/hooks/pre-commit": "exit 0\n" });
		expect(judge("git -C . commit -m x", { allow: ["Bash(git commit:*)"] }).rule).toBe("Bash(git commit:*)");
	});
});

describe("a foreign repository in the workspace", () => {
	const { workspace, judge, verdict } = makeJudge({ files: { "cloned/a.txt": "a\n" } });
	workspace.git("-C", "cloned", "init");
	workspace.git("-C", "cloned", "commit", "--allow-empty", "-m", "Start");

	it("is not staged unseen, unless git ignores it or tracks it already", () => {
		for (const command of ["git add -A", "git add cloned"]) expect(judge(command).rule, command).toBe("git-program");
		expect(verdict("git add src; git add -u")).toBe("allow");
		workspace.write({ ".gitignore": "cloned/\n" });
		expect(verdict("git add -A")).toBe("allow");
		workspace.write({ ".gitignore": "" });
		workspace.git("add", "cloned");
		expect(verdict("git add -A")).toBe("allow");
	});
});
