import { afterAll, describe, expect, it } from "vitest";
import { effectsOf } from "../../src/effects/effects-of.ts";
import { LIMITS } from "../../src/effects/limits.ts";
import { makeWorkspace } from "../support/workspace.ts";
import { effectsOfCommand, summariseCommand } from "./summary.ts";

const links = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`maze/${index}`, { link: "." }]));
const { places, remove } = makeWorkspace({ files: links });
afterAll(remove);

describe("past a limit, the last effect says which", { timeout: 30_000 }, () => {
	it.each([
		["a long command", "characters", `echo ${"a".repeat(LIMITS.commandLength)}`],
		["deep substitutions", "nesting", `${"echo $(".repeat(100)}${")".repeat(100)}`],
		["very deep subshells", "nesting", `${"( ".repeat(5000)}ls${" )".repeat(5000)}`],
		["unclosed substitutions", "unclosed", "$(".repeat(100_000)],
		["a line of heredocs", "heredocs", "<<E ".repeat(100_000)],
		["a long chain of wrappers", "nesting", `${"env ".repeat(100)}ls`],
		["a function that calls itself", "nesting", "f() { f; }; f"],
		["a wide range", "brace", "echo {1..999999999}"],
		["many braces", "brace", `echo ${"{a,b}".repeat(40)}`],
		["a glob through links", "glob", "ls maze/*/*/*/*/*"],
		["many variables", "variables", Array.from({ length: 600 }, (_, index) => `v${index}=1`).join(";")],
		["a value that doubles", "steps", `a=x;${"a=$a$a;".repeat(60)}`],
		["nested loops", "steps", `${"for i in {1..99}; do ".repeat(5)}:${"; done".repeat(5)}`],
	])("%s", (_, unit, command) => {
		const last = effectsOfCommand(command, places).at(-1);
		expect(last).toEqual({ kind: "unknown", overLimit: true, why: expect.stringContaining(unit) });
	});

	it("a long path", () => {
		const effects = effectsOf({ tool: "read", input: { path: "a/".repeat(LIMITS.pathLength) } }, places);
		expect(effects).toMatchObject([{ kind: "unknown", overLimit: true }]);
	});
});

it("keeps the effects that came before the limit", () => {
	expect(summariseCommand("rm a; echo {1..999999}", places)).toBe("delete a; over-limit");
});

it("takes a long heredoc and a long list of commands", () => {
	expect(summariseCommand(`cat > a <<E\n${"a line of text\n".repeat(30_000)}E`, places)).toBe("write a");
	expect(summariseCommand("cat a | wc -l && echo done\n".repeat(2000), places)).toBe("read a");
});
