import { describe, expect, it } from "vitest";
import { effectsOf } from "../../src/effects/effects-of.ts";
import { decide } from "../../src/guard/decide.ts";
import { narrowRuleFor } from "../../src/rules/suggesting/narrow-rule.ts";
import { suggestRules } from "../../src/rules/suggesting/suggest.ts";
import { asCall, bash, makeJudge, read, write } from "../support/judge.ts";

const { workspace, prepare, verdict } = makeJudge();
const { places } = workspace;
const narrow = (call) => narrowRuleFor(asCall(call), effectsOf(asCall(call), places), places, decide);

describe("narrowRuleFor", () => {
	it.each([
		["cargo test --all 2>&1 | tail", "Bash(cargo test:*)"],
		["git commit -m 'Fix it'", "Bash(git commit:*)"],
		["make deploy 2>&1 | tail", "Bash(make deploy)"],
		["git push --force origin fix", "Bash(git push --force origin fix)"],
		["make a && make b", "Bash(make a && make b)"],
		["echo 'select 1' | psql app", "Bash(echo 'select 1' | psql app)"],
		["rm -rf data", "Bash(rm -rf data)"],
		["python3 -c 'print(\"\\(\")'", "Bash(python3 -c 'print(\"\\\\(\")')"],
		[write("package.json"), "Edit(~/code/app/package.json)"],
		[write("/srv/app/[id].ts"), "Edit(//srv/app/[id].ts)"],
		[read(".env"), "Read(~/code/app/.env)"],
		[{ tool: "mcp__db__query", input: { sql: "select 1" } }, "mcp__db__query"],
		[{ tool: "fetch", input: { url: "https://example.com/a" } }, "fetch(domain:example.com)"],
	])("for %j offers %s, which allows it", (call, rule) => {
		expect(narrow(call)).toBe(rule);
		expect(verdict(call, { allow: [rule] })).toBe("allow");
	});

	it.each([
		"rm -rf data/*",
		`curl -H 'Authorization: Bearer ${"a1".repeat(15)}' https://example.com`,
		"echo x >> ~/.bashrc",
		`./run.sh ${"a".repeat(600)}`,
		{ tool: "subagent", input: {} },
	])("offers nothing for %j", (call) => expect(narrow(call)).toBeUndefined());
});

describe("suggestRules", () => {
	const suggest = (commands: string[], setting = {}) => {
		const { policy, sessionFacts } = prepare(setting);
		return suggestRules(commands.map(bash), policy, sessionFacts, decide);
	};

	it("offers recurring routine commands, best first, with the calls that each saves", () => {
		const commands = ["make lint", "make lint", "cargo test a", "cargo test b | tail", "cargo test", "go vet ./..."];
		expect(suggest([...commands, "cargo test && ./deploy.sh"])).toEqual([
			{ rule: "Bash(cargo test:*)", saved: 3 },
			{ rule: "Bash(make lint)", saved: 2 },
		]);
	});

	it("offers nothing risky", () => {
		const risky = [
			"git push",
			"rm -rf dist",
			"npm install",
			"curl example.com",
			"npm run build:deploy",
			"python a.py",
			"cat .env",
		];
		expect(suggest([...risky, ...risky, ...risky])).toEqual([]);
	});

	it("offers nothing that a rule already settles", () => {
		const commands = ["npm test", "npm test", "cargo build", "cargo build"];
		expect(suggest(commands, { allow: ["Bash(npm test)"], ask: ["Bash(cargo *)"] })).toEqual([]);
	});
});
