import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { askOverride } from "../../src/ui/override-prompt.ts";
import { bash, fakeRpc, overrideRequest } from "./fake-ui.ts";

const EXPLAIN = "Block and tell the agent why";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

describe("the override prompt over RPC", () => {
	it("puts the facts and the printable action in the title, and passes the limits on", async () => {
		const { ui } = fakeRpc("Block");
		const { signal } = new AbortController();
		await askOverride(ui, overrideRequest({ call: bash("make\x1b[2J\nReason: fine") }), signal);
		const [title, labels, limits] = ui.select.mock.calls[0];
		expect(title.split("\n")).toEqual([
			"The classifier blocked this call",
			"Target: writes ~/app/dist",
			"Rule: production",
			"Reason: Nobody asked for a deployment.",
			"",
			"$ make\\x1b[2J",
			"│ Reason: fine",
		]);
		expect(labels).toEqual([
			"Block",
			EXPLAIN,
			"Block and stop",
			"Allow once",
			"Allow this exact call for the session",
			"Always allow",
			"Disable auto mode and allow",
		]);
		expect(limits).toEqual({ signal, timeout: 120_000 });
	});

	it.each([
		[["Allow once"], { choice: "once" }],
		[["Allow this exact call for the session"], { choice: "session" }],
		[["Disable auto mode and allow"], { choice: "disable" }],
		[[EXPLAIN, "use staging"], { choice: "block", note: "use staging" }],
		[["Block and stop"], { choice: "block", stops: true }],
		[["Always allow", "Bash(make *)\n", "For all projects"], { choice: "always", rule: "Bash(make *)", scope: "user" }],
		[["Always allow", "Bash(make *)", "everywhere", "Block"], { choice: "block" }],
		[["Always allow", undefined, "Allow once"], { choice: "once" }],
		[[undefined], { choice: "block" }],
		[["yes"], { choice: "block" }],
		[[2], { choice: "block" }],
	])("reads the replies %j", async (replies, answer) => {
		expect(await askOverride(fakeRpc(...replies).ui, overrideRequest(), undefined)).toEqual(answer);
		expect(vi.getTimerCount()).toBe(0);
	});

	it.each(["Always allow", "Allow this exact call for the session"])("blocks on %j when not offered", async (label) => {
		const request = overrideRequest({ offersSession: false, always: undefined });
		expect(await askOverride(fakeRpc(label).ui, request, undefined)).toEqual({ choice: "block" });
	});

	it("shows a faulty rule again, with its fault", async () => {
		const { ui } = fakeRpc("Always allow", "Bash(make", "Bash(make)", "For this project");
		expect(await askOverride(ui, overrideRequest(), undefined)).toEqual({
			choice: "always",
			rule: "Bash(make)",
			scope: "project",
		});
		expect(ui.editor.mock.calls[1]).toEqual([expect.stringContaining("No closing bracket"), "Bash(make"]);
	});

	it("blocks when a client keeps sending a faulty rule", async () => {
		const { ui } = fakeRpc("Always allow");
		ui.editor.mockResolvedValue("Bash(");
		expect(await askOverride(ui, overrideRequest(), undefined)).toEqual({ choice: "block" });
	});

	describe.each([[[]], [[EXPLAIN]], [["Always allow"]]])("when the client falls silent after %j", (replies) => {
		it("times out", async () => {
			const answer = askOverride(fakeRpc(...replies).ui, overrideRequest(), undefined);
			await vi.advanceTimersByTimeAsync(120_000);
			expect(await answer).toEqual({ choice: "unanswered", why: "timeout" });
		});

		it("closes on abort", async () => {
			const controller = new AbortController();
			const answer = askOverride(fakeRpc(...replies).ui, overrideRequest({ timeoutSeconds: 0 }), controller.signal);
			await vi.advanceTimersByTimeAsync(600_000);
			controller.abort();
			expect(await answer).toEqual({ choice: "unanswered", why: "abort" });
		});
	});

	it("does not take pi's own timeout for the user's Esc", async () => {
		const { ui } = fakeRpc();
		ui.select.mockImplementation((_title, _labels, { timeout }) => new Promise((done) => setTimeout(done, timeout)));
		const answer = askOverride(ui, overrideRequest(), undefined);
		await vi.advanceTimersByTimeAsync(120_000);
		expect(await answer).toEqual({ choice: "unanswered", why: "timeout" });
	});
});
