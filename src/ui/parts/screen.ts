import type { Theme } from "@mariozechner/pi-coding-agent";
import type { KeybindingsManager, TUI } from "@mariozechner/pi-tui";

/** What pi hands to a custom dialog. */
export interface Screen<Answer> {
	tui: TUI;
	theme: Theme;
	keys: KeybindingsManager;
	done(answer: Answer): void;
}
