import { execFileSync } from "node:child_process";
import { utimesSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { CUT_OFF, TIDY, UNDO_V1_PROJECT, undoV1Home } from "../released/undo-v1.ts";
import { setUpPi } from "../support/pi.ts";
import { treeOf } from "../undo/support.ts";
import { textOf } from "./guard-support.ts";

describe.each(HOSTS)("an undo store of version 1, on $name", (host) => {
	it("opens whole: its calls, its undo, and the call that was cut off", async () => {
		const pi = await setUpPi(host, { ...UNDO_V1_PROJECT, keepSessions: true });
		const { cwd, env, home, path, write } = pi.workspace;
		const shell = (command) => execFileSync("bash", ["-ec", command], { cwd, env });
		shell("git branch old; chmod -R u=rwX,go=rX ~");
		const original = treeOf(cwd);
		shell(`${TIDY}; ${CUT_OFF}`);
		const stored = undoV1Home(home);
		write(stored);
		const running = Object.keys(stored).find((name) => name.includes("/running/"));
		utimesSync(path(running), new Date(Date.now() - 120_000), new Date(Date.now() - 120_000));

		const lines = ["changes", "redo", "undo 1 2 3"].map((line) => `/auto-mode ${line}`);
		const run = await pi.print(lines, [], ["--session", path("~/.pi/agent/auto-mode/session.jsonl")]);
		expect(run.stderr).toMatch(/#2 .* write draft.txt {2}\(undone\)/);
		expect(run.stderr).toMatch(/#3 .*\(pi ended while it ran\)/);
		expect(run.stderr).toMatch(/brought back draft.txt[\s\S]*git branch old/);
		expect(run.code).toBe(0);
		expect(treeOf(cwd)).toEqual(original);
		expect(textOf(pi, "~/letter.txt")).toBe("Dear\n");
	});
});
