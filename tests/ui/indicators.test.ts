import { visibleWidth } from "@mariozechner/pi-tui";
import { describe, expect, it } from "vitest";
import { Indicators } from "../../src/ui/indicators.ts";
import { fakeRpc, fakeTerminal, KEYS } from "./fake-ui.ts";

const status = (state, consecutive = 0, total = 0) => ({
	state,
	level: "auto",
	consecutive,
	total,
	maxConsecutive: 3,
	maxTotal: 20,
});
const denials = (...names) => names.map((name) => ({ action: `make ${name}`, reason: "not asked for" }));

function showing(list = denials("a"), isIdle = () => true) {
	const terminal = fakeTerminal();
	const indicators = new Indicators(terminal.ui);
	indicators.dismissOnEscape(isIdle);
	indicators.showDenials(list);
	return { ...terminal, indicators, isShown: () => terminal.widgetLines().length > 0 };
}

describe("the status", () => {
	it("sends only changes, as plain text over RPC", () => {
		const { ui } = fakeRpc();
		const indicators = new Indicators(ui);
		for (const next of [status("on"), status("on"), status("checking"), status("paused", 3, 5), status("off", 3, 5)]) {
			indicators.showStatus(next);
		}
		expect(ui.setStatus.mock.calls).toEqual([
			["auto-mode", "auto mode on"],
			["auto-mode", "auto mode checking"],
			["auto-mode", "auto mode paused · blocked 3/3 in a row, 5/20 total"],
			["auto-mode", "auto mode off"],
		]);
	});

	it("has room at 80 columns for the level, failOpen and the sandbox, and shows no count as over its limit", () => {
		const { ui } = fakeRpc();
		const indicators = new Indicators(ui);
		indicators.showStatus({ ...status("on", 3, 20), level: "read-only", failOpen: true, sandbox: "off" });
		indicators.showStatus({ ...status("paused", 5, 5), sandbox: "unavailable" });
		const [widest, paused] = ui.setStatus.mock.calls.map(([, text]) => text);
		expect(widest).toBe("auto mode read-only · failOpen · sandbox off · blocked 3/3 in a row, 20/20 total");
		expect(widest.length).toBeLessThanOrEqual(80);
		expect(paused).toBe("auto mode paused · no sandbox · blocked 5 in a row, 5/20 total");
	});

	it("uses pi's theme in a terminal", () => {
		const { ui, indicators } = showing();
		indicators.showStatus(status("paused"));
		expect(ui.setStatus.mock.lastCall[1]).toContain(ui.theme.fg("warning", "paused"));
	});
});

describe("the widget", () => {
	it("shows the latest three denials below the editor", () => {
		const { widgetLines, ui } = showing(denials("a", "b", "c", "d"));
		expect(widgetLines().slice(1)).toEqual(["b", "c", "d"].map((name) => `✗ make ${name} · not asked for`));
		expect(ui.setWidget.mock.lastCall).toEqual(["auto-mode", expect.any(Function), { placement: "belowEditor" }]);
	});

	it.each([1, 20, 40, 80])("fits %d columns", (width) => {
		const lines = showing([{ action: "日本\t\n".repeat(999), reason: "👩🏽‍💻".repeat(999) }]).widgetLines(width);
		expect(Math.max(...lines.map(visibleWidth))).toBeLessThanOrEqual(width);
	});

	it("keeps the reason in view beside a long action", () => {
		const [, line] = showing([{ action: `\x1b[2J${"x".repeat(999)}`, reason: "not asked for" }]).widgetLines();
		expect(line).toMatch(/^✗ \\x1b\[2Jx+… · not asked for$/);
	});

	it("goes as plain lines over RPC, once, and is cleared by an empty list", () => {
		const { ui, widgets } = fakeRpc();
		const indicators = new Indicators(ui);
		for (const list of [[], denials("a"), denials("a"), []]) indicators.showDenials(list);
		expect(widgets).toEqual([
			{ key: "auto-mode", lines: [expect.any(String), "✗ make a · not asked for"], placement: "belowEditor" },
			{ key: "auto-mode", lines: undefined },
		]);
	});

	it("follows a list that gets shorter", () => {
		const { indicators, widgetLines } = showing(denials("a", "b"));
		indicators.showDenials(denials("a"));
		expect(widgetLines().slice(1)).toEqual(["✗ make a · not asked for"]);
	});

	it("gives its rows to a dialog only in a low terminal", () => {
		const { tui, isShown } = showing();
		tui.focusedComponent = {};
		expect(isShown()).toBe(false);
		tui.terminal.rows = 40;
		expect(isShown()).toBe(true);
	});
});

describe("Esc", () => {
	it.each([
		["the same denial again", denials("a", "b", "b")],
		["a denial that pushes the oldest out", denials("b", "c")],
	])("dismisses the widget until %s", (_name, next) => {
		const { indicators, press, isShown } = showing(denials("a", "b"));
		press(KEYS.escape);
		indicators.showDenials(denials("a", "b"));
		expect(isShown()).toBe(false);
		indicators.showDenials(next);
		expect(isShown()).toBe(true);
	});

	it.each([true, false])("always reaches pi (idle: %s)", (isIdle) => {
		const { press, editor, isShown } = showing(denials("a"), () => isIdle);
		press(KEYS.escape);
		expect(editor.handleInput).toHaveBeenCalledWith(KEYS.escape);
		expect(isShown()).toBe(!isIdle);
	});

	it("leaves the widget when it is meant for the autocomplete list", () => {
		const { press, editor, isShown } = showing();
		editor.isShowingAutocomplete.mockReturnValue(true);
		press(KEYS.escape);
		expect(isShown()).toBe(true);
	});

	it("leaves the widget when it is meant for a dialog", () => {
		const { press, tui, editor, isShown } = showing();
		tui.focusedComponent = { handleInput() {} };
		press(KEYS.escape);
		tui.focusedComponent = editor;
		expect(isShown()).toBe(true);
	});

	it("leaves the widget on other keys, and on the release of an Esc", () => {
		const { press, isShown } = showing();
		press("a", KEYS.up, "\x1b[27;1:3u");
		expect(isShown()).toBe(true);
	});
});

it("leaves nothing behind when disposed of", () => {
	const { indicators, ui, listeners, isShown } = showing();
	indicators.dismissOnEscape(() => true);
	indicators.showStatus(status("on"));
	indicators.dispose();
	expect(isShown()).toBe(false);
	expect(listeners.size).toBe(0);
	expect(ui.setStatus).toHaveBeenLastCalledWith("auto-mode", undefined);
});
