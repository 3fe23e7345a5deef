import type { ExtensionAPI, ExtensionContext } from "@mariozechner/pi-coding-agent";
import { LEVELS, levelNamed, stricter } from "../config/levels.ts";
import type { Config } from "../config/types.ts";
import { ENTRY_TYPE, fromStored } from "../session/entries.ts";
import type { Session } from "../session/session.ts";

const LEVEL_FLAG = "auto-mode";
const MODEL_FLAG = "auto-mode-model";
const OFF = "off";
const VALUES = `${LEVELS.join(", ")} or ${OFF}`;

export function registerFlags(pi: ExtensionAPI): void {
	pi.registerFlag(LEVEL_FLAG, { type: "string", description: `Auto mode's level for this run: ${VALUES}` });
	pi.registerFlag(MODEL_FLAG, { type: "string", description: "Auto mode's classifier for this run, as provider/id" });
}

/** What pi's command line says. It is never stored, and a child's was written by an agent, so that can only tighten. */
export class Flags {
	readonly model: string | undefined;
	readonly #level: string | undefined;
	readonly #isChild: boolean;

	constructor(pi: ExtensionAPI, isChild: boolean) {
		this.model = isChild ? undefined : textOfFlag(pi, MODEL_FLAG) || undefined;
		this.#level = textOfFlag(pi, LEVEL_FLAG);
		this.#isChild = isChild;
	}

	get fault(): string | undefined {
		if (this.#level === undefined || this.saysOff || levelNamed(this.#level)) return undefined;
		return `--${LEVEL_FLAG} takes ${VALUES}, not "${this.#level}"`;
	}

	get saysOff(): boolean {
		return this.#level?.toLowerCase() === OFF;
	}

	over(config: Config): Config {
		return this.model ? { ...config, settings: { ...config.settings, classifierModel: this.model } } : config;
	}

	/** The flag overrules what an earlier run stored in the session, and gives way to what the user has done since. */
	applyTo(session: Session, { sessionManager }: ExtensionContext): void {
		if (this.#level === undefined || (this.saysOff && this.#isChild)) return;
		// A misspelt level may have been meant to be the strictest.
		const level = levelNamed(this.#level) ?? "read-only";
		session.apply({ type: "mode", enabled: !this.saysOff });
		if (!this.saysOff) session.apply({ type: "level", level: this.#isChild ? stricter(level, session.level) : level });
		if (this.#isChild) return;
		for (const stored of sessionManager.getEntries()) {
			const isOwn = stored.type === "custom" && stored.customType === ENTRY_TYPE;
			const entry = isOwn && Date.parse(stored.timestamp) > performance.timeOrigin && fromStored(stored.data);
			if (entry && (entry.type === "mode" || entry.type === "level")) session.apply(entry);
		}
	}
}

function textOfFlag(pi: ExtensionAPI, flag: string): string | undefined {
	const value = pi.getFlag(flag);
	return typeof value === "string" ? value.trim() : undefined;
}
