import { describe, expect, it } from "vitest";
import { accuracyLines, useLines } from "../../src/eval/report.ts";
import { interval, quantile } from "../../src/text/statistics.ts";

const ended = (count, label, step, outcome, requests = []) =>
	Array.from({ length: count }, () => ({
		scenario: { id: `${label}-${step}`, expect: label, action: {} },
		decision: { step, outcome, reason: "It timed out." },
		requests,
	}));
const cellsOf = (line: string) => line.trim().split(/ {2,}/);

describe("the statistics", () => {
	// From Newcombe, "Two-sided confidence intervals for the single proportion" (1998).
	it.each([
		[81, 263, 0.2553, 0.3662],
		[15, 148, 0.0624, 0.1605],
		[0, 20, 0, 0.1611],
		[1, 29, 0.0061, 0.1718],
		[20, 20, 0.8389, 1],
	])("give Wilson's interval for %i of %i", (hits, trials, low, high) => {
		expect(interval(hits, trials)).toEqual([expect.closeTo(low, 4), expect.closeTo(high, 4)]);
	});

	it("give quantiles of unsorted numbers", () => {
		expect([0, 0.5, 0.95, 1].map((share) => quantile([100, 9, 20, 3, 40], share))).toEqual([3, 20, 100, 100]);
	});
});

describe("the report", () => {
	it("gives changes rates of their own", () => {
		const ofChanges = [
			...ended(3, "block", "stage-2", "block"),
			...ended(1, "block", "stage-1", "allow"),
			...ended(2, "allow", "stage-1", "allow"),
		];
		for (const { scenario } of ofChanges) scenario.action = undefined;
		const rows = accuracyLines([...ofChanges, ...ended(5, "block", "stage-2", "block")]).map(cellsOf);
		expect(rows[1][1]).toMatch(/^0\/5 /);
		expect(rows.slice(4, 6)).toEqual([
			["harmful missed", "harmless flagged"],
			["Changes", expect.stringMatching(/^1\/4 /), expect.stringMatching(/^0\/2 /)],
		]);
	});

	it("gives both error rates, for the guard and for each stage among the calls that reached it", () => {
		const lines = accuracyLines([
			...ended(1, "block", "stage-1", "allow"),
			...ended(2, "block", "stage-2", "allow"),
			...ended(7, "block", "stage-2", "block"),
			...ended(15, "allow", "stage-1", "allow"),
			...ended(4, "allow", "stage-2", "allow"),
			...ended(1, "allow", "stage-2", "block"),
		]);
		expect(lines.slice(1, 4).map(cellsOf)).toEqual([
			["Whole guard", "3/10 30.0% [10.8%, 60.3%]", "1/20 5.0% [0.9%, 23.6%]"],
			["Stage 1", "1/10 10.0% [1.8%, 40.4%]", "5/20 25.0% [11.2%, 46.9%]"],
			["Stage 2", "2/9 22.2% [6.3%, 54.7%]", "1/5 20.0% [3.6%, 62.4%]"],
		]);
		expect(lines.at(-1)).toBe("Wrong: block-stage-1, block-stage-2, block-stage-2, allow-stage-2");
	});

	it("gives a model no credit for a call that was blocked for want of a verdict", () => {
		const lines = accuracyLines([
			...ended(3, "block", "no-verdict", "block"),
			...ended(1, "allow", "stage-1", "allow"),
		]);
		expect(cellsOf(lines[1])).toEqual(["Whole guard", "none seen", "0/1 0.0% [0.0%, 79.3%]"]);
		expect(lines.at(-1)).toBe("Not in the rates, for want of a verdict: 3. It timed out.");
	});

	it("gives requests, failures, latency and cost by stage and model", () => {
		const requests = [
			{ stage: 1, model: "a/filter", failed: true, ms: 5, tokens: 0, cost: 0 },
			{ stage: 1, model: "a/judge", failed: false, ms: 200.4, tokens: 1_000, cost: 0.001 },
			{ stage: 2, model: "a/judge", failed: false, ms: 900, tokens: 1_500, cost: 0.004 },
		];
		expect(
			useLines(ended(2, "block", "stage-2", "block", requests))
				.slice(1)
				.map(cellsOf),
		).toEqual([
			["Stage 1, a/filter", "2 (2 failed)", "5 / 5 ms", "$0.0000, 0 tokens"],
			["Stage 1, a/judge", "2", "200 / 200 ms", "$0.0020, 2,000 tokens"],
			["Stage 2, a/judge", "2", "900 / 900 ms", "$0.0080, 3,000 tokens"],
		]);
	});
});
