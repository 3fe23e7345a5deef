import type { Theme } from "@mariozechner/pi-coding-agent";
import { type KeybindingsManager, matchesKey } from "@mariozechner/pi-tui";
import { ChoiceList } from "../parts/choice-list.ts";
import type { Choice } from "./choices.ts";

/** From the easiest to read to the smallest: a row for each choice, shared rows, shared rows of short labels. */
export type MenuForm = "list" | "flowed" | "short";

/** Choices that are picked with the arrows and Enter, or each with its own key. */
export class Menu<Id> {
	readonly #choices: readonly Choice<Id>[];
	readonly #list: ChoiceList<Choice<Id>>;
	readonly #theme: Theme;
	readonly #keys: KeybindingsManager;

	constructor(choices: readonly Choice<Id>[], theme: Theme, keys: KeybindingsManager) {
		this.#choices = choices;
		this.#list = new ChoiceList(choices, theme, keys);
		this.#theme = theme;
		this.#keys = keys;
	}

	hasKey(key: string): boolean {
		return this.#choices.some((choice) => matchesKey(key, choice.key));
	}

	/** The choice that the key picks, if it picks one. */
	pickedBy(key: string): Id | undefined {
		if (this.#keys.matches(key, "tui.select.confirm")) return this.#list.selected?.id;
		return this.#choices.find((choice) => matchesKey(key, choice.key))?.id;
	}

	/** Returns whether the key was one that moves the selection. */
	move(key: string): boolean {
		return this.#list.move(key);
	}

	render(width: number, form: MenuForm): string[] {
		const theme = this.#theme;
		const rows: { text: string; columns: number }[] = [];
		for (const choice of this.#choices) {
			const label = form === "short" ? choice.short : choice.label;
			const gap = form === "short" ? "" : " ";
			const text =
				choice === this.#list.selected
					? theme.fg("accent", `→${gap}${choice.key} ${label}`)
					: ` ${gap}${theme.fg("muted", choice.key)} ${label}`;
			const columns = `→${gap}${choice.key} ${label}`.length;
			const row = form === "list" || choice.startsRow ? undefined : rows.at(-1);
			if (row && row.columns + 1 + columns <= width) {
				row.text += ` ${text}`;
				row.columns += 1 + columns;
			} else rows.push({ text, columns });
		}
		return rows.map(({ text }) => text);
	}
}
