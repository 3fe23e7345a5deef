import { Input } from "@mariozechner/pi-tui";
import { printableLine } from "../../text/printable.ts";

/** A one-line text field that holds nothing hidden, whatever is pasted into it: what is seen is what is submitted. */
export class PrintableInput extends Input {
	constructor(text = "") {
		super();
		// Pasted, because `setValue` would leave the cursor at the start.
		super.handleInput(`\x1b[200~${printableLine(text)}\x1b[201~`);
	}

	override handleInput(key: string): void {
		super.handleInput(key);
		this.setValue(printableLine(this.getValue()));
	}
}
