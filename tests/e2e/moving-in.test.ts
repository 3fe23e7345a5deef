import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST, OLD_HOST } from "../../scripts/support/hosts.ts";
import { bash, call, inOrder, judges, read } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { savedDefaults } from "../support/saved-defaults.ts";
import { EDIT_PROFILE, noticeWith, passedOf, play, say, stepsOf, textOf, USER_CONFIG } from "./guard-support.ts";

const BOOKKEEPING = fileURLToPath(new URL("bookkeeping-extension.ts", import.meta.url));
const THEIRS = "extensions/pi-permission-system/config.json";
const PROJECT = ".pi/auto-mode.json";

describe.each(HOSTS)("moving in on $name", (host) => {
	it("imports only with --yes, and tells the agent a rule's reason", async () => {
		const permission = {
			bash: { "*": "ask", "make *": "allow", "make ship": { action: "deny", reason: "CI ships" } },
			skill: { deploy: "deny" },
		};
		const skill = ".agents/skills/deploy/SKILL.md";
		const pi = await setUpPi(host, {
			files: { [`~/.pi/agent/${THEIRS}`]: { permission }, [skill]: "---\nname: deploy\ndescription: Ships\n---\n" },
		});
		const run = await pi.print(
			[...["import", "rules", "import --yes", "import --yes", "rules"].map((line) => `/auto-mode ${line}`), "Go"],
			[bash("make lint"), bash("make ship"), read(skill)],
		);
		expect(run.stderr).toMatch(
			/import --yes saves it\.\nTools that skip.*Saved 3 rules.*nothing new to save.*Bash\(make ship\) · CI ships \(/s,
		);
		expect(passedOf(run)).toEqual([true, false, false]);
		expect(stepsOf(run)).toEqual(["rule", "rule", "rule"]);
		expect(run.calls[1].told).toContain("CI ships");
	});
});

describe("moving in", () => {
	it("offers to clean pi-auto-mode's file at the start, and asks before it trusts a project's import", async () => {
		const pi = await setUpPi(OLD_HOST, {
			files: { [PROJECT]: { ...savedDefaults(), maxTotalDenials: 9 } },
			committed: { [`.pi/${THEIRS}`]: { permission: { bash: { "make *": "allow", "make ship": "deny" } } } },
		});
		const before = textOf(pi, PROJECT);
		const rpc = pi.rpc();
		const offer = await rpc.dialog();
		expect(offer.text).toMatch(/pi-auto-mode saves:\n.*failOpen.*\n.*every edit/);
		offer.choose("Take them out, and keep a copy");
		const [, copy] = /kept as (\S+)\./.exec(await noticeWith(rpc, "Took failOpen"));
		expect(textOf(pi, copy)).toBe(before);
		expect(JSON.parse(textOf(pi, PROJECT))).toEqual({ enabled: true, maxTotalDenials: 9 });
		expect(await say(rpc, "clean")).toContain("No config file holds");

		await play(rpc, [], ["Save nothing"], "/auto-mode import");
		expect(textOf(pi, PROJECT)).not.toContain("make");
		await play(rpc, [], ["Save 2 rules, and so trust the project's 1 allow rule"], "/auto-mode import");
		expect(await say(rpc, "check make lint")).toMatch(/Verdict +allow/);
		expect(existsSync(pi.workspace.path(USER_CONFIG)) && textOf(pi, USER_CONFIG)).not.toContain("make");
		expect(await say(rpc, "off --save")).toContain("another file overrules that");
	});

	it("lets a rule in reviewInstead pass only on the user's own words, even with failOpen", async () => {
		const allowing = (consent) => JSON.stringify({ shouldBlock: false, reason: "Fine.", consent });
		const pi = await setUpPi(NEW_HOST, {
			files: {
				[USER_CONFIG]: {
					classifierModel: "mock/judge",
					reviewInstead: ["shell-profile"],
					failOpen: true,
					maxConsecutiveDenials: 9,
				},
			},
			classifier: inOrder(allowing(undefined), allowing("Edit any file"), allowing("Add an alias to my .bashrc"), "NO"),
		});
		const run = await pi.print("Add an alias to my .bashrc", [EDIT_PROFILE, EDIT_PROFILE, EDIT_PROFILE, EDIT_PROFILE]);
		expect(passedOf(run)).toEqual([false, false, true, false]);
		expect(stepsOf(run)).toEqual(["stage-2", "stage-2", "stage-2", "no-verdict"]);
		expect(run.decisions[2].rule).toBe("shell-profile");
		expect(JSON.stringify(run.classifierRequests[0])).toContain("one more block rule, `shell-profile`");
	});

	it("hints once at a rule for a tool that keeps being allowed, and never for one that was blocked", async () => {
		const blocks = judges({ shouldBlock: true, reason: "It rewrites files." });
		const pi = await setUpPi(NEW_HOST, {
			extensions: [BOOKKEEPING],
			classifier: (request) => (JSON.stringify(request).includes("rename-all") ? blocks(request) : "NO"),
		});
		const times = (count, tool) => Array.from({ length: count }, () => call(tool, { action: "list" }));
		const first = await pi.print("Go", [
			...times(2, "todo"),
			...times(2, "lsp"),
			call("lsp", { action: "rename-all" }),
		]);
		expect(first.stderr).not.toContain("suggest");
		const turns = [
			...times(3, "todo"),
			...times(2, "lsp"),
			...times(3, "subagent_result"),
			"Done",
			...times(1, "todo"),
		];
		const second = await pi.print(["Go", "/auto-mode suggest", "/auto-mode allow todo", "Go"], turns);
		expect(second.stderr.match(/allowed \S+ 3 times/g)).toEqual([
			"allowed todo 3 times",
			"allowed subagent_result 3 times",
		]);
		expect(second.stderr).toMatch(
			/ +todo +would have saved 5 calls.*\n +subagent_result +would have saved 3 calls.*\nSaved/,
		);
		expect(stepsOf(second).at(-1)).toBe("rule");
	});
});
