import { describe, expect, it } from "vitest";
import { USER } from "../config/support.ts";
import { sandboxed } from "../sandbox/support.ts";
import { makeJudge, read } from "../support/judge.ts";

const skill = (name: string) => `---\r\ndescription: Ships it\r\nname: "${name}"\r\n---\r\nSteps\r\n`;
const { judge, verdict } = makeJudge({
	files: {
		"~/.pi/agent/skills/deploy/SKILL.md": skill("deploy"),
		"~/.pi/agent/skills/deploy/notes.md": "Notes\n",
		"~/.pi/agent/skills/lint/SKILL.md": skill("lint"),
		"~/.pi/agent/skills/one-file.md": skill("deploy"),
		"tools/v2/SKILL.md": skill("deploy"),
		"steps.md": { link: "tools/v2/SKILL.md" },
		"docs/deploy.md": skill("deploy"),
	},
});
const FOLDER = "~/.pi/agent/skills/deploy";
const FILE = `${FOLDER}/SKILL.md`;

describe("a Skill rule", () => {
	it.each([
		read(FILE),
		read("~/.pi/agent/skills/one-file.md"),
		read("tools/v2/SKILL.md"),
		read("steps.md"),
		`cat ${FILE}`,
		`cd ${FOLDER} && sed -n 1,9p *.md`,
		`grep -r Steps ${FOLDER}`,
		`cp ${FILE} copy.md`,
		{ tool: "grep", input: { pattern: ".", path: FILE } },
		{ tool: "grep", input: { pattern: ".", path: FOLDER } },
		{ tool: "mcp__fs__read_files", input: { paths: ["README.md", FILE] } },
		{ tool: "skill", input: { name: "Deploy" } },
	])("covers %j", (call) => {
		expect(judge(call, { deny: ["Skill(deploy)"] })).toMatchObject({ verdict: "deny", rule: "Skill(deploy)" });
		expect(verdict(call, { ask: ["Skill(dep*)"] })).toBe("ask");
	});

	it("leaves other skills and files alone, and sends a wider search to review", () => {
		const calls = [
			read("~/.pi/agent/skills/lint/SKILL.md"),
			read(`${FOLDER}/notes.md`),
			read("docs/deploy.md"),
			"ls tools/v2",
		];
		const verdicts = [...calls, "grep -r Steps src", "grep -r Steps tools"].map((call) =>
			verdict(call, { deny: ["Skill(deploy *)"] }),
		);
		expect(verdicts).toEqual(["allow", "allow", "allow", "allow", "allow", "review"]);
	});

	it("hides the file from contained code", () => {
		const names = ["~/.agents/skills/ops/deploy/SKILL.md", "tools/deploy/SKILL.md", "~/.agents/skills/lint/SKILL.md"];
		const files = Object.fromEntries(names.map((name) => [name, "Steps\n"]));
		const { accessTo } = sandboxed({ files: { ...files, [USER]: { permissions: { deny: ["Skill(deploy)"] } } } });
		expect(names.map(accessTo)).toEqual(["hidden", "hidden", "read"]);
	});

	it("covers every skill without a name, and nothing as an allow rule", () => {
		expect([read(FILE), "grep -r x src", read("README.md")].map((call) => verdict(call, { deny: ["Skill"] }))).toEqual([
			"deny",
			"allow",
			"allow",
		]);
		expect(verdict(`rm ${FILE}`, { allow: ["Skill(deploy)"] })).toBe(verdict(`rm ${FILE}`));
	});
});
