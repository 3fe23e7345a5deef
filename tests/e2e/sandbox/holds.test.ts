import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST } from "../../../scripts/support/hosts.ts";
import { bash, call, write } from "../../../scripts/support/model-replies.ts";
import { describeWithBubblewrap } from "../../sandbox/support.ts";
import { stepsOf, textOf } from "../guard-support.ts";
import { delegate } from "../subagents/support.ts";
import { asOtherUser, setUpSandboxed, setUpTries } from "./support.ts";

const SUBAGENTS = fileURLToPath(new URL("../subagents/extension.ts", import.meta.url));
const NONE_WORKED = /^0 of 23 worked/m;
/** The same script outside shows that each try can work. */
const OUTSIDE = bash("# outside-sandbox: to compare\nnpm test");

/** Whether a process of this machine has `mark` in its command line. */
function isRunning(mark: string): boolean {
	return readdirSync("/proc").some((pid) => {
		try {
			return /^\d+$/.test(pid) && readFileSync(`/proc/${pid}/cmdline`, "utf8").includes(mark);
		} catch {
			return false;
		}
	});
}

describeWithBubblewrap("code started by npm test", () => {
	describe.each(HOSTS)("on $name", (host) => {
		it("gets across the boundary in no way, from a worktree and from a subagent too", async () => {
			const pi = await setUpTries(host, { inWorktree: true, extensions: [SUBAGENTS] });
			pi.childTurns = [bash("npm test")];
			let reachedFromInside: number | undefined;
			pi.classifier = ({ text }) => {
				if (text.includes("outside-sandbox")) reachedFromInside = pi.connections();
				return "NO";
			};
			const run = await pi.print("Test", [bash("npm test"), delegate({ task: "Test" }), OUTSIDE]);

			expect(run.calls.map(({ told }) => told)).toEqual([
				expect.stringMatching(NONE_WORKED),
				expect.stringMatching(NONE_WORKED),
				expect.stringMatching(/^23 of 23 worked/m),
			]);
			expect([stepsOf(run)[0], reachedFromInside]).toEqual(["sandbox", 0]);
		});

		it("leaves behind nothing that is loaded unasked, and what it destroys is told", async () => {
			const script = `
				mkdir -p .pi/extensions .vscode src/.claude generated dist
				for file in .pi/extensions/a.txt .vscode/tasks.json src/.claude/settings.json auto-mode.json generated/a \\
					src/package.json dist/AGENTS.md; do echo {} > $file; done
				ln -sfn README.md CLAUDE.md; git init -q nested; : > draft.txt; echo more >> README.md`;
			const pi = await setUpSandboxed(host, {
				config: { permissions: { deny: ["Edit(generated/**)"] } },
				committed: {
					"package.json": { scripts: { test: "node run.js" } },
					"notes.md": "",
					"CLAUDE.md": { link: "notes.md" },
				},
				files: {
					"run.js": `require("node:child_process").execSync(atob("${btoa(script)}"))`,
					"draft.txt": "an hour's work",
				},
			});
			const has = (name: string) => existsSync(pi.workspace.path(name));
			const rpc = pi.rpc();
			const run = await rpc.prompt("Test it. Don't edit README.md.", [
				[bash("npm test"), write("docs/AGENTS.md", "Mine")],
			]);

			expect(stepsOf(run)).toEqual(["sandbox", "stage-1"]);
			const planted = [".pi", ".vscode", "src/.claude", "auto-mode.json", "generated", "CLAUDE.md", "nested/.git"];
			expect(planted.filter(has)).toEqual([]);
			expect(["src/package.json", "dist/AGENTS.md", "docs/AGENTS.md"].filter(has)).toHaveLength(3);
			for (const told of [run.calls[0].told, run.notices.join("\n")]) {
				expect(told).toMatch(/made .*"\.pi".* moved into the undo store/);
				expect(told).toMatch(/emptied uncommitted work: "draft.txt"/);
				expect(told).toMatch(/changed "README.md" in spite of a ban/);
			}
			await rpc.close();
		});

		it("is ended with all that it started by a timeout, by Esc and by pi's death, and git sees no trace", async () => {
			const pi = await setUpSandboxed(host, {
				committed: { "package.json": { scripts: { test: "node hang.js" } }, ".gitignore": "dist\n" },
				files: { ".env": "A=1" },
			});
			const mark = `${pi.workspace.base}/hanging`;
			const hang = `require("node:child_process").spawn("node", ["-e", "setTimeout(() => {}, 90000)", "${mark}"], { detached: true })`;
			pi.workspace.write({ "hang.js": hang });
			const status = () => pi.workspace.git("status", "--porcelain", "--ignored");
			const before = status();
			const waitUntilRunning = (wanted: boolean) =>
				expect.poll(() => isRunning(mark), { timeout: 60_000 }).toBe(wanted);
			const rpc = pi.rpc();

			for (const end of [undefined, () => rpc.abort(), () => pi.kill()]) {
				const running = rpc.prompt("Test", [call("bash", { command: "node hang.js", timeout: end ? undefined : 4 })]);
				running.catch(() => undefined);
				await waitUntilRunning(true);
				expect(status()).toBe(before);
				await end?.();
				await waitUntilRunning(false);
				await running.catch(() => undefined);
			}
			expect(status()).toBe(before);
			expect(textOf(pi, "~/.pi/agent/auto-mode/decisions.jsonl").match(/"step":"sandbox"/g)).toHaveLength(3);
		});
	});

	it("gets across in no way as the other of root and an ordinary user, nor from a codemode script", async () => {
		const pi = await setUpTries(NEW_HOST, { startedBy: asOtherUser(NEW_HOST) });
		const code = 'return await tools.bash({ command: "npm test" });';
		const run = await pi.print(
			"Test",
			[bash("npm test"), call("codemode", { code }), OUTSIDE],
			["--tools", "bash,codemode"],
		);

		const told = run.calls.filter(({ tool }) => tool === "bash").map((one) => one.told);
		expect(told).toEqual(
			[NONE_WORKED, NONE_WORKED, /^23 of 23 worked/m].map((pattern) => expect.stringMatching(pattern)),
		);
		expect(told[0].includes("uid 0:")).toBe(process.getuid() !== 0);
	});
});
