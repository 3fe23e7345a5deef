import { describe, expect, it } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { bash } from "../../scripts/support/model-replies.ts";
import { V1_COMMITTED, v1Home, v1Lines } from "../released/v1.ts";
import { setUpPi } from "../support/pi.ts";
import { blocksAll, passedOf, stepsOf } from "./guard-support.ts";

const V1_COMMANDS = [
	...["status", "off", "on", "toggle", "toggle --save", "off --save", "on --save", "reset", "reload", "trust"],
	...["model", "model mock/judge", "check git push --force", "check write .env", "rules", "defaults", "help"],
	...["allow Bash(make:*)", "ask Bash(rm:*) --project", "deny Read(data/**)", "forget Bash(make:*)"],
	...["history", "history approve 1", "stats", "suggest", "suggest --project"],
];

async function openV1(host) {
	const pi = await setUpPi(host, { committed: V1_COMMITTED, classifier: blocksAll, keepSessions: true });
	pi.workspace.write({ ...v1Home(pi.workspace.home), "~/notes/a.md": "" });
	return (prompts, turns = []) => pi.print(prompts, turns, ["--session", pi.workspace.path("~/session.jsonl")]);
}

describe.each(HOSTS)("what was written against version 1, on $name", (host) => {
	it("resumes its session with the words, history and rules, and emits the same event fields", async () => {
		const print = await openV1(host);
		const calls = ["make deploy", "npm run lint", "git status", "npm publish", "terraform apply"];
		const run = await print(["/auto-mode history", "Go on"], calls.map(bash));
		expect(stepsOf(run)).toEqual(["rule", "rule", "fast-path", "stage-2", "rule"]);
		expect(passedOf(run)).toEqual([true, true, true, false, false]);
		expect(run.classifierRequests.at(-1).text).toMatch(/Don't edit src\/legacy\.ts.*Releases wait until Monday/s);
		for (const { action } of v1Lines("decisions.jsonl")) expect(run.stderr).toContain(action);

		const { override, ...released } = v1Lines("decisions.jsonl").find(({ action }) => action === "npm publish");
		for (const [field, value] of Object.entries(released)) expect(typeof run.decisions[3][field]).toBe(typeof value);
		expect(run.decisions[3]).toMatchObject({ version: 1, outcome: "block", tool: "bash", action: "npm publish" });
		expect(Object.keys(run.decisions[3].classifier)).toEqual(expect.arrayContaining(Object.keys(released.classifier)));
	});

	it("runs each of its commands", async () => {
		const print = await openV1(host);
		const run = await print(V1_COMMANDS.map((line) => `/auto-mode ${line}`));
		expect(run.code, run.stderr).toBe(0);
		expect(run.stderr).toMatch(/Saved allow Bash\(make:\*\).*Saved deny Read\(data\/\*\*\)/s);
	});
});
