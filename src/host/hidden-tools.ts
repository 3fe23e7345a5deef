import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";
import { deniesWholeTool } from "../policy/rule-syntax.ts";
import type { Session } from "../session/session.ts";

/** Keeps the tools that a rule denies whole out of the model's sight, and brings them back when the rule goes. */
export class HiddenTools {
	readonly #pi: ExtensionAPI;
	#hidden: string[] = [];

	constructor(pi: ExtensionAPI) {
		this.#pi = pi;
	}

	update({ enabled, config }: Session): void {
		this.#hideWhere((tool) => enabled && deniesWholeTool(config.policy.rules, tool));
	}

	/** pi carries its active tools over a reload, and the next guard would not know which were hidden. */
	showAll(): void {
		this.#hideWhere(() => false);
	}

	#hideWhere(isDenied: (tool: string) => boolean): void {
		const active = this.#pi.getActiveTools();
		const all = [...new Set([...active, ...this.#hidden])];
		this.#hidden = all.filter(isDenied);
		const shown = all.filter((tool) => !this.#hidden.includes(tool));
		if (shown.join() !== active.join()) this.#pi.setActiveTools(shown);
	}
}
