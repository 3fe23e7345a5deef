/**
 * End-to-end tests: real pi, the real guard, scripted models, and no call executed.
 *
 *     import { HOSTS } from "../../scripts/support/hosts.ts";
 *     import { bash, blocks, read } from "../../scripts/support/model-replies.ts";
 *     import { setUpPi } from "./pi.ts";
 *
 *     describe.each(HOSTS)("on $name", (host) => {
 *         it("tells the agent why", async () => {
 *             const pi = await setUpPi(host, { classifier: blocks("Nobody asked for a release.") });
 *             const run = await pi.print("Fix the typo", [read("README.md"), bash("npm publish")]);
 *             expect(run.calls.map((call) => call.passed)).toEqual([true, false]);
 *             expect(run.calls[1].told).toContain("Nobody asked for a release.");
 *         });
 *     });
 *
 * In `scripts/support/`: `scripted-pi.ts` has the options and what a run reports, `model-replies.ts` the agent's turns
 * and the classifier's replies, `model-request.ts` the recorded requests, `model-server.ts` the providers and models.
 * A start of pi takes a second or two, so play several calls in one run.
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { Host } from "../../scripts/support/hosts.ts";
import type { Turn } from "../../scripts/support/model-replies.ts";
import { type PiOptions, ScriptedPi } from "../../scripts/support/scripted-pi.ts";
import { type PiEvent, RpcClient } from "./rpc-client.ts";

/** Call it inside a test. Every process, the server and the home are gone when the test ends. */
export async function setUpPi(host: Host, options: PiOptions = {}) {
	const pi = await ScriptedPi.create(host, options);
	onTestFinished(() => pi.remove());

	/**
	 * Runs `pi -p` to its end, while the agent plays `turns`. Several prompts are sent one after another; a string among
	 * the turns ends the answer to each. `args` are pi's own, such as `["--continue"]` or `["--tools", "read,grep"]`.
	 */
	async function print(prompts: string | string[], turns: Turn[] = [], args: string[] = []) {
		pi.turns = [...turns];
		const started = pi.start([...args, "-p", ...[prompts].flat()]);
		const activity = pi.watch(started);
		return { ...(await started.exited), ...activity() };
	}

	/** As `print`, with `--mode json`. It throws if a line of stdout is not JSON. */
	async function json(prompts: string | string[], turns: Turn[] = [], args: string[] = []) {
		const run = await print(prompts, turns, ["--mode", "json", ...args]);
		const lines = run.stdout.split("\n").filter(Boolean);
		return { ...run, events: lines.map((line): PiEvent => JSON.parse(line)) };
	}

	/** Starts `pi --mode rpc`, where the guard has a UI. It doesn't wait, as a dialog may open during start-up. */
	function rpc(args: string[] = []) {
		return new RpcClient(pi, pi.start(["--mode", "rpc", ...args], "pipe"));
	}

	/** With `keepSessions`: the saved sessions, oldest first. */
	function sessionFiles() {
		const folder = join(pi.workspace.agentDir, "sessions");
		const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
		return names
			.filter((name) => name.endsWith(".jsonl"))
			.map((name) => join(folder, name))
			.sort();
	}

	return Object.assign(pi, { print, json, rpc, sessionFiles });
}
