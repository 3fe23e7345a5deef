import { expect, it } from "vitest";
import { SUBCOMMANDS } from "../../src/ui/command-list.ts";

/** What a terminal of 80 by 24 has left beside pi's margins, editor and footer, and the widget. */
const [COLUMNS, ROWS] = [78, 13];
const help = (args) => SUBCOMMANDS.find(({ name }) => name === "help").run({ args });

it("names every command, on one screen", () => {
	const lines = help("").split("\n");
	expect(lines.length).toBeLessThanOrEqual(ROWS);
	expect(lines.filter(({ length }) => length > COLUMNS)).toEqual([]);
	expect(help("").split(/[\s|]/)).toEqual(expect.arrayContaining(SUBCOMMANDS.map(({ name }) => name)));
});

it.each([
	["docter", "doctor"],
	["hist", "history"],
	["alow", "allow"],
])("offers for %s the nearest command, %s", (typed, nearest) => {
	expect(() => help(typed)).toThrow(`Did you mean ${nearest}?`);
});
