import type { Theme } from "@mariozechner/pi-coding-agent";
import { type KeybindingsManager, SelectList } from "@mariozechner/pi-tui";

/**
 * pi-tui's list, at a height that can change. It stops at its ends: going round would put the last choice,
 * the most permissive one, a single stray key from the first.
 */
export class ChoiceList<Choice> {
	readonly #choices: readonly Choice[];
	readonly #theme: Theme;
	readonly #keys: KeybindingsManager;
	#index = 0;

	constructor(choices: readonly Choice[], theme: Theme, keys: KeybindingsManager) {
		this.#choices = choices;
		this.#theme = theme;
		this.#keys = keys;
	}

	get selected(): Choice | undefined {
		return this.#choices[this.#index];
	}

	/** Returns whether the key was one that moves the selection. */
	move(key: string): boolean {
		if (this.#keys.matches(key, "tui.select.up")) this.#index = Math.max(0, this.#index - 1);
		else if (this.#keys.matches(key, "tui.select.down"))
			this.#index = Math.max(0, Math.min(this.#choices.length - 1, this.#index + 1));
		else return false;
		return true;
	}

	render(width: number, height: number, labelOf: (choice: Choice) => string): string[] {
		const accent = (text: string) => this.#theme.fg("accent", text);
		const muted = (text: string) => this.#theme.fg("muted", text);
		const items = this.#choices.map(labelOf).map((label) => ({ value: label, label }));
		// A list that scrolls spends a row on its position.
		const visible = items.length <= height ? height : Math.max(1, height - 1);
		const list = new SelectList(items, visible, {
			selectedPrefix: accent,
			selectedText: accent,
			description: muted,
			scrollInfo: muted,
			noMatch: () => muted("  Nothing matches"),
		});
		list.setSelectedIndex(this.#index);
		return list.render(width);
	}
}
