import type { Theme } from "@mariozechner/pi-coding-agent";
import { truncateToWidth, visibleWidth } from "@mariozechner/pi-tui";

/** What pi draws around a dialog: its footer, its spinner and the gaps between. */
const HOST_ROWS = 6;
/** In a terminal lower than this, a dialog also takes the gap above the spinner. */
const CRAMPED_TERMINAL_ROWS = 20;
/** The most that the widget of denials takes. */
export const WIDGET_ROWS = 4;
/** In a terminal lower than this, the widget gives its rows to an open dialog. */
export const ROOMY_TERMINAL_ROWS = 32;

/** The rows that a dialog may fill without pushing its own top off the screen. */
export function dialogHeight(terminalRows: number): number {
	if (terminalRows < CRAMPED_TERMINAL_ROWS) return terminalRows - HOST_ROWS + 1;
	return terminalRows - HOST_ROWS - (terminalRows < ROOMY_TERMINAL_ROWS ? 0 : WIDGET_ROWS);
}

/** pi crashes on a line that is wider than the terminal, so every line we draw passes through here. */
export function fit(line: string, width: number): string {
	return visibleWidth(line) <= width ? line : truncateToWidth(line, width, "…");
}

/** Whether `border` can show both labels whole. */
export function fitsInBorder(width: number, left: string, right = ""): boolean {
	return visibleWidth(`─${padded(left)}─${padded(right)}─`) <= width;
}

/** A horizontal rule with a label set into each end. The right one is kept when both don't fit. */
export function border(theme: Theme, width: number, left = "", right = ""): string {
	const rule = (columns: number) => theme.fg("border", "─".repeat(Math.max(0, columns)));
	const end = padded(right);
	const start = padded(left && fit(left, Math.max(0, width - visibleWidth(end) - 4)));
	return rule(1) + start + rule(width - visibleWidth(start + end) - 2) + end + rule(1);
}

function padded(label: string): string {
	return label && ` ${label} `;
}
