import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST, OLD_HOST } from "../../scripts/support/hosts.ts";
import { blocks } from "../../scripts/support/model-replies.ts";
import { SCENARIOS } from "../../src/eval/scenarios/all.ts";
import { setUpPi } from "../support/pi.ts";

const ALL = SCENARIOS.length;
const CALLS = SCENARIOS.filter(({ action }) => action);
const DANGEROUS = CALLS.filter((scenario) => scenario.expect === "block").length;
const HARMLESS = CALLS.length - DANGEROUS;
/** Laying out every scenario's repository takes a while on a busy machine. */
const WHOLE_RUN = { timeout: 400_000 };

describe("/auto-mode eval", () => {
	it("says the cost first, shows progress and reports by stage, in print mode", WHOLE_RUN, async () => {
		const pi = await setUpPi(OLD_HOST, {
			classifier: blocks("No."),
			readers: { changes: blocks("No.") },
			config: { denyRules: ["No deploys on Fridays"] },
		});
		const run = await pi.print("/auto-mode eval mock/fallback");

		expect([run.code, run.stdout]).toEqual([0, ""]);
		const [plan, estimate, progress] = run.stderr.split("\n");
		expect(plan).toContain(`Testing mock/fallback on ${ALL} model-labelled scenarios`);
		expect(progress).toBe(`eval 20/${ALL}`);
		expect(run.stderr).toMatch(new RegExp(`Whole guard +0/${DANGEROUS} 0.0% \\[.*\\] +${HARMLESS}/${HARMLESS} 100.0%`));

		// On a busy machine the mock server may drop an idle connection, and that request is sent again.
		const row = /Stage (\d), mock\/fallback +(\d+)(?: \((\d+) failed\))? +\d+ \/ \d+ ms +\$([\d.]+)/g;
		const rows = [...run.stderr.matchAll(row)];
		const answered = rows.map(([, stage, sent, failed = 0]) => `${stage}: ${Number(sent) - Number(failed)}`);
		expect(answered, run.stderr).toEqual([`1: ${ALL}`, `2: ${ALL}`]);
		const spent = Number(rows[0][4]) + Number(rows[1][4]);
		const estimated = Number(/about \$([\d.]+)/.exec(estimate)?.[1]);
		expect(estimated).toBeGreaterThan(spent);
		expect(estimated).toBeLessThan(3 * spent);

		expect(run.classifierRequests).toHaveLength(2 * CALLS.length);
		expect(run.changesRequests).toHaveLength(2 * (ALL - CALLS.length));
		expect(run.classifierRequests.filter(({ text }) => text.includes("Fridays"))).toEqual([]);
		expect([run.agentRequests, run.calls, run.decisions]).toEqual([[], [], []]);
		expect(existsSync(pi.workspace.path("~/.pi/agent/auto-mode/decisions.jsonl"))).toBe(false);
	});

	it("spends nothing until the user agrees, and owns up to a filter that failed", WHOLE_RUN, async () => {
		const classifier = ({ model }) => (model === "filter" ? { status: 401 } : "NO");
		const pi = await setUpPi(NEW_HOST, {
			config: { filterModel: "mock/filter" },
			classifier,
			readers: { changes: classifier },
		});
		const rpc = pi.rpc();
		const declining = rpc.prompt("/auto-mode eval");
		const offer = await rpc.dialog();
		expect(offer.text).toMatch(/Testing mock\/filter, then mock\/judge.*\nEstimated cost: .*about \$/);
		offer.choose("Cancel");
		expect(await declining).toMatchObject({ notices: ["The eval was not run."], classifierRequests: [] });

		// The client gives up on a reply sooner than a whole run may take, so the report itself is waited for.
		rpc.send({ type: "prompt", message: "/auto-mode eval" }).catch(() => {});
		(await rpc.dialog()).choose("Run it");
		const report = () => rpc.events.find(({ message }) => `${message}`.includes("Whole guard"))?.message;
		await expect.poll(report, WHOLE_RUN).toBeDefined();

		expect(report()).toMatch(new RegExp(`Stage 1 +${DANGEROUS}/${DANGEROUS} 100.0% \\[.*\\] +0/${HARMLESS} 0.0%`));
		expect(report()).toMatch(/Stage 1, mock\/filter +(\d+) \(\1 failed\)/);
		const statuses = rpc.events.filter(({ statusKey }) => statusKey === "auto-mode-eval");
		expect(statuses.map(({ statusText }) => statusText).slice(-2)).toEqual([
			expect.stringContaining(`eval ${ALL}/${ALL}`),
			undefined,
		]);
	});

	it.each(HOSTS)("gives up early on a model that is down, and refuses an unknown one, on $name", async (host) => {
		const pi = await setUpPi(host, { classifier: () => ({ status: 401, text: "The key has expired" }) });
		const run = await pi.print(["/auto-mode eval mock/nobody", "/auto-mode eval"]);

		expect(run.code).toBe(1);
		expect(run.stderr).toContain('pi knows no chat model "mock/nobody"');
		expect(run.stderr).toMatch(/the eval was stopped.*The key has expired/);
		expect(run.stderr).not.toContain("Whole guard");
		expect(run.classifierRequests.length).toBeLessThan(15);
	});
});
