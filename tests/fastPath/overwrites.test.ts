import { describe, expect, it } from "vitest";
import { makeJudge, write } from "../support/judge.ts";

const { workspace, judge, verdict } = makeJudge({
	committed: { "log.md": "one\n", "crlf.txt": "a\n", ".claude/tmp/.keep": "", "api/auto-mode.json": "{}" },
	files: { "log.md": "one\ntwo\n", "crlf.txt": "a\r\n" },
});
const { path } = workspace;

describe("a file with uncommitted work", () => {
	it.each([
		write("log.md"),
		"echo x > log.md",
		"echo x >| log.md",
		"ls &> log.md",
		"echo x | tee log.md",
		"cp README.md log.md",
		"git show HEAD:log.md > log.md",
		"truncate -s 0 log.md",
		"dd if=README.md of=log.md",
		"sort -o log.md README.md",
		"sed -i d log.md",
		"sed -i '2,$d' log.md",
		"sed -i '/one/,$d' log.md",
		"sed -i '/one/!d' log.md",
		"sed -i /one/q log.md",
		"sed -i '{d}' log.md",
		"sed -i 1~1d log.md",
		"sed -i -E 's/.+//' log.md",
		"sed -i -z 's/.*/x/' log.md",
		"sed -ni 1p log.md",
	])("is not replaced unseen by %j", (call) => {
		expect(judge(call)).toMatchObject({ verdict: "review", rule: "overwrites-work" });
		expect(verdict(call, { knownToAgent: new Set([path("log.md")]) })).toBe("allow");
	});

	it.each([
		{ tool: "edit", input: { path: "log.md", edits: [] } },
		"echo x >> log.md",
		"ls &>> log.md",
		"echo x | tee -a log.md",
		"sed -i 's/one/1/; /two/d' log.md",
		"sed -i 's/.*/> &/; /two/{d}' log.md",
		"touch log.md",
		"cp log.md README.md",
		write("crlf.txt"),
	])("lets %j through", (call) => expect(judge(call).rule).toBe("undoable-edit"));

	it("counts while it is only staged, and no longer once it is committed", () => {
		workspace.write({ "src/index.ts": "export const a = 1;\n" });
		workspace.git("add", "src");
		expect(judge(write("src/index.ts")).rule).toBe("overwrites-work");
		workspace.git("commit", "-m", "Add a");
		expect(judge(write("src/index.ts")).rule).toBe("undoable-edit");
		workspace.git("reset", "--soft", "HEAD~");
		expect(judge(write("src/index.ts")).rule).toBe("overwrites-work");
	});

	it("is out of a command wildcard's reach", () => {
		const allow = ["Bash(cp:*)", "Bash(mv:*)", "Bash(npm test:*)"];
		for (const command of ["cp README.md log.md", "mv README.md log.md", "npm test > log.md"]) {
			expect(verdict(command, { allow })).toBe("review");
		}
	});

	it.each([
		["mv log.md a && rm a", "review"],
		["git mv log.md a && echo x > a", "review"],
		["mkdir dist && mv log.md dist/ && rm -rf dist", "review"],
		["mv log.md a && echo x >> a && echo x > b", "allow"],
		["mv README.md a && rm a", "allow"],
	])("is followed through the move in %j", (command, expected) =>
		expect(verdict(command, { allow: ["Bash(mv:*)", "Bash(git mv:*)", "Bash(rm:*)"] })).toBe(expected),
	);
});

describe("a rule that names a folder inside a protected one", () => {
	it.each([
		["Edit(.claude/tmp/**)", ".claude/tmp/a/plan.md"],
		["Write(.claude/tmp/*.md)", ".claude/tmp/plan.md"],
		["Edit(.pi/notes/)", ".pi/notes/a.md"],
		["Edit(~/.claude/plans/**)", "~/.claude/plans/a.md"],
		["Edit(~/.pi/agent/themes/**)", "~/.pi/agent/themes/a.json"],
	])("%s reaches %s", (rule, file) => {
		expect(verdict(write(file))).toBe("review");
		expect(judge(write(file), { allow: ["Edit(**)", "Edit(.claude/**)", rule] }).rule).toBe(rule);
	});

	it.each([
		["Edit(.claude/**)", ".claude/tmp/a.md"],
		["Edit(.claude/*/**)", ".claude/hooks/a.sh"],
		["Edit(.github/workflows/**)", ".github/workflows/ci.yml"],
		["Edit(~/.pi/agent/**)", "~/.pi/agent/extensions/a.ts"],
		["Edit(.claude/tmp/**)", ".claude/tmp/../commands/a.md"],
		["Edit(.claude/tmp/**)", ".claude/tmp/AGENTS.md"],
		["Edit(.claude/tmp/**)", ".claude/tmp/.git/config"],
		["Edit(.claude/tmp/**)", ".claude/tmp/.env"],
	])("%s does not reach %s", (rule, file) => expect(verdict(write(file), { allow: [rule] })).toBe("review"));
});

it.each(["api/auto-mode.json", "examples/auto-mode.json"])("reviews %s, a config that is tracked or a sample", (file) =>
	expect(judge(write(file))).toMatchObject({ verdict: "review", rule: "protected-path" }),
);
