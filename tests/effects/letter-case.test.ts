import { afterAll, expect, it, vi } from "vitest";
import { makeWorkspace } from "../support/workspace.ts";
import { summariseCommand } from "./summary.ts";

vi.mock("../../src/effects/paths/letter-case.ts", () => ({ ignoresCase: () => true }));

const { places, remove } = makeWorkspace({
	files: { "~/Library/LaunchAgents/a": "", "rc-link": { link: "../../.bashrc" } },
});
afterAll(remove);

it.each([
	["echo > ~/library/LAUNCHAGENTS/New", "write ~/Library/LaunchAgents/New"],
	["echo > ~/.ZSHRC", "write ~/.zshrc"],
	["echo > RC-LINK", "write ~/.bashrc"],
	["cat ~/CODE/App/readme.md", "read README.md"],
])("where the file system ignores case, reads %s as: %s", (command, summary) => {
	expect(summariseCommand(command, places)).toBe(summary);
});
