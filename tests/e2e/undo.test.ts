import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { bash, blocks, call, edit, write } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { treeOf } from "../undo/support.ts";
import { play, say, textOf } from "./guard-support.ts";

// Every call here really runs, and touches only the throw-away home.
const PROJECT = {
	execute: true,
	keepSessions: true,
	committed: { ".gitignore": "*.db\n", "tidy.sh": "rm -r notes; chmod 600 src/index.ts; ln -sfn README.md link\n" },
	files: {
		"README.md": "# app, with my edits\n",
		"notes/a.txt": "a\n",
		"notes/deep/b.txt": "b\n",
		"app.db": new Uint8Array([0, 1, 255]),
		link: { link: "notes/a.txt" },
		"~/docs/letter.txt": "Dear\n",
	},
} as const;
const WORKER = "---\nname: worker\ndescription: Does the work\nmodel: mock/child\n---\nYou are a worker.\n";

const stateOf = ({ workspace }) => [treeOf(workspace.cwd), treeOf(workspace.path("~/docs"))];
const later = (pi, ...lines) =>
	pi.print(
		lines.map((line) => `/auto-mode ${line}`),
		[],
		["--continue"],
	);

describe.each(HOSTS)("undo on $name", (host) => {
	it("takes back message by message from a later pi, a batch and a subagent included, and tells the agent", async () => {
		const pi = await setUpPi(host, {
			...PROJECT,
			extensions: [join(host.folder, "examples", "extensions", "subagent", "index.ts")],
			files: { ...PROJECT.files, "~/.pi/agent/agents/worker.md": WORKER },
		});
		const original = stateOf(pi);
		pi.childTurns = [bash("rm ~/docs/letter.txt"), write("child.txt", "1")];
		const first = await pi.print("Tidy up", [
			[edit("src/index.ts", "{}", "{ a }"), bash("sh tidy.sh"), bash("echo gone > app.db"), write("new/a.ts", "a")],
			call("subagent", { agent: "worker", task: "Go on" }),
		]);
		expect([...first.calls, ...first.childCalls].map(({ passed }) => passed)).toEqual(Array(7).fill(true));
		const tidied = stateOf(pi);
		await pi.print(
			["Start afresh", "Thanks"],
			[bash("git reset --hard && git clean -fdx && git branch -m trunk")],
			["--continue"],
		);
		const git = treeOf(pi.workspace.path(".git"));

		const { stderr } = await later(pi, "changes", "changes 7", "undo");
		expect(stderr).toMatch(/rm ~\/docs\/letter.txt {2}\(by a subagent\)\n +deleted ~\/docs\/letter.txt/);
		expect(stderr).toContain("-# app, with my edits\n  +# app\n");
		expect(stderr).toMatch(/git branch main [0-9a-f]{40} {2}# branch main was deleted/);
		expect(stateOf(pi)).toEqual(tidied);

		expect((await later(pi, "undo")).code).toBe(0);
		expect(stateOf(pi)).toEqual(original);
		const next = await pi.print(["/auto-mode undo", "/auto-mode redo", "Go on"], [], ["--continue"]);
		expect(next.stderr).toContain("There is nothing to undo.");
		expect(stateOf(pi)).toEqual(tidied);
		expect(next.agentRequests[0].text).toMatch(/has undone the file changes of #7[\s\S]*has redone/);
		expect(treeOf(pi.workspace.path(".git"))).toEqual(git);
	});

	it("says in the prompt what can be undone, shows the files first, and reviews what can't be kept", async () => {
		const pi = await setUpPi(host, {
			...PROJECT,
			committed: { ...PROJECT.committed, "data.csv": "1" },
			files: { ...PROJECT.files, "data.csv": "1,".repeat(2000) },
			config: { undo: { maxFileMiB: 0.002 } },
			classifier: blocks("Nobody asked."),
		});
		const rpc = pi.rpc();
		const batch = [write("src/index.ts", "new"), bash("rm -r notes"), bash("echo 2 >> data.csv")];
		const running = rpc.prompt("Tidy up", [batch]);
		const removal = await rpc.dialog();
		// The first call has passed, and waits for this one.
		pi.workspace.write({ "src/index.ts": "typed meanwhile" });
		removal.choose("Allow once");
		const overwrite = await rpc.dialog();
		overwrite.choose("Allow once");
		const run = await running;

		expect(removal.text).toContain("Possible, with /auto-mode undo");
		expect(overwrite.text).toContain("Not possible for data.csv (it is over 0.002 MiB)");
		const facts = run.classifierRequests
			.filter(({ stage }) => stage === 1)
			.map(({ text }) => /.*undo.*/i.exec(text.slice(text.lastIndexOf("# Facts")))?.[0]);
		expect(facts).toEqual([undefined, '{"noCopyKeptForUndo":"data.csv (it is over 0.002 MiB)"}']);
		expect(await say(rpc, "changes")).toContain("not kept: data.csv");

		const cancelled = await play(rpc, [], ["Cancel"], "/auto-mode undo");
		expect(cancelled.prompts[0].text).toMatch(/bring back +notes\/deep\/b.txt/);
		expect(existsSync(pi.workspace.path("notes"))).toBe(false);
		await play(rpc, [], ["Undo"], "/auto-mode undo");
		expect(["src/index.ts", "notes/a.txt"].map((name) => textOf(pi, name))).toEqual(["typed meanwhile", "a\n"]);
		expect(await say(rpc, "undo x")).toContain('undo takes the numbers of calls, and --force, not "x"');
		expect(await say(rpc, "changes 9")).toContain("there is no change #9");
	});

	it("covers an interrupted call and one during which pi was killed, but none that never ran", async () => {
		const pi = await setUpPi(host, { ...PROJECT, execute: ["bash"] });
		const original = stateOf(pi);
		const isGone = (name) => vi.waitFor(() => expect(existsSync(pi.workspace.path(name))).toBe(false), 60_000);
		const rpc = pi.rpc();
		// A later extension blocks it, so it gets no result.
		await rpc.prompt("Take notes", [write("~/mine.txt", "")]);
		pi.workspace.write({ "~/mine.txt": "mine" });
		const running = rpc.prompt("Tidy up", [bash("sh tidy.sh; rm tidy.sh; sleep 20")]);
		await isGone("tidy.sh");
		await rpc.send({ type: "abort" });
		await running;

		rpc.prompt("Go on", [bash("sh -c 'echo > README.md; rm app.db'; rm ~/docs/letter.txt; sleep 2")]).catch(() => {});
		await isGone("~/docs/letter.txt");
		await new Promise((resolve) => setTimeout(resolve, 500));
		pi.kill();

		const { stderr } = await later(pi, "changes", "undo", "undo");
		expect(stderr).toContain("(pi ended while it ran)");
		expect(stderr).not.toContain("mine.txt");
		expect(stateOf(pi)).toEqual(original);
		expect(readdirSync(join(pi.workspace.places.stateDir, "undo", "v1", "running"))).toEqual([]);
	});
});
