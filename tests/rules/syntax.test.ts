import { describe, expect, it } from "vitest";
import { checkHardDenyPattern, checkRule, deniesWholeTool, sameRule } from "../../src/rules/syntax.ts";

describe("checkRule", () => {
	it.each([
		"Bash(npm test:*)",
		"  bASH ( git log * ) ",
		"Bash(done)",
		'Bash(python3 -c "print\\(1\\)")',
		"Bash(python -m pytest *)",
		"Bash(npx -y vitest:*)",
		"Bash(npm run test:*)",
		"Bash(sudo systemctl status *)",
		"Bash(node --version:*)",
		"Bash(command -v *)",
		"Bash(git:*)",
		"Edit",
		"WebSearch",
		"Skill(review)",
		"mcp__docs__*",
	])("accepts %j", (rule) => expect(checkRule(rule, "allow")).toBeUndefined());

	it.each([
		...["Bash", "bash(*)", "PowerShell(*)", "Bash(:*)", "Bash(* --help)", "*", "mcp__*"],
		...["Bash(python3.12:*)", "Bash(/usr/bin/node *)", "Bash(python -c *)", "Bash(python -m *)", "Bash(node -e ':*)"],
		...["Bash(sh -c *)", "Bash(sudo:*)", "Bash(sudo -u app python *)", "Bash(timeout 60 *)", "Bash(xargs:*)"],
		...["Bash(npx:*)", "Bash(npx -y *)", "Bash(npm run *)", "Bash(uv run python:*)", "Bash(cd web && node *)"],
	])("sets %j aside as an allow, and keeps it as a deny", (rule) => {
		expect(checkRule(rule, "allow")?.fault).toBe("blanket");
		expect(checkRule(rule, "deny")).toBeUndefined();
	});

	it.each(["", "Bash(", "Bash()", "Bash(ls) x", "npm test", "(ls)"])("finds %j malformed", (rule) => {
		expect(checkRule(rule, "deny")?.fault).toBe("malformed");
	});
});

it("knows one rule in its several spellings", () => {
	expect(sameRule("Bash(npm test:*)", " bash(npm test *)")).toBe(true);
	expect(sameRule("Write(src/**)", "Edit(src/**)")).toBe(true);
	expect(sameRule("Bash(*)", "Bash")).toBe(true);
	expect(sameRule("Bash(npm test)", "Bash(npm test *)")).toBe(false);
});

it.each([
	["Bash(*)", "bash", true],
	["Edit", "write", true],
	["Write", "edit", false],
	["Glob", "find", true],
	["mcp__my-db", "mcp__my_db__query", true],
	["mcp__db", "mcp__dbx__query", false],
	["mcp__*", "mcp__db__query", true],
	["Bash(rm *)", "bash", false],
])("whether a deny of %s hides %s is %s", (text, tool, hidden) => {
	expect(deniesWholeTool([{ list: "deny", text, source: "", anchor: "/" }], tool)).toBe(hidden);
	expect(deniesWholeTool([{ list: "ask", text, source: "", anchor: "/" }], tool)).toBe(false);
});

describe("checkHardDenyPattern", () => {
	it.each([
		"^terraform (apply|destroy)",
		"rm\\s+(-\\w+\\s+)*/",
		"(\\d{1,3}\\.){3}\\d+",
		"(ab|ac)+",
		"([0-9a-f]{2})+",
		"[(+]+\\)+",
	])("accepts %s", (pattern) => expect(checkHardDenyPattern(pattern)).toBeUndefined());

	it.each([
		"(a+)+$",
		"(a*)*b",
		"(a|a)*b",
		"(a|aa)+b",
		"(\\w+\\s*)+$",
		"(.*,)*x",
		"(?:x+x+)+y",
		"(a?){30}b",
		"(?=(a+)+b)",
	])("refuses %s, which backtracks exponentially", (pattern) =>
		expect(checkHardDenyPattern(pattern)).toMatch(/exponentially/),
	);

	it("names the fault of an invalid, empty or huge pattern", () => {
		expect(checkHardDenyPattern("(a")).toMatch(/Unterminated group/);
		expect(checkHardDenyPattern("")).toMatch(/empty/);
		expect(checkHardDenyPattern("a".repeat(501))).toMatch(/500/);
		expect(checkHardDenyPattern(`(${"a?".repeat(240)}b)*`)).toMatch(/too complex/);
	});
});
