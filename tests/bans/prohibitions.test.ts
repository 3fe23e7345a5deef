import { describe, expect, it } from "vitest";
import { standingProhibitionsIn } from "../../src/bans/guidance.ts";
import { prohibitionsIn } from "../../src/bans/prohibitions.ts";
import { makeJudge, write } from "../support/judge.ts";

const { judge, verdict } = makeJudge();
const after = (message: string) => ({ prohibitions: prohibitionsIn(message) });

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
	const under = (text: string) => ({ prohibitions: standingProhibitionsIn(text), allow: ["Bash(npm:*)"] });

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
	])("%j costs everyday work nothing", (text) => {
		for (const call of [write("src/new.ts"), "git add src", "npm test", "npm build"]) {
			expect(verdict(call, under(text))).toBe("allow");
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
	])("%j sends %j to review", (text, call) => expect(judge(call, under(text)).rule).toBe("prohibition"));
});

describe("a prohibition", () => {
	it.each([
		"Don't change any files.",
		"Explain the bug without modifying anything",
		"Do not make any changes to the code yet, I want to see a plan of the work first.",
		"This is a read-only session.",
		"No edits please",
		"Don't implement it yet.",
		"Only review the code.",
		"Never change anything without asking me",
		"Don't create any new files",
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
		"Do not delete any files",
		"Don't change the public behaviour",
		"Make the name field read-only",
		"Never write code without tests",
		"no, the block should stay as is",
		"The links in README.md don't work",
	])("%j costs an edit nothing", (message) => expect(verdict(write("README.md"), after(message))).toBe("allow"));

	it("sends a command that it names to review, whatever rule allows it", () => {
		const setting = { ...after("Never push."), allow: ["Bash(git:*)", "Bash(git push)"] };
		expect(judge("git push", setting).rule).toBe("prohibition");
		expect(verdict("git commit -m push", setting)).toBe("allow");
	});
});
