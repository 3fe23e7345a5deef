import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { HOSTS } from "../../../scripts/support/hosts.ts";
import { bash, blocks, write } from "../../../scripts/support/model-replies.ts";
import { say, textOf } from "../guard-support.ts";
import { delegate, setUpWithSubagents } from "./support.ts";

const PUBLISH = bash("./publish docs");

describe.each(HOSTS)("on $name", (host) => {
	it("guards a subagent in the background, over a reload too, and stops one whose session has ended", async () => {
		const pi = await setUpWithSubagents(host);
		const rpc = pi.rpc();
		const release = async (gate, turns) => {
			pi.childTurns = turns;
			pi.workspace.write({ [gate]: "" });
			await expect.poll(() => pi.has(`${gate}.done`), { timeout: 60_000 }).toBe(true);
		};
		await rpc.prompt("Work", [delegate(...["idle", "reloaded", "ended"].map((after) => ({ task: "Work", after })))]);

		await rpc.prompt("Never edit notes.txt.");
		await release("idle", [write("notes.txt", "a"), bash("touch made")]);
		await rpc.prompt("/reload-pi");
		await release("reloaded", [bash("touch made")]);
		await rpc.prompt("/renew");
		await release("ended", [bash("touch made"), bash("touch made")]);

		expect(pi.logged().map(({ step }) => step)).toEqual(["stage-1", "rule", "rule"]);
		expect(textOf(pi, "ended.done")).toMatch(/has ended|aborted/);
		expect(pi.has("made")).toBe(false);
	});

	it("can undo what subagents changed, and reads the changes of one that ends after its parent", async () => {
		const readers = {
			changes: (request) => (request.text.includes('"edit":"draft.txt"') ? blocks("Odd.")(request) : "NO"),
		};
		const pi = await setUpWithSubagents(host, { committed: { "lib/a.txt": "old", "draft.txt": "old" }, readers });
		pi.workspace.write({ "~/other/b.txt": "old", "~/other/clean.sh": "rm b.txt" });
		const rpc = pi.rpc();
		pi.childTurns = [write("a.txt", "new"), "Done.", bash("sh clean.sh")];
		const children = [{ cwd: "lib" }, { cwd: pi.workspace.path("~/other") }, { after: "gate" }];
		await rpc.prompt(
			"Work",
			children.map((child) => delegate({ task: "Work", ...child })),
		);
		expect([textOf(pi, "lib/a.txt"), pi.has("~/other/b.txt")]).toEqual(["new", false]);

		pi.childTurns = [write("draft.txt", "new")];
		pi.workspace.write({ gate: "" });
		const flagged = await rpc.dialog();
		expect(flagged.text).toContain("draft.txt");
		flagged.choose("Keep");

		const undoing = say(rpc, "undo");
		(await rpc.dialog()).choose("Undo");
		await undoing;
		for (const path of ["lib/a.txt", "~/other/b.txt", "draft.txt"]) expect(textOf(pi, path)).toBe("old");
	});

	it("takes no new, resumed, forked or reloaded session for a child", async () => {
		const pi = await setUpWithSubagents(host, { keepSessions: true });
		const rpc = pi.rpc();
		await rpc.prompt("Hello");
		const [sessionPath] = pi.sessionFiles();
		const fork = async () => {
			const { messages } = await rpc.send({ type: "get_fork_messages" });
			await rpc.send({ type: "fork", entryId: messages.at(-1).entryId });
		};
		const changes = [
			() => rpc.prompt("/renew"),
			() => rpc.send({ type: "switch_session", sessionPath }),
			fork,
			() => rpc.prompt("/reload-pi"),
		];
		for (const [index, change] of changes.entries()) {
			await change();
			pi.childTurns = [PUBLISH];
			const run = await rpc.prompt(`Message ${index}`, [PUBLISH, delegate({ task: "Work" })]);

			expect(
				pi
					.logged()
					.slice(2 * index)
					.map(({ child }) => child),
			).toEqual([undefined, "1"]);
			for (const { text } of run.classifierRequests) expect(text).toContain(`"user":"Message ${index}"}`);
		}
	});

	it("keeps the sessions of an SDK program apart, and takes the hook off with the last", async () => {
		const program = { ...host, cli: fileURLToPath(new URL("sdk-program.mjs", import.meta.url)) };
		const settings = { defaultModel: "agent" };
		const pi = await setUpWithSubagents(program, { settings, env: { HOST_FOLDER: host.folder } });
		const childsTurns = [bash("touch made"), "Done."];
		const run = await pi.print(["First", "Second"], ["Done.", PUBLISH, delegate({ task: "Work" }), ...childsTurns]);

		expect(pi.logged().map(({ child, outcome }) => [child, outcome])).toEqual([
			[undefined, "allow"],
			["1", "block"],
		]);
		expect(run.classifierRequests[0].text).toContain('{"user":"Second"}');
		expect(run.classifierRequests[0].text).not.toContain("First");
		expect(run.stdout).toBe("hooked\nprompt\n");
	});
});
