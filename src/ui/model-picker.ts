import type { Api, Model } from "@mariozechner/pi-ai";
import type { ExtensionUIContext } from "@mariozechner/pi-coding-agent";
import { type Component, type Focusable, visibleWidth } from "@mariozechner/pi-tui";
import { printableLine } from "../text/printable.ts";
import { boundedDialog } from "./parts/bounded-dialog.ts";
import { ChoiceList } from "./parts/choice-list.ts";
import { border, dialogHeight, fit, fitsInBorder } from "./parts/frame.ts";
import { PrintableInput } from "./parts/printable-input.ts";
import type { Screen } from "./parts/screen.ts";
import { TypingGuard } from "./parts/typing-guard.ts";
import { wrap } from "./parts/wrap.ts";

type Outcome = { picked: string } | "declined" | "unanswered";

interface Offer {
	/** `provider/id`. */
	reference: string;
	name: string;
	price: string;
}

const TITLE = "Choose a model for auto mode";
const PURPOSE = "It judges the calls that no rule settles. A small, fast model will do.";
const PRICE_UNIT = "$ per million tokens, in / out";
const PLAIN_TIMEOUT_SECONDS = 30;
const MAX_NAME_LENGTH = 120;
const MAX_LIST_ROWS = 11;
/** The classifier reads far more than it writes. */
const OUTPUT_TOKENS_PER_INPUT_TOKEN = 0.1;
/** What the list draws around a label. */
const LIST_MARGIN_COLUMNS = 4;
const MIN_NAME_COLUMNS = 20;
/** `blocked` lets pi 1.x tell the terminal that it is waiting for the user. */
const DIALOG_OPTIONS = { overlay: false, blocked: { kind: "question", message: TITLE } };

/** Offers the models for the classifier, cheapest first. "declined" is the user's wish to keep the one `inUse` names. */
export async function pickModel(
	ui: ExtensionUIContext,
	models: readonly Model<Api>[],
	inUse: string,
	signal?: AbortSignal,
): Promise<Outcome> {
	if (models.length === 0 || signal?.aborted) return "unanswered";
	const offers = models.toSorted(cheapestFirst).map(offerOf);
	const fallback = printableLine(inUse, MAX_NAME_LENGTH);
	let close = (): void => {};
	const pick = await ui.custom<Outcome | undefined>((tui, theme, keys, done) => {
		close = () => done("unanswered");
		signal?.addEventListener("abort", close);
		return new TerminalPicker(offers, fallback, { tui, theme, keys, done });
	}, DIALOG_OPTIONS);
	signal?.removeEventListener("abort", close);
	// Over RPC there is no terminal, and `custom` gives nothing.
	return pick ?? pickPlainly(ui, offers, fallback, signal);
}

async function pickPlainly(
	ui: ExtensionUIContext,
	offers: readonly Offer[],
	fallback: string,
	signal?: AbortSignal,
): Promise<Outcome> {
	const title = `${TITLE}\n${PURPOSE}\nCancelling keeps ${fallback}. Prices are in ${PRICE_UNIT}.`;
	const labels = offers.map(({ name, price }) => `${name} (${price})`);
	const reply = await boundedDialog((limits) => ui.select(title, labels, limits), PLAIN_TIMEOUT_SECONDS, signal);
	if ("silence" in reply) return "unanswered";
	if (reply.text === undefined) return "declined";
	const offer = offers[labels.indexOf(reply.text)];
	return offer ? { picked: offer.reference } : "unanswered";
}

/** A price of zero is what pi gives a custom model or a subscription, however dear. Those come after the priced ones. */
function costOf({ cost }: Model<Api>): number {
	const blended = cost.input + cost.output * OUTPUT_TOKENS_PER_INPUT_TOKEN;
	return blended > 0 ? blended : Number.POSITIVE_INFINITY;
}

function cheapestFirst(one: Model<Api>, other: Model<Api>): number {
	return costOf(one) === costOf(other) ? 0 : costOf(one) - costOf(other);
}

function offerOf(model: Model<Api>): Offer {
	const reference = `${model.provider}/${model.id}`;
	const isPriced = Number.isFinite(costOf(model));
	const price = isPriced ? `${dollars(model.cost.input)} / ${dollars(model.cost.output)}` : "no price listed";
	return { reference, name: printableLine(reference, MAX_NAME_LENGTH), price };
}

function dollars(amount: number): string {
	return `$${amount.toFixed(amount > 0 && amount < 0.01 ? 3 : 2)}`;
}

class TerminalPicker implements Component, Focusable {
	focused = false;
	readonly #offers: readonly Offer[];
	readonly #fallback: string;
	readonly #screen: Screen<Outcome>;
	readonly #search = new PrintableInput();
	readonly #typingGuard = new TypingGuard();
	#list: ChoiceList<Offer>;

	constructor(offers: readonly Offer[], fallback: string, screen: Screen<Outcome>) {
		this.#offers = offers;
		this.#fallback = fallback;
		this.#screen = screen;
		this.#list = this.#listOfMatches();
	}

	handleInput(key: string): void {
		const { keys, done } = this.#screen;
		if (keys.matches(key, "tui.select.cancel")) {
			if (this.#typingGuard.admits(key)) done("declined");
		} else if (keys.matches(key, "tui.select.confirm")) {
			const { selected } = this.#list;
			if (this.#typingGuard.admits(key) && selected) done({ picked: selected.reference });
		} else if (!this.#list.move(key)) {
			const query = this.#search.getValue();
			this.#search.handleInput(key);
			if (this.#search.getValue() !== query) this.#list = this.#listOfMatches();
		}
	}

	render(width: number): string[] {
		const { theme, tui } = this.#screen;
		const innerWidth = Math.max(1, width - 2);
		this.#search.focused = this.focused;
		const intro = [PURPOSE, `Esc keeps ${this.#fallback}.`].flatMap((line) => wrap(line, innerWidth));
		const head = [...intro.map((row) => theme.fg("muted", row)), "", ...this.#search.render(innerWidth)];
		const listRows = Math.min(MAX_LIST_ROWS, dialogHeight(tui.terminal.rows) - head.length - 2);
		const list = this.#list.render(innerWidth, listRows, (offer) => labelOf(offer, innerWidth - LIST_MARGIN_COLUMNS));
		const hint = theme.fg("dim", "type to search · ↑↓ · enter choose");
		const unit = theme.fg("dim", PRICE_UNIT);
		this.#typingGuard.noteShown();
		return [
			border(theme, width, theme.bold(theme.fg("accent", TITLE))),
			...[...head, ...list].map((line) => ` ${line}`),
			border(theme, width, hint, fitsInBorder(width, hint, unit) ? unit : ""),
		].map((line) => fit(line, width));
	}

	/** Nothing coloured is kept between renders. */
	invalidate(): void {}

	/** Plain words, not pi-tui's fuzzy search, which would undo the order by price. */
	#listOfMatches(): ChoiceList<Offer> {
		const words = this.#search.getValue().toLowerCase().split(" ");
		const matches = this.#offers.filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
		return new ChoiceList(matches, this.#screen.theme, this.#screen.keys);
	}
}

/** The name on the left and, where there is room for both, the price on the right. */
function labelOf({ name, price }: Offer, width: number): string {
	const nameColumns = width - price.length - 2;
	if (nameColumns < MIN_NAME_COLUMNS) return printableLine(name, width);
	const shownName = printableLine(name, nameColumns);
	return shownName + price.padStart(width - visibleWidth(shownName));
}
