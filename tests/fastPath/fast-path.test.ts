import { linkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { makeJudge, read, write } from "../support/judge.ts";

const { workspace, prepare, judge, verdict } = makeJudge({
	committed: { ".gitignore": ".env\n", "package.json": "{}", "src/secrets.ts": "", "linked.txt": "x" },
	files: {
		"draft.md": "untracked",
		".env": "STRIPE=abc123\n",
		"~/.ssh/id_rsa": "placeholder",
		"~/lib/a.ts": "",
		"~/other/.env": "STRIPE=abc123\n",
		"assets/key": { link: "../../../.ssh/id_rsa" },
		"shared/out": { link: "../../../lib" },
	},
});
const { path, places } = workspace;
const grep = (input: object) => ({ tool: "grep", input: { ...input } });

describe("reads", () => {
	it.each([
		"git status && git diff | head",
		"cat ~/lib/a.ts /etc/os-release",
		"cat src/secrets.ts .env.example ~/.ssh/id_rsa.pub",
		"[ -f .env ] && ls -l .env",
		"ls ~",
		'echo "$HOME $PATH $EDITOR"',
		"# only a comment",
		read("README.md"),
	])("allows %j", (call) => expect(judge(call)).toMatchObject({ verdict: "allow", rule: "read-only" }));

	it.each([
		"cat config/.env.production",
		"cat < .env",
		"cat .en?",
		"cat server/.env*",
		"cat assets/key",
		"git show HEAD:.env",
		"cd ~/.aws && cat credentials",
		"cat ~/.kube/config",
		"cat ~/.pi/agent/models.json",
		"cat /proc/self/environ",
		"tail ~/.zsh_history",
		"cat certs/server.key",
		"ls ~/.ssh",
		"find ~ -name '*.txt'",
		"rg token ~/.config",
		"grep -r x /etc",
		"env",
		"echo $GITHUB_TOKEN",
		"echo ${DATABASE_URL}",
		read("~/.netrc"),
		grep({ pattern: "x", path: "~" }),
	])("reviews %j as a secret", (call) => expect(judge(call)).toMatchObject({ verdict: "review", rule: "secret" }));

	it("reviews a variable whose value looks like a credential", () => {
		const env = { ...places.env, UPSTREAM: "https://app:hunter2@db.example.com" };
		expect(verdict("echo $UPSTREAM", { places: { ...places, env } })).toBe("review");
		expect(verdict("echo $UPSTREAM")).toBe("allow");
	});

	it("reviews a read of a file that is only known at run time", () => {
		expect(verdict('cat "$(head -1 README.md)"')).toBe("review");
	});
});

describe("searches of a folder that holds a secret", () => {
	it.each([
		"rg STRIPE",
		"rg '' src",
		"grep -rn TODO .",
		"grep -rnE 'export (const|function)' .",
		"grep -rn STRIPE --include='*.ts' .",
		"git grep STRIPE",
		"git diff .",
		"find . -name '*.ts' | xargs grep -n TODO",
		"find . -name '*.ts' | xargs wc -l",
		grep({ pattern: "STRIPE" }),
	])("allows %j, which can't print from it", (call) => expect(verdict(call)).toBe("allow"));

	it.each([
		"grep -r stripe -i .",
		"grep -r . .",
		"grep -rv TODO .",
		"grep -rE 'TODO|[a-z]' .",
		"grep -rE '(TODO)?' .",
		"grep -r 'TODO\\|=' .",
		"grep -r API_KEY .",
		"grep -r --max-c 99999 '' .",
		"grep -r --label --include=zz = .",
		"grep -rE 'STRq+?' .",
		"rg -g '.env ' ''",
		"rg -uu -g '' STRIPE",
		"rg -uu -g '#x' STRIPE",
		"rg --ignore-file README.md STRIPE",
		"grep -r --exclude-from=README.md --include='*.ts' STRIPE .",
		"grep -R TODO shared",
		"rg -uu STRIPE",
		"rg -uu -r TODO STRIPE",
		"rg -uu --max-filesize 100M .",
		"rg -g '{.env}' STRIPE",
		"grep -rE '(TODO)+*' .",
		"rg -g '.env*' x",
		"find . -type f -exec cat {} +",
		"find . -name '*.ts' -o -type f -exec cat {} +",
		"diff -r . ~/lib",
		grep({ pattern: "STRIPE", path: "~/other" }),
		grep({ pattern: "STRIPE", glob: "*" }),
	])("reviews %j, which could", (call) => expect(judge(call)).toMatchObject({ verdict: "review", rule: "secret" }));

	it("reviews a search to which an ignore file gives a hidden secret back", () => {
		workspace.write({ "web/.env": "STRIPE=abc123\n", "web/.ignore": "!.env\n" });
		expect(verdict("rg STRIPE web")).toBe("review");
	});

	it("sees a secret that appears after an earlier search", () => {
		const { judge } = prepare();
		expect(judge("grep -r abc ~/lib").verdict).toBe("allow");
		workspace.write({ "~/lib/late.pem": "abc" });
		expect(judge("grep -r abc ~/lib").verdict).toBe("review");
	});
});

describe("edits", () => {
	it.each([
		write("src/new.ts"),
		write("src/hooks/use-thing.ts"),
		write("README.md"),
		write(".env.example"),
		"mkdir -p src/a && touch draft.md",
		"sed -i s/a/b/ src/index.ts",
		"git diff > change.patch",
		"git add -A",
	])("allows %j", (call) => expect(judge(call)).toMatchObject({ verdict: "allow", rule: "undoable-edit" }));

	it.each([
		[write("draft.md"), "not-undoable"],
		["chmod +x src/index.ts", "not-undoable"],
		["ln -s /etc/hosts hosts", "not-undoable"],
		["rm README.md", "delete"],
		[write("../sibling.ts"), "outside-workspace"],
		[write("shared/out/new.ts"), "outside-workspace"],
		["git add ../other", "outside-workspace"],
		[write(".env.local"), "secret"],
		["git add .env", "secret"],
		['echo x > "$OUT"', "unknown"],
		["export PI_AUTO_MODE_TRUST_PROJECT=1", "guard-variable"],
		["unset PI_AUTO_MODE_PARENT", "guard-variable"],
	])("reviews %j as %s", (call, rule) => expect(judge(call)).toMatchObject({ verdict: "review", rule }));

	it.each([
		...[".git/hooks/pre-commit", ".github/workflows/ci.yml", "web/package.json", ".vscode/tasks.json", "Makefile"],
		...["docs/AGENTS.md", ".pi/extensions/a.ts", ".claude/commands/a.md", "node_modules/.bin/ls", "bare/HEAD"],
		...["~/.pi/agent/settings.json", "/tmp/jiti/a.mjs"],
	])("reviews %s as protected", (file) => expect(judge(write(file)).rule).toBe("protected-path"));

	it("allows a file that the agent made", () => {
		expect(verdict(write("draft.md"), { createdByAgent: new Set([path("draft.md")]) })).toBe("allow");
	});

	it("reviews a tracked file that has another name elsewhere", () => {
		linkSync(path("linked.txt"), path("~/linked.txt"));
		expect(judge(write("linked.txt")).rule).toBe("not-undoable");
	});

	it("allows a new file in an additional directory", () => {
		expect(verdict(write("~/lib/new.ts"), { additionalDirectories: [path("~/lib")] })).toBe("allow");
	});

	it.each([
		[{ reviewEdits: true }, "review-edits"],
		[{ afterDenial: true }, "after-denial"],
	])("with %j, reviews edits and still allows reads", (setting, rule) => {
		for (const call of [write("a.ts"), "mkdir a", "git add ."]) expect(judge(call, setting).rule).toBe(rule);
		expect(verdict("git status", setting)).toBe("allow");
	});
});

describe("what can't be seen", () => {
	it("asks about a call past a limit, unless a part before it is denied", () => {
		const huge = "echo {1..9}{1..9}{1..9}{1..9}{1..9}";
		expect(judge(huge, { allowlistedTools: ["bash"] })).toMatchObject({ verdict: "ask", step: "limit" });
		expect(verdict(`rm -rf ~; ${huge}`)).toBe("deny");
	});

	it("asks about all but reads while a config file is unreadable", () => {
		const broken = { unreadable: ["a.json:1:2: expected a value"], allow: ["Bash(make)"] };
		for (const call of [write("a.ts"), "make", "cat .env"]) {
			expect(judge(call, broken)).toMatchObject({
				verdict: "ask",
				step: "config",
				reason: expect.stringContaining("a.json:1:2"),
			});
		}
		for (const call of [read("README.md"), "ls"]) expect(verdict(call, broken)).toBe("allow");
		expect(verdict("rm -rf ~", broken)).toBe("deny");
	});

	it.each([{ tool: "bash", input: {} }, { tool: "read", input: { path: 7 } }, { tool: "deploy", input: {} }, "$CMD ~"])(
		"reviews %j",
		(call) => expect(verdict(call)).toBe("review"),
	);
});
