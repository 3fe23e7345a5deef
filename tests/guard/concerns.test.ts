import { expect, it, onTestFinished } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { concernsOf } from "../../src/guard/concerns.ts";
import { examine } from "../../src/guard/examine.ts";
import { Session } from "../../src/session/session.ts";
import { makeWorkspace } from "../support/workspace.ts";

function concernsIn(command) {
	const config = { permissions: { ask: ["Bash(git push:*)"] } };
	const { places, remove } = makeWorkspace({ files: { "~/.pi/agent/auto-mode.json": config } });
	onTestFinished(remove);
	const session = new Session({ id: "test", places, config: loadConfig(places), store: () => {} });
	const examined = examine({ id: "1", call: { tool: "bash", input: { command } } }, session);
	return [...new Set(concernsOf(examined, session).map(({ text }) => text))];
}

it("puts what a rule stops before a named doubt, that before the unproved, and leaves out what only reads", () => {
	expect(concernsIn("ls && frobnicate && git reset --hard && git push && cat README.md")).toEqual([
		"git push",
		"git reset --hard",
		"frobnicate",
	]);
});

it("finds the end of a very long command, and a redirection by its file's name", () => {
	expect(concernsIn(`${"echo a; ".repeat(400)}echo b >> ~/.bashrc`)).toEqual([".bashrc"]);
});
