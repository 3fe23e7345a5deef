import { decodeKittyPrintable, matchesKey } from "@mariozechner/pi-tui";

/** Nobody reads a dialog and answers it sooner than this. */
const REACTION_MS = 500;
/** A gap between keys that means the typing has stopped. */
const TYPING_PAUSE_MS = 1000;
const PASTE_START = "\x1b[200~";

/** Tells keys that were meant for the editor from keys meant for a dialog that has just taken its place. */
export class TypingGuard {
	#deafUntil: number | undefined;
	#typingUntil = 0;

	/** Call on every render: the wait starts when the dialog can first be seen. */
	noteShown(): void {
		this.#deafUntil ??= performance.now() + REACTION_MS;
	}

	get isTyping(): boolean {
		return performance.now() < this.#typingUntil;
	}

	/**
	 * Whether the key was pressed by someone who has seen the dialog. A choice's own key is not taken for typing,
	 * unless it comes too soon or in the middle of some.
	 */
	admits(key: string, isChoiceKey = false): boolean {
		const now = performance.now();
		const isListening = this.#deafUntil !== undefined && now >= this.#deafUntil && !this.isTyping;
		if (isListening && (isChoiceKey || !isTyping(key))) return true;
		if (isTyping(key)) this.#typingUntil = now + TYPING_PAUSE_MS;
		// A held Enter must not get through by repeating.
		if (this.#deafUntil !== undefined && matchesKey(key, "enter")) this.#deafUntil = now + REACTION_MS;
		return false;
	}
}

function isTyping(key: string): boolean {
	return (
		/^\P{Cc}/u.test(key) ||
		key.startsWith(PASTE_START) ||
		matchesKey(key, "backspace") ||
		decodeKittyPrintable(key) !== undefined
	);
}
