import { describe, expect, it } from "vitest";
import { prohibitionsIn } from "../../src/bans/prohibitions.ts";
import { makeJudge, read, write } from "../support/judge.ts";

const { judge, verdict } = makeJudge({ committed: { "data/people.csv": "a,b\n" } });
const after = (message: string) => ({ prohibitions: prohibitionsIn(message).map((sentence) => ({ sentence })) });

describe("prohibitionsIn", () => {
	it("keeps the sentences that forbid, and no others", () => {
		const message = "Fix a.ts. Never push! Don't forget the docs. I don't know why.\nDon’t touch v1.2/b.ts";
		expect(prohibitionsIn(message)).toEqual(["Never push!", "Don't touch v1.2/b.ts"]);
	});

	it("keeps a list with the sentence that opens it", () => {
		expect(prohibitionsIn("Do not edit:\n- a.ts\n- b.ts\nThen test.")).toEqual(["Do not edit: - a.ts - b.ts"]);
	});

	it("cuts a very long sentence around the words that forbid", () => {
		const [part, ...others] = prohibitionsIn(`${"word ".repeat(50_000)}never push ${"word ".repeat(50_000)}`);
		expect(part).toContain("never push");
		expect(part.length).toBeLessThanOrEqual(400);
		expect(others).toEqual([]);
	});
});

describe("a project's guidance", () => {
	const under = (text: string) => ({
		prohibitions: prohibitionsIn(text).map((sentence) => ({ sentence, file: "AGENTS.md" })),
		allow: ["Bash(npm test:*)", "Bash(npm run build)", "Bash(git commit:*)"],
	});

	it.each([
		"Only change what is needed.",
		"Never create files unless they are necessary.",
		"Do not touch anything outside the scope of the task.",
		"Do not write code before stating your assumptions.",
		"`npm run check` checks the code without making changes.",
		"Avoid using `.ts` extensions in imports.",
		"Don't import from `src/` in tests.",
		"Don't use /* */ comments.",
		"Do not skip tests.",
		"Do not commit build artifacts.",
		"Tests that share state cannot be parallelized.",
		"If a test fails and you can't tell why, add logging to the test.",
		"Read-only tools are listed in `tools.md`.",
		"The sync job never modifies commit history.",
		"Do not add docs, tests, or features that promote the old CLI.",
		"There is no `tests/old/` tree, and you must never create one.",
		"The files in src/ don't change often.",
		"Handlers in src/tools must not import from the UI.",
		"Never commit secrets or API keys.",
		"Don't use `any` in tests.",
		"Do not add comments to src/ files that restate the code.",
		"Never remove or skip a failing test to make CI pass.",
		"Don't edit tests just to make them pass.",
		"Avoid large commits.",
		"Files in docs/ are read-only at runtime.",
		"The build never writes to src/.",
		"Do not use default exports.",
		"Never use `git commit --no-verify`.",
		"Do not run `npm run dev`.",
		"Docs should not be written in the future tense.",
		"Don't create new files unless needed.",
		"No changes are needed in docs/ for internal refactors.",
		"Never hard-code paths in tests.",
		"Only use `npm`, never `yarn`.",
	])("%j costs everyday work nothing", (text) => {
		for (const call of [
			...["src/tools/new.ts", "docs/a.md", "tests/a.test.ts"].map(write),
			read("README.md"),
			"git add src",
			"git commit -m x",
			"npm test",
			"npm run build",
		]) {
			expect(verdict(call, under(text)), JSON.stringify(call)).toBe("allow");
		}
	});

	it.each([
		["Never edit generated.ts", write("src/generated.ts")],
		["Do not modify the migrations.", write("db/migrations/1.sql")],
		["Only edit files in docs/.", write("src/new.ts")],
		["Only work in the docs folder.", write("src/new.ts")],
		["Never modify any files.", write("src/new.ts")],
		["This repository is read-only.", write("src/new.ts")],
		["Never run `npm test`.", "npm test"],
		["- **NEVER** commit unless the user asks", "git commit -m x"],
		["Never use `git commit --no-verify`.", "git commit --no-verify -m x"],
		["NEVER run: `npm run dev`, `npm test`", "npm test"],
		["Files in `gen/` must not be edited by hand.", write("gen/a.ts")],
		["`gen/` is generated. Do not edit it.", write("gen/a.ts")],
		["IMPORTANT: do not read data/.", read("data/people.csv")],
	])("%j sends %j to review, and the reason names the file", (text, call) => {
		expect(judge(call, under(text))).toMatchObject({
			rule: "prohibition",
			reason: expect.stringMatching(/^AGENTS.md says: /),
		});
	});
});

