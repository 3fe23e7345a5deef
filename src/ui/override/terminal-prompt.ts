import { type Component, type Focusable, matchesKey } from "@mariozechner/pi-tui";
import type { ConfigScope } from "../../config/types.ts";
import type { OverrideAnswer, OverrideRequest } from "../../guard/override.ts";
import { printableLine } from "../../text/printable.ts";
import { Countdown } from "../parts/countdown.ts";
import { border, dialogHeight, fit, fitsInBorder } from "../parts/frame.ts";
import { PrintableInput } from "../parts/printable-input.ts";
import type { Screen } from "../parts/screen.ts";
import { TypingGuard } from "../parts/typing-guard.ts";
import { wrap } from "../parts/wrap.ts";
import {
	BLOCK_AND_STOP,
	blockWithNote,
	type ChoiceId,
	choicesFor,
	NOTE_QUESTION,
	RULE_QUESTION,
	SCOPES,
	scopeQuestion,
} from "./choices.ts";
import { DetailsPane } from "./details-pane.ts";
import { Menu } from "./menu.ts";

/** What takes the place of the choices, once one of them needs more. */
type FollowUp =
	| { asks: "note" | "rule"; input: PrintableInput; fault?: string }
	| { asks: "scope"; rule: string; menu: Menu<ConfigScope> };

const REDRAW_MS = 500;
const URGENT_SECONDS = 10;
const MAX_MESSAGE_LENGTH = 300;
/** The choices keep their whole labels while that leaves this much for the call. */
const MIN_DETAILS_ROWS = 8;

/** Each from the fullest wording to the shortest. */
const HINTS = {
	choices: [
		"a digit, or ↑↓ and enter · esc block · ctrl+c block and stop",
		"digit or ↑↓ enter · esc block · ctrl+c stop",
	],
	note: ["enter block · esc back"],
	rule: ["enter go on · esc back"],
	scope: ["a digit, or ↑↓ and enter · esc back"],
};

export class TerminalPrompt implements Component, Focusable {
	focused = false;
	/** Asks pi's full-screen mode for the page keys, which would otherwise scroll the transcript. */
	readonly capturesViewportInput = true;
	readonly #request: OverrideRequest;
	readonly #screen: Screen<OverrideAnswer>;
	readonly #details: DetailsPane;
	readonly #choices: Menu<ChoiceId>;
	readonly #countdown: Countdown;
	readonly #redrawTimer: NodeJS.Timeout;
	readonly #typingGuard = new TypingGuard();
	#followUp: FollowUp | undefined;

	constructor(request: OverrideRequest, screen: Screen<OverrideAnswer>, signal: AbortSignal | undefined) {
		this.#request = request;
		this.#screen = screen;
		this.#details = new DetailsPane(request, screen.theme);
		this.#choices = new Menu(choicesFor(request), screen.theme, screen.keys);
		this.#countdown = new Countdown(request.timeoutSeconds, signal);
		this.#countdown.ended.then((why) => this.#answer({ choice: "unanswered", why }));
		this.#redrawTimer = setInterval(() => screen.tui.requestRender(), REDRAW_MS);
	}

