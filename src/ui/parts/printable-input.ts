import { Input } from "@mariozechner/pi-tui";
import { printableLine } from "../../text/printable.ts";

/** pi-tui's field takes quadratic time to draw under Node 20. A longer text is cut, with a `…` to show it. */
const MAX_LENGTH = 4000;

/** A one-line text field that holds nothing hidden, whatever is pasted into it: what is seen is what is submitted. */
export class PrintableInput extends Input {
	constructor(text = "") {
		super();
		// Pasted, because `setValue` would leave the cursor at the start.
		super.handleInput(`\x1b[200~${printableLine(text, MAX_LENGTH)}\x1b[201~`);
	}

	override handleInput(key: string): void {
		super.handleInput(key);
		this.setValue(printableLine(this.getValue(), MAX_LENGTH));
	}
}
