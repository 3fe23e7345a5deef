import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { Outages } from "../../src/classifier/outages.ts";

describe("Outages", () => {
	beforeEach(() => void vi.useFakeTimers());
	afterEach(() => void vi.useRealTimers());

	it("rests a model from its second slow failure on, ever longer up to five minutes", () => {
		const outages = new Outages();
		const rests = Array.from({ length: 7 }, () => {
			outages.noteFailure("judge", "timed out", true);
			return outages.restingError("judge")?.match(/\d+/)?.[0];
		});
		expect(rests).toEqual([undefined, "30", "60", "120", "240", "300", "300"]);
		expect(outages.restingError("fallback")).toBeUndefined();
	});

	it("tries again once the rest is over, and forgets the outage at the first answer", () => {
		const outages = new Outages();
		outages.noteFailure("judge", "timed out", true);
		outages.noteFailure("judge", "timed out", true);
		vi.advanceTimersByTime(30_000);
		expect([outages.restingError("judge"), outages.isDown("judge")]).toEqual([undefined, true]);
		outages.noteAnswer("judge");
		expect(outages.isDown("judge")).toBe(false);
	});

	it("counts down a wait that the provider asked for, of five minutes at most", () => {
		const outages = new Outages();
		outages.noteWait("judge", 3_600_000, "429");
		vi.advanceTimersByTime(299_000);
		expect([outages.waitFor("judge"), outages.waitFor("fallback")]).toEqual([{ ms: 1_000, error: "429" }, undefined]);
		vi.advanceTimersByTime(1_000);
		expect(outages.waitFor("judge")).toBeUndefined();
	});

	it("never rests a model that fails at once", () => {
		const outages = new Outages();
		for (let count = 0; count < 5; count++) outages.noteFailure("judge", "500", false);
		expect([outages.restingError("judge"), outages.isDown("judge")]).toEqual([undefined, true]);
	});
});
