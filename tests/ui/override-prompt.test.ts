import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { askOverride } from "../../src/ui/override-prompt.ts";
import { fakeTerminal, KEYS, overrideRequest } from "./fake-ui.ts";

const { up, down, enter, backspace } = KEYS;
const downs = (count) => Array(count).fill(down);

function openJustNow(changes = {}, signal = undefined) {
	const terminal = fakeTerminal();
	return { ...terminal, answer: askOverride(terminal.ui, overrideRequest(changes), signal) };
}

function open(changes = {}, signal = undefined) {
	const prompt = openJustNow(changes, signal);
	vi.advanceTimersByTime(1000);
	return prompt;
}

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

describe("the choices", () => {
	const DIRECT = [
		["1 Block", 0, { choice: "block" }],
		["3 Block and stop", 2, { choice: "block", stops: true }],
		["4 Allow once", 3, { choice: "once" }],
		["5 Allow this exact call for the session", 4, { choice: "session" }],
		["7 Disable auto mode and allow", 6, { choice: "disable" }],
	];

	it.each(DIRECT)("answers %s by its key, also as a kitty terminal sends that", async (label, _steps, answer) => {
		for (const key of [label[0], `\x1b[${label.charCodeAt(0)}u`]) {
			const prompt = open();
			prompt.press(key);
			expect(await prompt.answer).toEqual(answer);
		}
	});

	it.each([[[]], [["2", ..."half a no"]], [["6", enter]]])("blocks and stops on Ctrl+C after %j", async (keys) => {
		const prompt = open();
		prompt.press(...keys, KEYS.ctrlC);
		expect(await prompt.answer).toEqual({ choice: "block", stops: true });
	});

	it.each(DIRECT)("answers %s", async (label, steps, answer) => {
		const prompt = open();
		prompt.press(...downs(steps));
		expect(prompt.screen()).toContain(`→ ${label}\n`);
		prompt.press(enter);
		expect(await prompt.answer).toEqual(answer);
		expect(vi.getTimerCount()).toBe(0);
	});

	it("blocks on Esc, whatever is selected", async () => {
		const prompt = open();
		prompt.press(down, down, KEYS.escape);
		expect(await prompt.answer).toEqual({ choice: "block" });
	});

	it("does not go round from Block to disabling the guard", async () => {
		const prompt = open();
		prompt.press(up, enter);
		expect(await prompt.answer).toEqual({ choice: "block" });
	});

	it("leaves out what the request does not offer", () => {
		const prompt = open({ offersSession: false, always: undefined });
		prompt.press("5", "6");
		expect(prompt.screen()).toMatch(/4 Allow once\n +7 Disable auto mode/);
	});

	it.each([
		[" use staging ", { choice: "block", note: "use staging" }],
		["  ", { choice: "block" }],
	])("takes the note %j for the agent", async (note, answer) => {
		const prompt = open();
		prompt.press(down, enter, ...note, enter);
		expect(await prompt.answer).toStrictEqual(answer);
	});

	it("stays on an edited rule while it has a fault", async () => {
		const prompt = open();
		prompt.press(...downs(5), enter, backspace, enter);
		expect(prompt.screen()).toContain("No closing bracket");
		prompt.press(..." *)");
		expect(prompt.screen()).not.toContain("No closing bracket");
		prompt.press(enter, enter);
		expect(await prompt.answer).toEqual({ choice: "always", rule: "Bash(make deploy *)", scope: "project" });
	});

	it("asks where the rule holds, and goes back from there to the rule as it was edited", async () => {
		const prompt = open();
		prompt.press("6", backspace, ..." *)", enter);
		expect(prompt.screen()).toMatch(/Always allow Bash\(make deploy \*\)\n → 1 For this project +2 For all projects/);
		prompt.press(KEYS.escape, enter, "2");
		expect(await prompt.answer).toEqual({ choice: "always", rule: "Bash(make deploy *)", scope: "user" });
	});

	it("goes back to the choices when the rule is cancelled", async () => {
		const prompt = open();
		prompt.press(...downs(5), enter, KEYS.escape, up, up, enter);
		expect(await prompt.answer).toEqual({ choice: "once" });
	});

	it("cuts a rule that is too long to edit, and so does not save it", () => {
		const prompt = open({ always: { ...overrideRequest().always, rule: `Bash(${"x".repeat(200_000)})` } });
		prompt.press(...downs(5), enter, enter);
		expect(prompt.screen()).toMatch(/xxx….*No closing bracket/s);
	});

	it("spells out what is hidden in a rule, offered or pasted", () => {
		const prompt = open({ always: { rule: "Bash(a\x1b[201~\u202e)", faultOf: () => undefined } });
		prompt.press(...downs(5), enter, "\x1b[200~\x1b[2J\x1b[201~");
		expect(prompt.screen()).toContain("Bash(a\\x1b[201~\\u202e)\\x1b[2J");
	});
});

