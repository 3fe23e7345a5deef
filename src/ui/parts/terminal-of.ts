import type { ExtensionUIContext } from "@mariozechner/pi-coding-agent";
import type { TUI } from "@mariozechner/pi-tui";

const PROBE_KEY = "auto-mode-probe";

/** None over RPC. Only a terminal builds a widget from a function, and it does so at once. */
export function terminalOf(ui: ExtensionUIContext): TUI | undefined {
	let terminal: TUI | undefined;
	ui.setWidget(PROBE_KEY, (tui) => {
		terminal = tui;
		return { render: () => [], invalidate() {} };
	});
	if (terminal) ui.setWidget(PROBE_KEY, undefined);
	return terminal;
}