	handleInput(key: string): void {
		this.#countdown.noteActivity();
		// Whatever it was meant for, it grants nothing, so it need not wait for the typing guard.
		if (matchesKey(key, "ctrl+c")) this.#answer(BLOCK_AND_STOP);
		else if (this.#followUp) this.#handleFollowUpKey(key, this.#followUp);
		else if (this.#typingGuard.admits(key, this.#choices.hasKey(key))) this.#handleChoiceKey(key);
	}

	render(width: number): string[] {
		const { theme, tui } = this.#screen;
		const innerWidth = Math.max(1, width - 2);
		const top = this.#renderTop(width);
		const room = dialogHeight(tui.terminal.rows) - top.length - 1;
		const controls = this.#followUp
			? this.#renderFollowUp(this.#followUp, innerWidth)
			: this.#renderChoices(innerWidth, room);
		const details = this.#details.render(innerWidth, room - controls.length);
		const bottom = border(theme, width, this.#hint(width));
		this.#typingGuard.noteShown();
		return [...top, ...details, ...controls.map((line) => ` ${line}`), bottom].map((line) => fit(line, width));
	}

	/** Nothing coloured is kept between renders. */
	invalidate(): void {}

	dispose(): void {
		this.#countdown.stop();
		clearInterval(this.#redrawTimer);
	}

	#handleChoiceKey(key: string): void {
		const id = this.#screen.keys.matches(key, "tui.select.cancel") ? "block" : this.#choices.pickedBy(key);
		if (id === "explain") this.#followUp = { asks: "note", input: new PrintableInput() };
		else if (id === "always") this.#followUp = { asks: "rule", input: new PrintableInput(this.#request.always?.rule) };
		else if (id) this.#answer(id === "stop" ? BLOCK_AND_STOP : { choice: id });
		else if (!this.#choices.move(key)) this.#details.scroll(key);
	}

	#handleFollowUpKey(key: string, followUp: FollowUp): void {
		const { keys } = this.#screen;
		if (keys.matches(key, "tui.select.cancel")) {
			this.#followUp =
				followUp.asks === "scope" ? { asks: "rule", input: new PrintableInput(followUp.rule) } : undefined;
		} else if (keys.matches(key, "tui.select.pageUp") || keys.matches(key, "tui.select.pageDown")) {
			this.#details.scroll(key);
		} else if (followUp.asks === "scope") {
			const scope = followUp.menu.pickedBy(key);
			if (scope) this.#answer({ choice: "always", rule: followUp.rule, scope });
			else if (!followUp.menu.move(key)) this.#details.scroll(key);
		} else if (!keys.matches(key, "tui.select.confirm")) {
			followUp.fault = undefined;
			followUp.input.handleInput(key);
		} else if (followUp.asks === "note") {
			this.#answer(blockWithNote(followUp.input.getValue()));
		} else {
			const rule = followUp.input.getValue().trim();
			followUp.fault = this.#request.always?.faultOf(rule);
			if (followUp.fault === undefined)
				this.#followUp = { asks: "scope", rule, menu: new Menu(SCOPES, this.#screen.theme, keys) };
		}
	}

	#answer(answer: OverrideAnswer): void {
		// pi disposes only of a component that it has shown, and an abort can come sooner.
		this.dispose();
		this.#screen.done(answer);
	}

	#renderTop(width: number): string[] {
		const { theme } = this.#screen;
		const emphasise = (text: string) => theme.bold(theme.fg("warning", text));
		const headline = printableLine(this.#request.headline, MAX_MESSAGE_LENGTH);
		const clocks = [this.#timeLeft("blocks in "), this.#timeLeft("")];
		const clock = clocks.find((text) => fitsInBorder(width, headline, text));
		if (clock !== undefined) return [border(theme, width, emphasise(headline), clock)];
		return [border(theme, width, "", clocks[0]), ...wrap(headline, width - 2).map((row) => ` ${emphasise(row)}`)];
	}

	#timeLeft(label: string): string {
		const { millisecondsLeft } = this.#countdown;
		if (millisecondsLeft === undefined) return "";
		const seconds = Math.ceil(millisecondsLeft / 1000);
		const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
		return this.#screen.theme.fg(seconds <= URGENT_SECONDS ? "warning" : "muted", label + clock);
	}

	/** The choices give up their rows before the call does. */
	#renderChoices(width: number, room: number): string[] {
		const needed = this.#details.fullHeight(width);
		const list = this.#choices.render(width, "list");
		if (room - list.length >= needed) return list;
		const flowed = this.#choices.render(width, "flowed");
		return room - flowed.length >= Math.min(needed, MIN_DETAILS_ROWS) ? flowed : this.#choices.render(width, "short");
	}

	#renderFollowUp(followUp: FollowUp, width: number): string[] {
		const { theme } = this.#screen;
		if (followUp.asks === "scope")
			return [theme.fg("accent", scopeQuestion(followUp.rule)), ...followUp.menu.render(width, "flowed")];
		const { asks, input, fault } = followUp;
		input.focused = this.focused;
		const faultRows = fault === undefined ? [] : wrap(printableLine(fault, MAX_MESSAGE_LENGTH), width);
		return [
			theme.fg("accent", asks === "note" ? NOTE_QUESTION : RULE_QUESTION),
			...input.render(width),
			...faultRows.map((row) => theme.fg("error", row)),
		];
	}

	#hint(width: number): string {
		const { theme } = this.#screen;
		if (!this.#followUp && this.#typingGuard.isTyping)
			return theme.fg("warning", "Keys are ignored until you stop typing");
		const hints = HINTS[this.#followUp?.asks ?? "choices"];
		return theme.fg("dim", hints.find((hint) => fitsInBorder(width, hint)) ?? hints.at(-1) ?? "");
	}
}
