import { describe, expect, it, vi } from "vitest";
import { announced } from "../../src/ui/announce.ts";
import { alertSequence } from "../../src/ui/parts/notification.ts";
import { fakeTerminal } from "./fake-ui.ts";

describe("the desktop notification", () => {
	it.each([
		[{}, "\x07\x1b]777;notify;pi auto mode;Look\x1b\\"],
		[{ TERM_PROGRAM: "iTerm.app" }, "\x07\x1b]9;pi auto mode: Look\x1b\\"],
		[{ KITTY_WINDOW_ID: "1" }, "\x07\x1b]99;;pi auto mode: Look\x1b\\"],
		[{ TMUX: "on" }, "\x07\x1bPtmux;\x1b\x1b]777;notify;pi auto mode;Look\x1b\x1b\\\x1b\\"],
	])("follows the bell, in the form for %j", (env, sequence) => {
		expect(alertSequence("Look", env)).toBe(sequence);
	});

	it("holds no control, no field separator and no secret of the call's", () => {
		const token = `ghp_${"a1B2".repeat(9)}`;
		const text = alertSequence(`a\x07\x1b\\\x9c;b ${token}`, {}).slice("\x07\x1b]777;notify;pi auto mode;".length, -2);
		expect(text).not.toMatch(/[\p{Cc};]/u);
		expect(text).not.toContain(token);
	});
});

it("alerts the terminal once, and says that a dialog has closed even if it failed", async () => {
	const { ui, tui } = fakeTerminal();
	const emit = vi.fn();
	const guarded = { pi: { events: { emit } }, session: { id: "s" } };
	const announcement = { kind: "override", title: "Blocked", subject: "make", child: "scout" };
	await expect(announced(guarded, { ui }, announcement, () => Promise.reject(new Error("gone")))).rejects.toThrow();
	expect(tui.terminal.write.mock.calls).toEqual([[expect.stringContaining("Blocked (scout): make")]]);
	expect(emit.mock.calls.map(([, { state }]) => state)).toEqual(["open", "closed"]);
});
