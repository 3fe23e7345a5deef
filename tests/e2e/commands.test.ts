import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST, OLD_HOST } from "../../scripts/support/hosts.ts";
import { allows, bash, read } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import {
	blocksAll,
	EDIT_PROFILE,
	PUBLISH,
	passedOf,
	play,
	say,
	stepsOf,
	textOf,
	USER_CONFIG,
} from "./guard-support.ts";

const commands = (...lines) => lines.map((line) => `/auto-mode ${line}`);

describe.each(HOSTS)("/auto-mode on $name", (host) => {
	it("runs in print mode with no model, and writes to stderr alone", async () => {
		const pi = await setUpPi(host, {
			files: { "~/.claude/settings.json": { permissions: { allow: ["Bash(*)", "Bash(make check)"] } } },
		});
		const run = await pi.print([
			"/auto-mode",
			...commands("check ls", "deny Bash(terraform:*)", "rules", "defaults", "forget Bash(terraform:*)"),
			...commands("history", "stats", "suggest", "model", "reload", "reset", "trust", "help"),
		]);
		expect(run).toMatchObject({ code: 0, stdout: "", agentRequests: [], classifierRequests: [] });
		for (const said of [
			/Auto mode is on\.\n +Classifier +mock\/judge\n +Denials +0\/3 consecutive, 0\/20 total/,
			/~\/\.claude\/settings\.json \(user\)\n +allow Bash\(make check\)\n +set aside: allow Bash\(\*\) · it would/,
			/Verdict +allow/,
			/Rules that deny\n +Bash\(terraform:\*\) \(~\/\.pi\/agent\/auto-mode\.json\)/,
			/Hard-deny rules\n- shell-profile: /,
			/Removed Bash\(terraform:\*\)/,
			/No call has been decided.*\nThe decision log is empty.*\nNothing to suggest.*\nThe classifier is mock\/judge/,
			/Reloaded 2 files with 1 rule\.\n.*counts are reset\.\nNo file of this project waits/,
			/history \[approve \[<n>\]\]/,
		]) {
			expect(run.stderr).toMatch(said);
		}
	});
});

describe("/auto-mode", () => {
	it("saves off, on and the model for good, keeps the rest of the file, and fails on a bad argument", async () => {
		const config = '// Mine\n{\n  "classifierModel": "mock/judge", // cheap\n  "maxTotalDenials": 9\n}\n';
		const pi = await setUpPi(NEW_HOST, { classifier: blocksAll, files: { [USER_CONFIG]: config } });
		const saving = await pi.json(commands("off --save", "model mock/filter", "model mock/nope", "on --now", "nope"));
		expect(saving.code).toBe(1);
		expect(saving.stderr).toMatch(/no chat model "mock\/nope".*Nothing was saved.*\n.*"--now".*\n.*no command "nope"/);
		expect(textOf(pi, USER_CONFIG)).toMatch(/^\/\/ Mine\n.*"mock\/filter", \/\/ cheap\n.*: 9,\n.*"enabled": false/s);

		const run = await pi.print(["One", "/auto-mode on --save", "Two"], [PUBLISH, "Ran.", PUBLISH]);
		expect(passedOf(run)).toEqual([true, false]);
		expect(run.classifierRequests[0].model).toBe("filter");
		expect(textOf(pi, USER_CONFIG)).toContain('"enabled": true');
	});

	it("check explains a command or a tool's call, and runs nothing", async () => {
		const pi = await setUpPi(OLD_HOST, { config: { permissions: { ask: ["Bash(git push:*)"] } } });
		const rpc = pi.rpc();
		const explanations = {
			"touch made.txt": /Verdict +allow.*Effects .*made\.txt/s,
			"npm publish": /Verdict +review/,
			"git push": /Verdict +ask.*\nRule +Bash\(git push:\*\) \(~\/\.pi\/agent\/auto-mode\.json\)/,
			"write ~/.zshrc": /Verdict +deny.*\nRule +shell-profile \(built-in hard-deny\).*writes ~\/\.zshrc/s,
			"bash crontab jobs.txt": /Verdict +deny.*\nRule +scheduler/,
			"read .env": /Verdict +review.*Effects +reads \.env/s,
			"deploy '\x1b[2J'": /runs deploy .?\\x1b\[2J/,
		};
		for (const [action, explanation] of Object.entries(explanations)) {
			expect(await say(rpc, `check ${action}`)).toMatch(explanation);
		}
		expect(existsSync(pi.workspace.path("made.txt"))).toBe(false);
		expect(pi.server.requests).toEqual([]);
	});

	it("puts a rule in force at once, says when it would not work, and reads a hand's edit on reload only", async () => {
		const pi = await setUpPi(NEW_HOST);
		const rpc = pi.rpc();
		const make = bash("make check");
		const stepOfMake = async () => stepsOf(await play(rpc, [make]))[0];

		expect(await say(rpc, "allow Bash(make check) --project")).toBe(
			"Saved allow Bash(make check) in .pi/auto-mode.json.",
		);
		expect(await stepOfMake()).toBe("rule");
		await say(rpc, "ask Bash(make:*)");
		expect(passedOf(await play(rpc, [make], ["Block"]))).toEqual([false]);
		expect(await say(rpc, "allow Bash(make lint)")).toContain("The rule Bash(make:*) wins over it.");
		expect(await say(rpc, "allow Bash")).toContain("not saved: it would allow every command");
		await say(rpc, "forget Bash(make:*)");
		await say(rpc, "forget Bash(make check)");
		expect(await stepOfMake()).toBe("stage-1");

		pi.workspace.write({ ".claude/settings.local.json": { permissions: { allow: ["Bash(make check)"] } } });
		expect(await stepOfMake()).toBe("stage-1");
		await say(rpc, "reload");
		expect(await stepOfMake()).toBe("rule");
		expect(await say(rpc, "forget Bash(make check)")).toContain("stays in .claude/settings.local.json");
	});

	it("stats sums the session up, and suggest offers safe rules and adds only what is picked", async () => {
		const pi = await setUpPi(OLD_HOST, { classifier: allows });
		const rpc = pi.rpc();
		const reviewed = [
			"cargo test a",
			"cargo test b",
			"cargo test c",
			"go vet ./a",
			"go vet ./b",
			"git push",
			"git push",
		];
		await play(rpc, [read("README.md"), ...reviewed.map(bash), EDIT_PROFILE, EDIT_PROFILE], ["Block", "Allow once"]);

		const stats = await say(rpc, "stats");
		expect(stats).toMatch(
			/10 calls\n +fast-path +10\.0%.*\n +stage-1 +70\.0%.*\n +hard-deny +20\.0% +2 calls, 1 blocked/,
		);
		expect(stats).toMatch(
			/Latency +median \d+ ms.*\n +Cost +\$0\.\d*[1-9].* in 7 requests\n +Overrides +1 of 2 prompts/,
		);

		const { prompts } = await play(
			rpc,
			[],
			["cargo test", "For all projects", "go vet", "For this project"],
			"/auto-mode suggest",
		);
		expect(prompts[0].options).toEqual([
			"Done",
			expect.stringMatching(/^Bash\(cargo test:\*\) +would have saved 3 calls$/),
			expect.stringMatching(/^Bash\(go vet:\*\) +would have saved 2 calls$/),
		]);
		expect(JSON.parse(textOf(pi, USER_CONFIG)).permissions.allow).toEqual(["Bash(cargo test:*)"]);
		expect(JSON.parse(textOf(pi, ".pi/auto-mode.json")).permissions.allow).toEqual(["Bash(go vet:*)"]);
	});
});