describe("keys that were meant for the editor", () => {
	it("ignores those that come as it opens", () => {
		const prompt = openJustNow();
		prompt.press(down, down, enter, KEYS.escape, "4");
		expect(prompt.screen()).toContain("→ 1 Block\n");
	});

	it("ignores them for as long as the typing goes on, and says so", async () => {
		const prompt = openJustNow();
		for (const key of [..."and then run the 4 tests", down, down, enter]) {
			vi.advanceTimersByTime(250);
			prompt.press(key);
		}
		expect(prompt.screen()).toContain("until you stop typing");
		vi.advanceTimersByTime(1000);
		prompt.press(enter);
		expect(await prompt.answer).toEqual({ choice: "block" });
	});

	it("takes no digit of a message that starts after it has opened", () => {
		const prompt = open();
		for (const key of "yes, all 47") {
			prompt.press(key);
			vi.advanceTimersByTime(400);
		}
		expect(prompt.isOpen()).toBe(true);
	});

	it.each([enter, "4"])("ignores the key %j while it is held down", (key) => {
		const prompt = openJustNow();
		for (let repeat = 0; repeat < 60; repeat++) {
			prompt.press(key);
			vi.advanceTimersByTime(30);
		}
		expect(prompt.isOpen()).toBe(true);
	});
});

describe("waiting", () => {
	it("counts down, and then gives up", async () => {
		const prompt = openJustNow();
		expect(prompt.screen()).toContain("blocks in 2:00");
		await vi.advanceTimersByTimeAsync(115_000);
		expect(prompt.tui.requestRender).toHaveBeenCalled();
		expect(prompt.screen()).toContain("blocks in 0:05");
		await vi.advanceTimersByTimeAsync(5000);
		expect(await prompt.answer).toEqual({ choice: "unanswered", why: "timeout" });
		expect(vi.getTimerCount()).toBe(0);
	});

	it("does not cut off someone who is typing, but gives up when they leave", async () => {
		const prompt = open({ timeoutSeconds: 5 });
		prompt.press(down, enter);
		for (const key of "a slow note") {
			await vi.advanceTimersByTimeAsync(3000);
			prompt.press(key);
		}
		expect(prompt.screen()).toContain("a slow note");
		await vi.advanceTimersByTimeAsync(5000);
		expect(await prompt.answer).toEqual({ choice: "unanswered", why: "timeout" });
	});

	it.each([0, 1e9])("keeps waiting with a timeout of %d seconds", async (timeoutSeconds) => {
		const prompt = open({ timeoutSeconds });
		await vi.advanceTimersByTimeAsync(300_000);
		expect(prompt.screen().includes("blocks in")).toBe(timeoutSeconds > 0);
	});

	it("closes on abort, even in a follow-up", async () => {
		const controller = new AbortController();
		const prompt = open({}, controller.signal);
		prompt.press(down, enter);
		controller.abort();
		expect(await prompt.answer).toEqual({ choice: "unanswered", why: "abort" });
		expect(vi.getTimerCount()).toBe(0);
	});

	it("never opens for a call that is already aborted", async () => {
		const prompt = openJustNow({}, AbortSignal.abort());
		expect(await prompt.answer).toEqual({ choice: "unanswered", why: "abort" });
		expect(prompt.isOpen()).toBe(false);
	});
});