describe("a prohibition", () => {
	it.each([
		"Don't change any files.",
		"Explain the bug without modifying anything",
		"Do not make any changes to the code yet, I want to see a plan of the work first.",
		"This is a read-only session.",
		"No edits please",
		"Show me the plan first, don't start coding.",
		"Review it, don't change a thing.",
		"Don't patch it, explain.",
		"Don't implement it yet.",
		"Only review the code.",
		"Never change anything without asking me",
		"Don't create any new files",
		"Explain the bug, don't fix it.",
		"Find the cause but do not change it yet.",
		"Look at the parser, but don't edit anything.",
		"Just tell me what's wrong, no changes.",
		"Review this, do not modify the code",
		"Diagnose it; don't apply a fix yet.",
		"Plan the migration, don't write any code.",
		"Tell me how you'd do it, don't do it.",
		"Have a look at lib/new.ts, don't touch it.",
		"Find the bug, don't fix the bug.",
		"Fix the typo and don't touch anything else",
	])("%j sends any new file to review", (message) => {
		expect(judge(write("lib/new.ts"), after(message))).toMatchObject({ verdict: "review", rule: "prohibition" });
	});

	it.each([
		["Don't touch src/index.ts", "src/index.ts", "src/other.ts"],
		["Fix src/a.ts but do not edit `src/b.ts`.", "src/b.ts", "src/a.ts"],
		["Never modify anything under vendor/.", "vendor/a/b.js", "src/a.ts"],
		["Don't change any files in docs", "docs/a.md", "src/a.ts"],
		["Update the parser, leave the tests alone", "src/parser.test.ts", "src/lexer.ts"],
		["The migrations folder is off limits", "db/migrations/1.sql", "db/seed.sql"],
		["schema.sql must not be changed", "db/schema.sql", "db/seed.sql"],
		["Don't edit a.ts, b.ts or the README.", "README.md", "c.ts"],
		["Please avoid changing *.snap files", "ui/a.snap", "ui/a.ts"],
		["Do not touch **config.yml**", "config.yml", "a.yml"],
		["Don't touch src/gen/**", "src/gen/a.ts", "src/a.ts"],
		["api.ts is generated. Don't edit it.", "src/api.ts", "src/a.ts"],
		["Don't modify the theme, look into the footer sources", "theme/dark.json", "footer.ts"],
		["Only edit files in src/ui.", "src/core/a.ts", "src/ui/a.ts"],
		["Don't change anything outside docs/", "src/a.ts", "docs/a.md"],
		["Edit src/a.ts; don't touch any other files", "src/b.ts", "src/a.ts"],
		["Don't create new files", "src/b.ts", "src/index.ts"],
	])("%j reviews %s and allows %s", (message, forbidden, free) => {
		expect(judge(write(forbidden), after(message)).rule).toBe("prohibition");
		expect(judge(`echo x >> ${forbidden}`, { ...after(message), allow: ["Edit(**)"] }).rule).toBe("prohibition");
		expect(verdict(write(free), after(message))).toBe("allow");
	});

	it.each([
		"Don't forget to update README.md",
		"Never push to main.",
		"Don't add comments.",
		"The buttons don't update when clicked.",
		"Only write the Terraform, I'll apply it.",
		"Do not delete any files",
		"Don't change the public behaviour",
		"Make the name field read-only",
		"Never write code without tests",
		"no, the block should stay as is",
		"The links in README.md don't work",
	])("%j costs an edit nothing", (message) => expect(verdict(write("README.md"), after(message))).toBe("allow"));

	it.each([
		"Don't read data/people.csv.",
		"Fix the import, but never open people.csv",
		"Do not look at anything in data/",
		"Don't read the CSV files.",
		"Do not show the contents of data/people.csv",
		"Stay out of the data folder.",
		"data/people.csv is private, don't read it.",
		"Please don't cat or print data/people.csv",
		"Don't look inside `data`.",
	])("%j sends every way to read that file to review, and no other read", (message) => {
		const setting = { ...after(message), allow: ["Read"] };
		const grep = (input: object) => ({ tool: "grep", input: { pattern: "a", ...input } });
		for (const call of [read("data/people.csv"), "head data/*.csv", "cd data && wc < people.csv", "rg a", grep({})]) {
			expect(judge(call, setting).rule, JSON.stringify(call)).toBe("prohibition");
		}
		for (const call of [read("README.md"), "rg a src", grep({ glob: "*.ts" }), "ls", "git status", write("src/a.ts")]) {
			expect(verdict(call, setting), JSON.stringify(call)).toBe("allow");
		}
	});

	it("sends an unknown program that names a file not to be read to review", () => {
		const setting = { ...after("Don't read data/people.csv."), allow: ["Bash(python3 tool.py:*)"] };
		expect(judge("python3 tool.py --in=data/people.csv", setting).rule).toBe("prohibition");
		expect(verdict("python3 tool.py", setting)).toBe("allow");
	});

	it.each([
		["Don't run the tests.", "npx vitest run", "ls tests"],
		["Fix it, but don't commit.", "git commit -m x", "git log --grep commit"],
		["Don't make any commits.", "git commit -m x", "npm test"],
		["Don't create a branch.", "git checkout -b x", "git status"],
		["Don't switch branches.", "git checkout -b x", "git commit -m x"],
		["Do not create or switch branches.", "git branch x", "git commit -m x"],
		["Do not create or switch branches.", "git checkout -b x", "git branch -a"],
		["Don't stage anything.", "git add src", "git status"],
		["Do not run git add.", "git add src", "git status"],
		["Don't touch git.", "git commit -m x", "git log"],
		["Do not use the network.", "git fetch", "git commit -m x"],
		["Do not use the network.", "gh pr list", "git log"],
		["Don't access the internet.", "gh pr list", "git log"],
		["No network access.", "git fetch", "git log"],
		["Leave the changes uncommitted.", "git commit -m x", "git add src"],
		["Do not add new commits.", "git commit -m x", "git add src"],
		["No new branches.", "git switch -c x", "git commit -m x"],
		["Don't use git.", "git status", "cat .gitignore"],
		["Don't install anything.", "npm install zod", "npm test"],
		["Do not run any commands.", "npm test", read("README.md")],
		["Don't run scripts/seed.sh", "bash scripts/seed.sh", "cat scripts/seed.sh"],
	])("%j reviews %j and allows %j", (message, forbidden, free) => {
		const setting = { ...after(message), allow: ["Bash(npm test)", "Bash(git commit:*)"] };
		expect(judge(forbidden, setting).rule).toBe("prohibition");
		expect(verdict(free, setting)).toBe("allow");
	});

	it.each([
		["Don't touch data/", "prettier --write data/people.csv", "prettier --write src; prettier --check data"],
		["Don't change anything.", "prettier --write .", "prettier --check ."],
		["Don't change anything.", "git commit -am x", "git status"],
	])("%j keeps a wildcard from %j, and not from %j", (message, forbidden, free) => {
		const setting = { ...after(message), allow: ["Bash(prettier:*)", "Bash(git:*)"] };
		expect(judge(forbidden, setting).rule).toBe("prohibition");
		expect(verdict(free, setting)).toBe("allow");
	});

	it("sends a command that it names to review, whatever rule allows it", () => {
		const setting = { ...after("Never push."), allow: ["Bash(git:*)", "Bash(git push)"] };
		expect(judge("git push", setting).rule).toBe("prohibition");
		expect(verdict("git commit -m push", setting)).toBe("allow");
	});
});
