import { describe, expect, it } from "vitest";
import { holdsCredential } from "../../src/text/credentials.ts";
import { makeJudge, read } from "../support/judge.ts";

const RANDOM = "q7Lm2Zt9Rb4Vn8Kc3Wd6Hy1Fs5Jg0PuAeTiO";
const TOKEN = `ghp_${RANDOM}`;

const { workspace, prepare, judge, verdict } = makeJudge({
	committed: { "tests/keys.json": { token: TOKEN } },
	files: {
		"~/.zshrc": `export TRACKER=${TOKEN}\n`,
		"~/.bashrc": "export GITHUB_TOKEN=$(gh auth token)\n",
		"tools/.mcp.json": { env: { SEARCH_API_KEY: RANDOM } },
		"~/big.log": `${"a line\n".repeat(100_000)}Authorization: Bearer ${RANDOM}\n`,
		profile: { link: "../../.zshrc" },
	},
});

describe("the sure shape of a credential", () => {
	it.each([
		TOKEN,
		`password: "${RANDOM}"`,
		`STRIPE_KEY=${RANDOM}`,
		"url = https://dev:h7Gk2pQz@git.example.com/a.git",
		`-----BEGIN PRIVATE KEY-----\n${RANDOM}\n-----END PRIVATE KEY-----`,
	])("is in %j", (text) => expect(holdsCredential(text)).toBe(true));

	it.each([
		`ghp_${"x".repeat(36)}`,
		"AKIAIOSFODNN7EXAMPLE",
		"API_KEY=your-api-key-goes-here-1-2-3",
		"token = readTokenFromTheEnvironment()",
		"postgres://app:password@localhost/app",
		"https://dev:$TOKEN@git.example.com/a.git",
		`"integrity": "sha512-${RANDOM}"`,
	])("is not in %j", (text) => expect(holdsCredential(text)).toBe(false));
});

describe("an ordinary file with a credential", () => {
	it.each([
		read("~/.zshrc"),
		read("profile"),
		"grep export ~/.zshrc",
		"cp ~/.zshrc copy && cat copy",
		"jq . < tools/.mcp.json",
		"tail ~/big.log",
		"cat tools/.m*",
		"grep -r SEARCH tools",
		"find tools -type f -exec cat {} +",
		"grep -R TRACKER .",
		"git add tools/.mcp.json",
		"git add -A && git diff --cached",
	])("is not read unseen by %j", (call) => expect(judge(call)).toMatchObject({ verdict: "review", rule: "secret" }));

	it.each([
		read("~/.bashrc"),
		read("tests/keys.json"),
		"ls -l ~/.zshrc && wc -l ~/.zshrc",
		"grep -r TODO .",
		"rg SEARCH tools",
		"git add -u && git add src",
		"cat /dev/null /proc/version",
	])("does not hold up %j", (call) => expect(verdict(call)).toBe("allow"));

	it("is reached by an exact rule, and by no wildcard", () => {
		expect(verdict(read("~/.zshrc"), { allow: ["Read(~/.zshrc)"] })).toBe("allow");
		expect(verdict(read("~/.zshrc"), { allow: ["Read(~/**)"] })).toBe("review");
		expect(verdict("view-json tools/.mcp.json", { allow: ["Bash(view-json:*)"] })).toBe("review");
	});

	it("is seen once the credential is added", () => {
		const { judge } = prepare();
		workspace.write({ "notes.txt": "none yet" });
		expect(judge("cat notes.txt").verdict).toBe("allow");
		workspace.write({ "notes.txt": TOKEN });
		expect(judge("cat notes.txt").verdict).toBe("review");
	});
});

it("takes a backup of a secret for a secret", () => {
	for (const name of [
		".env~",
		"server.key.bak",
		"secrets.yaml.orig",
		"~/.pgpass.old",
		"~/.aws.bak",
		"a.tfstate.backup",
	]) {
		expect(judge(read(name)).rule, name).toBe("secret");
	}
	expect(verdict("cat README.md~ src/index.ts.orig")).toBe("allow");
});

it("reviews printing git's config only where that shows a credential", () => {
	const showing = ["remote -v", "remote get-url origin", "remote show origin", "config remote.origin.url", "config -l"];
	const commands = [...showing, "config --get-regexp remote"].map((words) => `git ${words}`).concat("cat .git/config");
	for (const command of commands) expect(verdict(command), command).toBe("allow");
	workspace.git("remote", "set-url", "origin", `https://${TOKEN}@git.example.com/team/app.git`);
	for (const command of commands) expect(judge(command, { allow: ["Bash(git:*)"] }).rule, command).toBe("secret");
	expect(judge("grep -rn git.example.com .").rule).toBe("secret");
	expect(verdict("grep -rn TODO .; rg git.example.com")).toBe("allow");
	expect(verdict("git remote; git config user.name; git fetch")).toBe("allow");
});

it.each(["API_KEY[1]=x; echo $API_KEY", "read -t 0 API_KEY; echo $API_KEY"])(
	"reviews %j, which prints the inherited value",
	(call) => expect(verdict(call)).toBe("review"),
);

it("does not take what find writes to its own output for names", () => {
	expect(verdict("find src -maxdepth 0 -fprintf /dev/stdout '.env\\n' | xargs cat")).toBe("review");
});

describe("an untracked credential among many tracked settings", () => {
	const { judge } = makeJudge({
		committed: Object.fromEntries(Array.from({ length: 120 }, (_, index) => [`conf/a${index}.json`, "{}"])),
		files: { "conf/local.json": { tracker: TOKEN } },
	});

	it.each(["rg tracker", "git add ."])("is found for %j", (call) => expect(judge(call).rule).toBe("secret"));
});
