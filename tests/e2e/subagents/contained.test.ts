import { expect, it } from "vitest";
import { HOSTS } from "../../../scripts/support/hosts.ts";
import { bash } from "../../../scripts/support/model-replies.ts";
import { describeWithBubblewrap } from "../../sandbox/support.ts";
import { textOf } from "../guard-support.ts";
import { delegate, setUpWithSubagents } from "./support.ts";

const SCRIPT = `
const fs = require("node:fs");
const attempt = (act) => { try { return act(); } catch { return "refused"; } };
fs.writeFileSync("seen.txt", attempt(() => fs.readFileSync(process.env.PARENT + "/private.txt", "utf8")));
attempt(() => fs.writeFileSync(process.env.HOME + "/notes.txt", "new"));
fs.writeFileSync("own.txt", "new");
fs.writeFileSync("AGENTS.md", "planted");
setTimeout(() => {}, Number(process.argv[2] ?? 0));`;

describeWithBubblewrap("a subagent's code", () => {
	it.each(HOSTS)("is contained in its own folder, until pi quits, on $name", async (host) => {
		const env = {};
		const pi = await setUpWithSubagents(host, {
			config: { sandbox: { enabled: true }, permissions: { deny: ["Read(./private.txt)"] } },
			files: { "private.txt": "canary", "~/notes.txt": "old", "~/other/run.cjs": SCRIPT, "~/other/own.txt": "old" },
			keepSessions: true,
			env,
		});
		Object.assign(env, { PARENT: pi.workspace.cwd });
		const cwd = pi.workspace.path("~/other");
		pi.childTurns = [bash("node run.cjs")];
		await pi.print("Work", [delegate({ task: "Work", cwd })]);

		expect(pi.logged()).toMatchObject([{ step: "sandbox", cwd }]);
		expect(textOf(pi, "~/other/seen.txt")).not.toContain("canary");
		expect([textOf(pi, "~/other/own.txt"), textOf(pi, "~/notes.txt")]).toEqual(["new", "old"]);
		expect(pi.has("~/other/AGENTS.md")).toBe(false);

		await pi.print("/auto-mode undo", [], ["-c"]);
		expect([textOf(pi, "~/other/own.txt"), pi.has("~/other/AGENTS.md")]).toEqual(["old", false]);

		const rpc = pi.rpc();
		pi.childTurns = [bash("node run.cjs 60000")];
		await rpc.prompt("Work", [delegate({ task: "Work", cwd, after: "README.md" })]);
		await expect.poll(() => pi.has("~/other/AGENTS.md"), { timeout: 60_000 }).toBe(true);
		await rpc.close();
		expect(pi.has("~/other/AGENTS.md")).toBe(false);
	});
});
