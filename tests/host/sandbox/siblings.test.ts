import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { Siblings } from "../../../src/host/sandbox/siblings.ts";

const reading = (tool = "read") => ({ id: "1", call: { tool }, effects: [{ kind: "read", target: {} }] });

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

it("waits for no subagent, no command without a path, and no call that an interrupt skipped", async () => {
	const siblings = new Siblings();
	siblings.add(reading("subagent"), undefined);
	siblings.add({ id: "2", call: { tool: "bash" }, effects: [{ kind: "run" }] }, undefined);
	siblings.add({ ...reading(), id: "3" }, AbortSignal.abort());
	await expect(siblings.ended(undefined)).resolves.toBeUndefined();
});

it("gives up on a call that never ends, and forgets it with the turn", async () => {
	const siblings = new Siblings();
	siblings.add(reading(), undefined);
	const refusal = expect(siblings.ended(undefined)).rejects.toThrow("Send it again on its own");
	await vi.advanceTimersByTimeAsync(30_000);
	await refusal;
	siblings.clear();
	await expect(siblings.ended(undefined)).resolves.toBeUndefined();
});

it("stops waiting at an interrupt", async () => {
	const siblings = new Siblings();
	const interrupt = new AbortController();
	siblings.add(reading(), interrupt.signal);
	const wait = siblings.ended(interrupt.signal);
	interrupt.abort();
	await expect(wait).rejects.toThrow("aborted");
	expect(vi.getTimerCount()).toBe(0);
});
