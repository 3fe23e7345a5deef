import type { ExtensionContext, ExtensionUIContext, ThemeColor } from "@mariozechner/pi-coding-agent";
import { isKeyRelease, isKeyRepeat, matchesKey, type TUI } from "@mariozechner/pi-tui";
import type { Denial, Display, Status } from "../host/display.ts";
import { printableLine } from "../text/printable.ts";
import { outOf } from "../text/wording.ts";
import { fit, ROOMY_TERMINAL_ROWS, WIDGET_ROWS } from "./parts/frame.ts";
import { terminalOf } from "./parts/terminal-of.ts";
import { columnsAtMost, wrap } from "./parts/wrap.ts";

type Paint = (color: ThemeColor, text: string) => string;

const KEY = "auto-mode";
const PLACEMENT = { placement: "belowEditor" } as const;
const HEADING = "Recently blocked by auto mode";
/** An RPC client doesn't say how wide it is. */
const PLAIN_WIDTH = 100;
const STATE_COLORS: Readonly<Record<Status["state"], ThemeColor>> = {
	on: "success",
	checking: "accent",
	paused: "warning",
	off: "muted",
};

/** None where pi has no UI. */
export function displayFor(ctx: ExtensionContext): Display | undefined {
	if (!ctx.hasUI) return undefined;
	const indicators = new Indicators(ctx.ui);
	indicators.dismissOnEscape(() => ctx.isIdle());
	return indicators;
}

/** The status in pi's footer, and the widget of recent denials below the editor. */
export class Indicators implements Display {
	readonly #ui: ExtensionUIContext;
	/** Absent over RPC, where text goes without colours. */
	readonly #tui: TUI | undefined;
	readonly #paint: Paint = (color, text) => (this.#tui ? this.#ui.theme.fg(color, text) : text);
	#statusText: string | undefined;
	#denials: readonly Denial[] = [];
	#isWidgetShown = false;
	#stopListening: (() => void) | undefined;

	constructor(ui: ExtensionUIContext) {
		this.#ui = ui;
		this.#tui = terminalOf(ui);
	}

	showStatus(status: Status): void {
		const text = statusText(status, this.#paint);
		if (text === this.#statusText) return;
		this.#statusText = text;
		this.#ui.setStatus(KEY, text);
	}

	/** Oldest first. A dismissed widget stays away until the list gains a denial. */
	showDenials(denials: readonly Denial[]): void {
		const known = this.#denials;
		const hasNew = !isPartOf(denials, known);
		this.#denials = [...denials];
		if (denials.length === 0) this.#hideWidget();
		else if (hasNew || (this.#isWidgetShown && denials.length < known.length)) this.#showWidget();
	}

	/** The key is only watched, never taken: an idle agent may still be compacting, or running a `!` command. */
	dismissOnEscape(isIdle: () => boolean): void {
		this.#stopListening?.();
		this.#stopListening = this.#ui.onTerminalInput((key) => {
			if (this.#isWidgetShown && isEscapePress(key) && isIdle() && this.#isAtBareEditor()) this.#hideWidget();
			return undefined;
		});
	}

	dispose(): void {
		this.#stopListening?.();
		this.#stopListening = undefined;
		this.#hideWidget();
		this.#denials = [];
		if (this.#statusText !== undefined) this.#ui.setStatus(KEY, undefined);
		this.#statusText = undefined;
	}

	#showWidget(): void {
		this.#isWidgetShown = true;
		const latest = this.#denials.slice(-(WIDGET_ROWS - 1));
		const linesAt = (width: number) => latest.map((denial) => denialLine(denial, width, this.#paint));
		const tui = this.#tui;
		if (!tui) {
			this.#ui.setWidget(KEY, [HEADING, ...linesAt(PLAIN_WIDTH)], PLACEMENT);
			return;
		}
		const render = (width: number) => {
			if (tui.terminal.rows < ROOMY_TERMINAL_ROWS && !focusedEditor(tui)) return [];
			const heading = this.#paint("muted", HEADING) + this.#paint("dim", " · esc dismisses when idle");
			return [heading, ...linesAt(width)].map((line) => fit(line, width));
		};
		this.#ui.setWidget(KEY, () => ({ render, invalidate() {} }), PLACEMENT);
	}

	#hideWidget(): void {
		if (this.#isWidgetShown) this.#ui.setWidget(KEY, undefined);
		this.#isWidgetShown = false;
	}

	/** Whether no dialog and no autocomplete list is open. */
	#isAtBareEditor(): boolean {
		const editor = this.#tui && focusedEditor(this.#tui);
		return editor !== undefined && !editor.isShowingAutocomplete?.();
	}
}

/** Whether `known` has all of `denials`, in that order. */
function isPartOf(denials: readonly Denial[], known: readonly Denial[]): boolean {
	let found = 0;
	for (const { action, reason } of known) {
		if (action === denials[found]?.action && reason === denials[found]?.reason) found++;
	}
	return found === denials.length;
}

/** pi's editor, unless a dialog has the keyboard. Only this private field tells on both hosts. */
function focusedEditor(tui: TUI): { isShowingAutocomplete?(): boolean } | undefined {
	const focused = Reflect.get(tui, "focusedComponent");
	return typeof focused?.getText === "function" ? focused : undefined;
}

/** Some terminals also report the repeat and the release of the Esc that has just interrupted the agent. */
function isEscapePress(key: string): boolean {
	return matchesKey(key, "escape") && !isKeyRelease(key) && !isKeyRepeat(key);
}

/** At most 80 columns with the default limits. The counts come last, as pi cuts the end of a line that is too long. */
function statusText(status: Status, paint: Paint): string {
	const { state, level, failOpen, sandbox, total } = status;
	const isAtOtherLevel = state !== "off" && level !== "auto";
	const mode =
		paint("dim", "auto mode ") + (isAtOtherLevel ? paint("accent", level) : paint(STATE_COLORS[state], state));
	if (state === "off") return mode;
	return [
		mode,
		failOpen && paint("warning", "failOpen"),
		sandbox && (sandbox === "unavailable" ? paint("warning", "no sandbox") : paint("dim", `sandbox ${sandbox}`)),
		total > 0 &&
			paint(
				"dim",
				`blocked ${outOf(status.consecutive, status.maxConsecutive)} in a row, ${outOf(total, status.maxTotal)} total`,
			),
	]
		.filter(Boolean)
		.join(paint("dim", " · "));
}

/** The action gets half of the line, and whatever the reason leaves over. */
function denialLine({ action, reason }: Denial, width: number, paint: Paint): string {
	const room = Math.max(2, width - columnsAtMost("✗  · "));
	const columnsOfReason = columnsAtMost(printableLine(reason, room));
	const shownAction = cut(action, Math.max(Math.ceil(room / 2), room - columnsOfReason));
	const shownReason = cut(reason, room - columnsAtMost(shownAction));
	return `${paint("error", "✗")} ${shownAction}${paint("muted", ` · ${shownReason}`)}`;
}

/** Unlike pi-tui's truncation, this adds no escape codes, which an RPC client would have to show. */
function cut(text: string, columns: number): string {
	const line = printableLine(text, columns);
	return columnsAtMost(line) <= columns ? line : `${wrap(line, columns - 1)[0]}…`;
}
