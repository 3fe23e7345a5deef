import { describe, expect, it } from "vitest";
import { HOSTS } from "../../../scripts/support/hosts.ts";
import { bash, read } from "../../../scripts/support/model-replies.ts";
import { play, say } from "../guard-support.ts";
import { delegate, setUpWithSubagents } from "./support.ts";

describe.each(HOSTS)("Block and stop in a subagent's prompt, on $name", (host) => {
	it("ends the child's run and its parent's, and the history names the child", async () => {
		const pi = await setUpWithSubagents(host, { config: { permissions: { ask: ["Bash(./publish:*)"] } } });
		pi.childTurns = [bash("ls"), bash("./publish docs"), read("README.md")];
		const rpc = pi.rpc();
		const run = await play(rpc, [delegate({ task: "Publish", name: "worker" }), read("README.md")], ["and stop"]);
		expect(run.prompts[0].text).toContain("Subagent: worker");
		expect(pi.logged()).toMatchObject([{ outcome: "allow" }, { child: "worker", outcome: "block", override: "block" }]);
		expect(run.agentRequests).toHaveLength(1);
		expect(await say(rpc, "history")).toMatch(
			/allowed, in subagent worker: ls.*#1 blocked by you, in subagent worker: \.\/publish docs/s,
		);
	});
});
