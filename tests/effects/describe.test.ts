import { afterAll, expect, it } from "vitest";
import { describeEffect } from "../../src/effects/describe.ts";
import { makeWorkspace } from "../support/workspace.ts";
import { effectsOfCommand } from "./summary.ts";

const { places, remove } = makeWorkspace({ files: { "rc-link": { link: "../../.bashrc" } } });
afterAll(remove);

it.each([
	["rm -r ~/x", ["runs rm -r ~/x", "deletes ~/x and all below it"]],
	["git push -f", ["runs git push -f (can't be undone)"]],
	["> rc-link", ["writes ~/.bashrc (through rc-link)"]],
	["> $X", ["reads the variable X", "writes $X (a path known only at run time)"]],
	["find src -delete", ["runs find src -delete", "lists src and all below it", "deletes entries below src"]],
	["echo 'a\nb' ''", ["runs echo 'a b' ''"]],
	[`echo ${"a".repeat(200)}`, [`runs echo ${"a".repeat(74)}…`]],
	["(", ["unknown: the command has a syntax error"]],
])("describes the effects of %s", (command, lines) => {
	expect(effectsOfCommand(command, places).map((effect) => describeEffect(effect, places))).toEqual(lines);
});
