import { visibleWidth } from "@mariozechner/pi-tui";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { pickModel } from "../../src/ui/model-picker.ts";
import { fakeRpc, fakeTerminal, KEYS } from "./fake-ui.ts";

const model = (provider, id, input, output) => ({ provider, id, cost: { input, output } });
const large = model("acme", "large", 15, 75);
const IN_USE = "pi's current model (acme/large)";
const MODELS = [
	model("local", "custom", 0, 0),
	large,
	model("router", "auto", -1e6, -1e6),
	model("acme", "small", 0.25, 1.25),
	model("other", "small", 1, 5),
];

function open(models = MODELS) {
	const terminal = fakeTerminal();
	const outcome = pickModel(terminal.ui, models, IN_USE);
	vi.advanceTimersByTime(1000);
	return { ...terminal, outcome };
}

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

describe("the model picker in a terminal", () => {
	it("lists cheap models first, and those with no real price last", () => {
		const rows = open().screen().replaceAll(/ +/g, " ").split("\n").slice(-6, -1);
		expect(rows).toEqual([
			" → acme/small $0.25 / $1.25",
			" other/small $1.00 / $5.00",
			" acme/large $15.00 / $75.00",
			" local/custom no price listed",
			" router/auto no price listed",
		]);
	});

	it("searches by words in any order", async () => {
		const picker = open();
		picker.press(..."SMALL oth", KEYS.enter);
		expect(await picker.outcome).toEqual({ picked: "other/small" });
	});

	it("stays open when nothing matches", () => {
		const picker = open();
		picker.press(..."zzz", KEYS.down, KEYS.enter);
		expect(picker.screen()).toContain("Nothing matches");
	});

	it("says what Esc does, and does it", async () => {
		const picker = open();
		expect(picker.screen()).toContain("Esc keeps pi's current model (acme/large)");
		picker.press(KEYS.escape);
		expect(await picker.outcome).toBe("declined");
	});

	it("is not answered by a key that comes as it opens", () => {
		const terminal = fakeTerminal();
		pickModel(terminal.ui, MODELS, IN_USE);
		terminal.press(KEYS.enter, KEYS.escape);
		expect(terminal.isOpen()).toBe(true);
	});

	it.each([5, 30, 50, 80])("fits %d columns and 24 rows with many awkward names", (width) => {
		const picker = open(Array.from({ length: 200 }, (_, n) => model("p\x1b[2J", "模型".repeat(n), n, n)));
		picker.press(...Array(50).fill(KEYS.down));
		expect(Math.max(...picker.lines(width).map(visibleWidth))).toBeLessThanOrEqual(width);
		expect(picker.lines(width).join("")).not.toContain("\x1b[2J");
		expect(picker.lines(Math.max(width, 30)).length).toBeLessThanOrEqual(18);
	});

	it("asks nothing when there are no models", async () => {
		expect(await open([]).outcome).toBe("unanswered");
	});
});

describe("the model picker over RPC", () => {
	it.each([
		["acme/small ($0.25 / $1.25)", { picked: "acme/small" }],
		[undefined, "declined"],
		["something else", "unanswered"],
	])("reads the reply %j", async (reply, outcome) => {
		expect(await pickModel(fakeRpc(reply).ui, MODELS, IN_USE)).toEqual(outcome);
	});

	it("does not take silence for a refusal", async () => {
		const outcome = pickModel(fakeRpc().ui, MODELS, IN_USE);
		await vi.advanceTimersByTimeAsync(30_000);
		expect(await outcome).toBe("unanswered");
	});
});
