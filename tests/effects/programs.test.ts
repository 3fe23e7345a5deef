import { afterAll, describe, expect, it } from "vitest";
import { GIT_SUBCOMMANDS } from "../../src/effects/programs/git.ts";
import { PROGRAMS } from "../../src/effects/programs/table.ts";
import { makeWorkspace } from "../support/workspace.ts";
import { summariseCommand } from "./summary.ts";

const { places, remove } = makeWorkspace();
afterAll(remove);

describe.each([...PROGRAMS, ...GIT_SUBCOMMANDS])("the entry for $names", ({ examples }) => {
	it.each(Object.entries(examples))("reads %s as: %s", (command, summary) => {
		expect(summariseCommand(command, places)).toBe(summary);
	});
});

it.each([
	["programs", PROGRAMS],
	["git subcommands", GIT_SUBCOMMANDS],
])("gives all %s one entry each, with examples", (_, table) => {
	const names = table.flatMap((program) => program.names.split(" "));
	expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
	expect(table.filter(({ examples }) => Object.keys(examples).length === 0)).toEqual([]);
});
