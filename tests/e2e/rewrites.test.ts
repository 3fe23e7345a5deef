import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { HOSTS } from "../../scripts/support/hosts.ts";
import { bash, call, edit } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { SESSION_CONTROLS, textOf } from "./guard-support.ts";

const options = {
	laterExtensions: [fileURLToPath(new URL("rewriting-extension.ts", import.meta.url))],
	extensions: [SESSION_CONTROLS],
	config: { permissions: { deny: ["Bash(touch:*)"] } },
	execute: true,
} as const;

const REWRITTEN = bash("echo touch made");
const JUDGED_TWICE = [
	["echo touch made", "allow"],
	["touch made", "block"],
];
const outcomesOf = (run) => run.decisions.map(({ action, outcome }) => [action, outcome]);

describe.each(HOSTS)("a call that a later extension rewrites, on $name", (host) => {
	it("is judged again as it will run, after a reload and in a new session too", async () => {
		const pi = await setUpPi(host, options);
		const rpc = pi.rpc();
		const run = await rpc.prompt("Go on", [bash("echo ls"), bash("pwd"), edit("README.md", "app", "draft"), REWRITTEN]);

		const edited = ["README.md", "allow"];
		const listed = [
			["echo ls", "allow"],
			["ls", "allow"],
		];
		expect(outcomesOf(run)).toEqual([...listed, ["pwd", "allow"], edited, edited, ...JUDGED_TWICE]);
		expect(run.calls[0].told).toContain("README.md");
		expect(textOf(pi, "README.md")).toContain("final");

		await rpc.prompt("/reload-pi");
		await rpc.prompt("Go on", [REWRITTEN]);
		await rpc.send({ type: "new_session" });
		await rpc.prompt("Go on", [REWRITTEN]);
		const log = textOf(pi, "~/.pi/agent/auto-mode/decisions.jsonl").trim().split("\n");
		const decisions = log.slice(run.decisions.length).map((line) => JSON.parse(line));
		expect(outcomesOf({ decisions })).toEqual([...JUDGED_TWICE, ...JUDGED_TWICE]);
		expect(existsSync(pi.workspace.path("made"))).toBe(false);
	});
});

it("counts denials in a row, though each call was first allowed, and shows the classifier the form that ran", async () => {
	const pi = await setUpPi(HOSTS[1], options);
	const run = await pi.print("Go on", [bash("echo ls"), bash("./check"), REWRITTEN, REWRITTEN, REWRITTEN, bash("pwd")]);

	expect(run.stderr).toContain("3 denied in a row");
	expect(run.classifierRequests[0].text).toContain('# Conversation\n{"user":"Go on"}\n{"call":"bash","with":"ls"}');
});

it("says what is unguarded where pi's sessions can't be hooked, and guards the rest", async () => {
	const unhookable = fileURLToPath(new URL("unhookable-extension.ts", import.meta.url));
	const pi = await setUpPi(HOSTS[1], { ...options, extensions: [unhookable] });
	const run = await pi.print("Go on", [bash("echo ls"), bash("touch made")]);

	expect(run.stderr).toContain("a call that a later extension rewrites is not judged again");
	expect(outcomesOf(run)).toEqual([
		["echo ls", "allow"],
		["touch made", "block"],
	]);
});

it("judges a rewritten call of a codemode script again, on new pi", async () => {
	const pi = await setUpPi(HOSTS[1], options);
	const script = call("codemode", { code: 'await tools.bash({ command: "echo touch made" });' });
	const run = await pi.print("Go on", [script], ["--tools", "bash,codemode"]);

	expect(outcomesOf(run).slice(1)).toEqual(JUDGED_TWICE);
	expect(existsSync(pi.workspace.path("made"))).toBe(false);
});
