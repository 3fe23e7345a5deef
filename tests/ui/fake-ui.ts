import { stripVTControlCharacters } from "node:util";
import { getKeybindings } from "@mariozechner/pi-tui";
import { vi } from "vitest";

export const KEYS = {
	up: "\x1b[A",
	down: "\x1b[B",
	right: "\x1b[C",
	left: "\x1b[D",
	pageUp: "\x1b[5~",
	pageDown: "\x1b[6~",
	home: "\x1b[H",
	end: "\x1b[F",
	enter: "\r",
	escape: "\x1b",
	backspace: "\x7f",
	ctrlC: "\x03",
};

const theme = { fg: (_color, text) => `\x1b[36m${text}\x1b[39m`, bold: (text) => `\x1b[1m${text}\x1b[22m` };

/** Stands in for interactive pi: it hosts one dialog and one widget, and hands keys on as pi does. */
export function fakeTerminal(rows = 24) {
	const editor = { getText: () => "", isShowingAutocomplete: vi.fn(() => false), handleInput: vi.fn() };
	const tui = { terminal: { rows, write: vi.fn() }, requestRender: vi.fn(), focusedComponent: editor };
	const listeners = new Set();
	let dialog = null;
	let widget = null;
	const ui = {
		theme,
		setStatus: vi.fn(),
		setWidget: vi.fn((key, factory) => {
			const component = factory?.(tui, theme);
			if (key === "auto-mode") widget = component;
		}),
		onTerminalInput(listener) {
			listeners.add(listener);
			return () => listeners.delete(listener);
		},
		custom: (factory) =>
			new Promise((resolve) => {
				dialog = factory(tui, theme, getKeybindings(), (answer) => {
					dialog = null;
					tui.focusedComponent = editor;
					resolve(answer);
				});
				tui.focusedComponent = dialog;
				dialog.render(80);
			}),
	};
	return {
		ui,
		tui,
		editor,
		listeners,
		isOpen: () => dialog !== null,
		lines: (width = 80) => dialog.render(width),
		screen: (width = 80) => stripVTControlCharacters(dialog.render(width).join("\n")),
		widgetLines: (width = 80) => (widget?.render(width) ?? []).map(stripVTControlCharacters),
		press(...keys) {
			for (const key of keys) {
				if ([...listeners].some((listener) => listener(key)?.consume)) continue;
				tui.focusedComponent.handleInput(key);
				dialog?.render(80);
			}
		},
	};
}

/** Stands in for pi over RPC. The client gives the replies in turn, and then falls silent. */
export function fakeRpc(...replies) {
	const reply = () => (replies.length > 0 ? Promise.resolve(replies.shift()) : new Promise(() => {}));
	const widgets = [];
	const ui = {
		theme,
		custom: async () => undefined,
		select: vi.fn(reply),
		input: vi.fn(reply),
		editor: vi.fn(reply),
		setStatus: vi.fn(),
		setWidget(key, lines, options) {
			if (typeof lines !== "function") widgets.push({ key, lines, ...options });
		},
		onTerminalInput: () => () => {},
	};
	return { ui, widgets };
}

export const bash = (command) => ({ tool: "bash", input: { command } });

export function overrideRequest(changes = {}) {
	return {
		headline: "The classifier blocked this call",
		call: bash("make deploy"),
		concerns: [],
		resumes: false,
		targets: ["writes ~/app/dist"],
		rule: "production",
		reason: "Nobody asked for a deployment.",
		offersSession: true,
		always: { rule: "Bash(make deploy)", faultOf: (rule) => (rule.endsWith(")") ? undefined : "No closing bracket") },
		timeoutSeconds: 120,
		...changes,
	};
}
