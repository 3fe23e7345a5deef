import type { Component, Focusable } from "@mariozechner/pi-tui";
import type { OverrideAnswer, OverrideRequest } from "../../guard/override.ts";
import { printableLine } from "../../text/printable.ts";
import { ChoiceList } from "../parts/choice-list.ts";
import { Countdown } from "../parts/countdown.ts";
import { border, dialogHeight, fit, fitsInBorder } from "../parts/frame.ts";
import { PrintableInput } from "../parts/printable-input.ts";
import type { Screen } from "../parts/screen.ts";
import { TypingGuard } from "../parts/typing-guard.ts";
import { wrap } from "../parts/wrap.ts";
import { blockWithNote, type Choice, choicesFor, NOTE_QUESTION, RULE_QUESTION } from "./choices.ts";
import { DetailsPane } from "./details-pane.ts";

/** The text field that takes the place of the choices. */
interface FollowUp {
	question: string;
	input: PrintableInput;
	/** What Enter does. */
	verb: string;
	faultOf?(text: string): string | undefined;
	answerOf(text: string): OverrideAnswer;
}

const BELL = "\x07";
const REDRAW_MS = 500;
const URGENT_SECONDS = 10;
const MAX_MESSAGE_LENGTH = 300;
const MIN_DETAILS_ROWS = 4;
const MIN_CHOICE_ROWS = 2;

export class TerminalPrompt implements Component, Focusable {
	focused = false;
	/** Asks pi's full-screen mode for the page keys, which would otherwise scroll the transcript. */
	readonly capturesViewportInput = true;
	readonly #request: OverrideRequest;
	readonly #screen: Screen<OverrideAnswer>;
	readonly #details: DetailsPane;
	readonly #choices: ChoiceList<Choice>;
	readonly #countdown: Countdown;
	readonly #redrawTimer: NodeJS.Timeout;
	readonly #typingGuard = new TypingGuard();
	#followUp: FollowUp | undefined;
	#fault: string | undefined;

	constructor(request: OverrideRequest, screen: Screen<OverrideAnswer>, signal: AbortSignal | undefined) {
		this.#request = request;
		this.#screen = screen;
		this.#details = new DetailsPane(request, screen.theme);
		this.#choices = new ChoiceList(choicesFor(request), screen.theme, screen.keys);
		this.#countdown = new Countdown(request.timeoutSeconds, signal);
		this.#countdown.ended.then((why) => this.#answer({ choice: "unanswered", why }));
		this.#redrawTimer = setInterval(() => screen.tui.requestRender(), REDRAW_MS);
		screen.tui.terminal.write(BELL);
	}

	handleInput(key: string): void {
		this.#countdown.noteActivity();
		if (this.#followUp) this.#handleFollowUpKey(key, this.#followUp);
		else if (this.#typingGuard.admits(key)) this.#handleChoiceKey(key);
	}

	render(width: number): string[] {
		const { theme, tui } = this.#screen;
		const innerWidth = Math.max(1, width - 2);
		const top = this.#renderTop(width);
		const bottom = border(theme, width, this.#hint());
		// One row each for the bottom border and the gap above the controls.
		const room = dialogHeight(tui.terminal.rows) - top.length - 2;
		const controls = this.#renderControls(innerWidth, Math.max(MIN_CHOICE_ROWS, room - MIN_DETAILS_ROWS));
		const details = this.#details.render(innerWidth, room - controls.length);
		const body = [...details, "", ...controls].map((line) => ` ${line}`);
		this.#typingGuard.noteShown();
		return [...top, ...body, bottom].map((line) => fit(line, width));
	}

	/** Nothing coloured is kept between renders. */
	invalidate(): void {}

	dispose(): void {
		this.#countdown.stop();
		clearInterval(this.#redrawTimer);
	}

	#handleChoiceKey(key: string): void {
		const { keys } = this.#screen;
		if (keys.matches(key, "tui.select.cancel")) this.#answer({ choice: "block" });
		else if (keys.matches(key, "tui.select.confirm")) this.#choose(this.#choices.selected?.id ?? "block");
		else if (!this.#choices.move(key)) this.#details.scroll(key);
	}

	#choose(id: Choice["id"]): void {
		const { always } = this.#request;
		if (id === "explain") {
			this.#followUp = { question: NOTE_QUESTION, input: new PrintableInput(), verb: "block", answerOf: blockWithNote };
		} else if (id !== "always") {
			this.#answer({ choice: id });
		} else if (always) {
			this.#followUp = {
				question: RULE_QUESTION,
				input: new PrintableInput(always.rule),
				verb: "save and allow",
				faultOf: (rule) => always.faultOf(rule),
				answerOf: (rule) => ({ choice: "always", rule }),
			};
		}
	}

	#handleFollowUpKey(key: string, followUp: FollowUp): void {
		const { keys } = this.#screen;
		this.#fault = undefined;
		if (keys.matches(key, "tui.select.cancel")) {
			this.#followUp = undefined;
		} else if (keys.matches(key, "tui.select.confirm")) {
			const text = followUp.input.getValue().trim();
			this.#fault = followUp.faultOf?.(text);
			if (this.#fault === undefined) this.#answer(followUp.answerOf(text));
		} else if (keys.matches(key, "tui.select.pageUp") || keys.matches(key, "tui.select.pageDown")) {
			this.#details.scroll(key);
		} else {
			followUp.input.handleInput(key);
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
		const timeLeft = this.#timeLeft();
		if (fitsInBorder(width, headline, timeLeft)) return [border(theme, width, emphasise(headline), timeLeft)];
		return [border(theme, width, "", timeLeft), ...wrap(headline, width - 2).map((row) => ` ${emphasise(row)}`)];
	}

	#timeLeft(): string {
		const { millisecondsLeft } = this.#countdown;
		if (millisecondsLeft === undefined) return "";
		const seconds = Math.ceil(millisecondsLeft / 1000);
		const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
		return this.#screen.theme.fg(seconds <= URGENT_SECONDS ? "warning" : "muted", `blocks in ${clock}`);
	}

	#renderControls(width: number, height: number): string[] {
		if (!this.#followUp) return this.#choices.render(width, height, ({ label }) => label);
		const { theme } = this.#screen;
		const { question, input } = this.#followUp;
		input.focused = this.focused;
		const fault = this.#fault === undefined ? [] : wrap(printableLine(this.#fault, MAX_MESSAGE_LENGTH), width);
		return [theme.fg("accent", question), ...input.render(width), ...fault.map((row) => theme.fg("error", row))];
	}

	#hint(): string {
		const { theme } = this.#screen;
		if (this.#followUp) return theme.fg("dim", `enter ${this.#followUp.verb} · esc back`);
		if (this.#typingGuard.isTyping) return theme.fg("warning", "Keys are ignored until you stop typing");
		return theme.fg("dim", "↑↓ move · enter select · esc block");
	}
}
