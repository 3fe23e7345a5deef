import { createContext, Script } from "node:vm";
import { argumentsOf, rawStatements } from "../../effects/commandLine/read.ts";
import type { Effect } from "../../effects/types.ts";
import type { HardDenyPattern } from "../types.ts";

/** A pattern that passed `checkHardDenyPattern` can still be slow on long text. */
const TIME_LIMIT_MS = 1000;

/** The user's `hardDenyPatterns`. */
export class UserPatterns {
	readonly #patterns: readonly { entry: HardDenyPattern; regex: RegExp }[];
	#timer: { script: Script; context: object } | undefined;

	constructor(entries: readonly HardDenyPattern[]) {
		this.#patterns = entries.map((entry) => ({ entry, regex: new RegExp(entry.pattern) }));
	}

	find(effects: readonly Effect[]): HardDenyPattern | "timed-out" | undefined {
		if (this.#patterns.length === 0) return undefined;
		const texts = [...new Set(effects.flatMap(textsOf))];
		const search = () => this.#patterns.find(({ regex }) => texts.some((text) => regex.test(text)))?.entry;
		this.#timer ??= { script: new Script("search()"), context: createContext() };
		try {
			return this.#timer.script.runInContext(Object.assign(this.#timer.context, { search }), {
				timeout: TIME_LIMIT_MS,
			});
		} catch {
			return "timed-out";
		}
	}
}

function textsOf(effect: Effect): string[] {
	switch (effect.kind) {
		case "run":
			return [effect.source, [effect.program, ...argumentsOf(effect)].join(" ").trim()];
		case "write":
		case "delete":
			return [effect.target.spelled, effect.target.path, effect.target.real].filter((path) => path !== undefined);
		case "unknown":
			return effect.rawText ? rawStatements(effect.rawText) : [];
		default:
			return [];
	}
}
