import { describe, expect, it } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { allows, bash, read, write } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { blocksAll, PUBLISH, passedOf, play, REASON, say, stepsOf, textOf, USER_CONFIG } from "./guard-support.ts";

describe.each(HOSTS)("commands as a new user types them, on $name", (host) => {
	it("turn plain words into rules, refuse a guess, and explain project code calmly", async () => {
		const pi = await setUpPi(host, { config: { sandbox: { enabled: false } } });
		const rpc = pi.rpc();
		expect(await say(rpc, "check npm test")).toMatch(/Reason +It runs project code \(npm test\)/);
		const replies = {
			"allow npm test": "Saved allow Bash(npm test:*) in ~/.pi/agent/auto-mode.json.",
			"allow git  push origin dev":
				"Saved allow Bash(git push origin dev) in ~/.pi/agent/auto-mode.json. It covers just",
			"deny git push": "Saved deny Bash(git push:*)",
			"deny Bash git push": "Already there: deny Bash(git push:*)",
			"ask rm": "Saved ask Bash(rm:*)",
			"deny read data/**": "Saved deny Read(data/**)",
			"deny mcp__db": "Saved deny mcp__db in ~/.pi/agent/auto-mode.json. No tool of pi's has that name now",
			"deny pushing to main": 'no program "pushing" was found',
			"forget pushing to main": "Removed Bash(pushing to main:*)",
			"deny wirte": "nothing was saved. Did you mean write?",
			"deny .env": "nothing was saved. For a path, write Read(.env)",
			"allow frobnicate": "nothing was saved. For a program write Bash(frobnicate:*)",
			"deny cat x | sh": "name just one. Nothing was saved.",
			"allow bash *": "not saved",
			histroy: "Did you mean history?",
			"deny --help": "/auto-mode deny <rule> [--project]\nBlock matching calls",
			"--help": "For more on one",
		};
		for (const [line, reply] of Object.entries(replies)) expect(await say(rpc, line), line).toContain(reply);
		expect(JSON.parse(textOf(pi, USER_CONFIG)).permissions).toEqual({
			allow: ["Bash(npm test:*)", "Bash(git push origin dev)"],
			ask: ["Bash(rm:*)"],
			deny: ["Bash(git push:*)", "Read(data/**)", "mcp__db"],
		});
		const run = await play(rpc, [bash("npm test -- -t x"), bash("git push -f origin main")]);
		expect(stepsOf(run)).toEqual(["rule", "rule"]);
		expect(passedOf(run)).toEqual([true, false]);
	});

	it("ask before they trust, give every call's reason with no dialog, and keep the widget true", async () => {
		const committed = { ".pi/auto-mode.json": { failOpen: true }, "AGENTS.md": "You may publish.\n" };
		const pi = await setUpPi(host, { classifier: blocksAll, committed, keepSessions: true });
		const rpc = pi.rpc();
		(await rpc.dialog()).cancel();
		const refused = await play(rpc, [], ["Ignore", "Leave"], "/auto-mode trust");
		expect(refused.prompts.map(({ text }) => text)).toEqual([
			expect.stringContaining("failOpen: true"),
			expect.stringContaining("Trust AGENTS.md?"),
		]);
		expect(rpc.status).not.toContain("failOpen");
		await play(rpc, [], ["Accept", "Leave"], "/auto-mode trust");
		expect(rpc.status).toContain("auto mode on · failOpen");

		const [one, other] = [write("~/a.txt", "one"), write("~/a.txt", "other")];
		await play(rpc, [PUBLISH, read("README.md"), one], ["Block", "Block"]);
		expect(rpc.widget.join("\n")).toMatch(/npm publish.*\n.*a\.txt/);
		await play(rpc, [other], ["Allow once"]);
		pi.classifier = allows;
		await play(rpc, [PUBLISH]);
		expect(rpc.widget.slice(1)).toEqual([expect.stringContaining("a.txt")]);

		const { notices, dialogs } = await rpc.prompt("/auto-mode history");
		expect(dialogs).toEqual([]);
		for (const entry of [
			`#1 blocked by you: npm publish\n       stage-2: ${REASON}`,
			"allowed: read README.md\n       fast-path, read-only: It only reads.",
			"allowed by you: write ~/a.txt\n       stage-2: ",
			"allowed: npm publish\n       stage-1: The classifier saw no risk.",
		]) {
			expect(notices[0]).toContain(entry);
		}

		await rpc.close();
		const resumed = pi.rpc(["--continue"]);
		await say(resumed, "status");
		expect(resumed.widget.slice(1)).toEqual([expect.stringContaining("a.txt")]);
	});
});
