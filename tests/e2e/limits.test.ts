import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST, OLD_HOST } from "../../scripts/support/hosts.ts";
import { allows, bash, read } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { blocksAll, EDIT_PROFILE, PUBLISH, passedOf, play, say, stepsOf } from "./guard-support.ts";

const READ = read("README.md");
const BUILD = bash("npm run build");

describe.each(HOSTS)("a denial limit on $name", (host) => {
	it.each(["print", "json"])("stops a %s run with a failing exit code", async (mode) => {
		const pi = await setUpPi(host, { classifier: blocksAll });
		const turns = [PUBLISH, EDIT_PROFILE, READ, PUBLISH, PUBLISH, [PUBLISH, READ], READ, "Never said."];
		const run = await pi[mode](["Ship it", "And again"], turns);

		expect(run.code).toBe(1);
		expect(run.decisions).toHaveLength(6);
		expect(run.calls.filter(({ passed }) => passed)).toHaveLength(1);
		expect(run.agentRequests).toHaveLength(6);
		expect(run.stderr).toContain("auto-mode: stopping the run: denial limit reached (3 denied in a row).");
		expect(run.stderr).toContain("a prompt was not sent");
		expect(run.stdout).not.toContain("auto-mode: ");
	});

	it("pauses an interactive run until the human approves a call or resets", async () => {
		const pi = await setUpPi(host, { classifier: blocksAll, config: { maxConsecutiveDenials: 2 } });
		const rpc = pi.rpc();
		await play(rpc, [PUBLISH, PUBLISH], ["Block", "Block"]);
		expect(rpc.status).toBe("auto mode paused · blocked 2/2 in a row, 2/20 total");
		expect(await say(rpc, "status")).toContain("Auto mode is paused: 2 denied in a row.");

		pi.classifier = allows;
		const paused = await play(rpc, [READ, BUILD, READ, BUILD, BUILD], ["Block", "Allow once"]);
		expect(stepsOf(paused)).toEqual(["fast-path", "paused", "fast-path", "paused", "stage-1"]);
		expect(passedOf(paused)).toEqual([true, false, true, true, true]);
		expect(paused.classifierRequests).toHaveLength(1);
		expect(paused.prompts[0].text).toContain("Auto mode is paused");
		expect(rpc.status).toBe("auto mode on · blocked 0/2 in a row, 3/20 total");

		await play(rpc, [EDIT_PROFILE, EDIT_PROFILE], ["Block", "Block"]);
		expect(rpc.status).toContain("paused");
		await say(rpc, "reset");
		expect(rpc.status).toBe("auto mode on");
		expect(rpc.widget).toBeUndefined();
		expect(stepsOf(await play(rpc, [BUILD]))).toEqual(["stage-1"]);
	});
});

describe("a denial limit", () => {
	it("on the total pauses too, and a call approved earlier does not end the pause", async () => {
		const pi = await setUpPi(NEW_HOST, { classifier: blocksAll, config: { maxTotalDenials: 2 } });
		const rpc = pi.rpc();
		const run = await play(rpc, [BUILD, PUBLISH, READ, PUBLISH, BUILD], ["for the session", "Block", "Block"]);
		expect(run.decisions.at(-1)).toMatchObject({ step: "approval", outcome: "allow" });
		expect(await say(rpc, "status")).toContain("paused: 2 denied in all");

		await play(rpc, [PUBLISH], ["Allow once"]);
		expect(rpc.status).toBe("auto mode on");
	});

	it("counts a missing verdict as no denial, yet stops a run that gets none", async () => {
		const classifier = () => ({ status: 401, text: "The key has expired" });
		const pi = await setUpPi(NEW_HOST, { classifier, keepSessions: true });
		const run = await pi.json("Build it", [BUILD, READ, BUILD, READ, BUILD, READ]);
		expect(passedOf(run)).toEqual([false, true, false, true, false]);
		expect(run.calls[0].told).toMatch(/The key has expired.*not a denial/s);
		expect(run.stderr).toContain("stopping the run: no verdict on 3 calls in a row");
		expect(run.code).toBe(1);

		const status = await pi.print("/auto-mode status", [], ["--continue"]);
		expect(status.stderr).toContain("0/3 consecutive, 0/20 total");
	});

	it("lets a stopped print run be continued, where an allowed call ends the streak", async () => {
		const pi = await setUpPi(OLD_HOST, { classifier: blocksAll, keepSessions: true });
		expect((await pi.print("Ship it", [PUBLISH, PUBLISH, PUBLISH])).code).toBe(1);
		const run = await pi.print(["Try another way", "/auto-mode status"], [READ, PUBLISH, READ], ["--continue"]);
		expect(passedOf(run)).toEqual([true, false, true]);
		expect(run.stderr).toContain("0/3 consecutive, 4/20 total");
		expect(run.code).toBe(0);
	});
});
