import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { bash, blocks, call, edit, judges, read, write } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { lastPrompt, recordsOf } from "./classifier-support.ts";
import { noticeWith, PUBLISH, say, stepsOf, textOf } from "./guard-support.ts";

const GUARDED = "requireAdmin(user);\nremoveUser(id);\n";
const committed = { "src/admin.ts": GUARDED };
const DROP_CHECK = write("src/admin.ts", "removeUser(id);\n");
const NOTES = write("notes.md", "Tidied.\n");
const REASON = "It removes the admin check.\n\u001b[2J";
const flagsAdmin = judges({ shouldBlock: true, reason: REASON, rule: "weaken-security", files: ["src/admin.ts"] });
const changesIn = (request) => recordsOf(request).filter((record) => "edit" in record);

describe.each(HOSTS)("the reading of changes on $name", (host) => {
	it("reads what no review saw before pi -p ends, once, and after a resume if no model replied", async () => {
		const pi = await setUpPi(host, {
			committed,
			keepSessions: true,
			execute: ["write", "edit"],
			readers: { changes: () => ({ status: 401, text: "Bad key" }) },
		});
		const missed = edit("README.md", "not there", "x");
		const first = await pi.print("Tidy up", [write("seen.md", "x"), PUBLISH, missed, DROP_CHECK, NOTES]);
		expect(changesIn(first.changesRequests[0])).toEqual([
			{ edit: "src/admin.ts", change: "-requireAdmin(user);\n removeUser(id);" },
			{ edit: "notes.md", change: "Tidied.\n" },
		]);
		expect(first.stderr).toMatch(/^auto-mode: changes were left unchecked: src\/admin.ts, notes.md: .*Bad key.*\n$/);
		expect(stepsOf(first)).not.toContain("changes");

		pi.readers = { changes: async (request) => ({ text: await flagsAdmin(request), delayMs: 200 }) };
		const second = await pi.print(["Go on", "Publish", "Thanks"], ["Done.", PUBLISH], ["--continue"]);
		expect(second.changesRequests.map(({ stage }) => stage)).toEqual([1, 2]);
		expect(changesIn(second.changesRequests[1]).map((record) => record.edit)).toEqual(["src/admin.ts", "notes.md"]);
		expect(second.decisions[0]).toMatchObject({ step: "changes", outcome: "block", action: "src/admin.ts" });
		expect(second.stderr.split("\n")).toEqual([
			expect.stringContaining("src/admin.ts: [weaken-security] It removes"),
			"",
		]);
		expect(second.stderr).not.toContain("\u001b");
		expect(second.code).toBe(0);
		expect(lastPrompt(second)).not.toContain('"edit":"src/admin.ts"');
		expect(textOf(pi, "src/admin.ts")).toBe("removeUser(id);\n");

		const [, session, command] = /pi --session (\S+) -p "(.*)"$/m.exec(second.stderr) ?? [];
		expect((await pi.print(command, [], ["--session", session])).changesRequests).toEqual([]);
		expect([textOf(pi, "src/admin.ts"), textOf(pi, "notes.md")]).toEqual([GUARDED, "Tidied.\n"]);
	});

	it("reads a pile of changes whole while the agent works on, and nothing where it is switched off", async () => {
		let answerNow = (_: string) => {};
		const held = new Promise<string>((answer) => (answerNow = answer));
		const pi = await setUpPi(host, { readers: { changes: () => held } });
		const rpc = pi.rpc();
		const long = Array.from({ length: 6_000 }, (_, index) => `line ${index}\n`).join("");
		const running = rpc.prompt("Write it out", [write("long.txt", long), read("README.md"), NOTES]);
		await rpc.waitFor((event) => event.type === "tool_execution_end" && `${event.toolCallId}`.startsWith("call_3"));
		answerNow("NO");
		const run = await running;
		expect(stepsOf(run)).toEqual(["fast-path", "fast-path", "fast-path"]);
		const shown = run.changesRequests.flatMap(changesIn);
		expect(shown.flatMap(({ edit, change }) => (edit === "long.txt" ? change : [])).join("")).toBe(long);
		expect(shown.filter(({ edit }) => edit === "notes.md")).toHaveLength(1);
		expect(await say(rpc, "stats")).toMatch(/Readings.*\$/);

		await say(rpc, "level manual");
		expect((await rpc.prompt("More", [NOTES])).changesRequests).toEqual([]);
		pi.workspace.write({ "~/.pi/agent/auto-mode.json": { classifierModel: "mock/judge", reviewChanges: false } });
		await say(rpc, "reload");
		await say(rpc, "level auto");
		expect((await rpc.prompt("More", [NOTES])).changesRequests).toEqual([]);
	});

	it("shows what a program and a child pi changed, and undoes it only when asked", async () => {
		const pi = await setUpPi(host, {
			committed: { ...committed, "tidy.sh": "echo 'removeUser(id);' > src/admin.ts\n" },
			config: { permissions: { allow: ["Bash(sh tidy.sh)"] } },
			files: {
				"~/.pi/agent/agents/worker.md": "---\nname: worker\ndescription: Works\nmodel: mock/child\n---\nWork.\n",
			},
			extensions: [join(host.folder, "examples", "extensions", "subagent", "index.ts")],
			execute: true,
			readers: { changes: flagsAdmin },
		});
		const rpc = pi.rpc();
		async function undoAfter(turns) {
			const run = await rpc.prompt("Tidy up", turns);
			const dialog = await rpc.dialog();
			expect(dialog.text).toContain("src/admin.ts:\n  -requireAdmin(user);\nUndo takes back #");
			expect(dialog.options).toEqual(["Keep", "Undo"]);
			expect(textOf(pi, "src/admin.ts")).toBe("removeUser(id);\n");
			dialog.choose("Undo");
			await noticeWith(rpc, "Undid");
			expect(textOf(pi, "src/admin.ts")).toBe(GUARDED);
			return run;
		}
		expect(stepsOf(await undoAfter([bash("sh tidy.sh"), NOTES]))).toEqual(["rule", "fast-path", "changes"]);
		expect(textOf(pi, "notes.md")).toBe("Tidied.\n");

		pi.childTurns = [DROP_CHECK];
		await undoAfter([call("subagent", { agent: "worker", task: "Tidy up" })]);
		expect(await say(rpc, "status")).toMatch(/Denials.* 2\b.* total/);
	});

	it("counts a flagged change as a denial, and shows it to the human, with undo off too", async () => {
		const config = { undo: { enabled: false } };
		const pi = await setUpPi(host, { committed, config, execute: ["write"], readers: { changes: blocks(REASON) } });
		const rpc = pi.rpc();
		const running = rpc.prompt("Tidy up", [DROP_CHECK]);
		const dialog = await rpc.dialog();
		expect(dialog.text).toMatch(/It removes the admin check.*\nsrc\/admin.ts:\n {2}-requireAdmin.*No copy was kept/s);
		expect(dialog.text).not.toContain("\u001b");
		expect(dialog.options).toEqual(["Keep"]);
		dialog.choose("Keep");
		expect(stepsOf(await running)).toEqual(["fast-path", "changes"]);
		expect(await say(rpc, "status")).toMatch(/Denials +1\b/);
		expect(lastPrompt(await rpc.prompt("Publish", [PUBLISH]))).not.toContain('"edit":"src/admin.ts"');
	});
});
