import type { ConfigValues } from "../schema.ts";
import type { SavedDefaults } from "../types.ts";
import type { Intake } from "./intake.ts";

/** How many lines pi-auto-mode saves in each list, beside `failOpen: true`. */
const LENGTHS = { environment: 5, allowRules: 7, denyRules: 28 } as const;
const LISTS = Object.keys(LENGTHS) as (keyof typeof LENGTHS)[];
/** Of those four marks. The user may have changed one. */
const MIN_MARKS = 3;

/** pi-auto-mode writes all its defaults into the file that it saves, where they pass for the user's choices. */
export function savedDefaultsIn(file: Intake): SavedDefaults | undefined {
	const { path, scope, format, digest, values } = file.source;
	if (format !== "auto-mode" || scope === "managed" || values.version !== undefined) return undefined;
	const keys = [
		...(values.failOpen ? ["failOpen"] : []),
		...LISTS.filter((list) => values[list]?.length === LENGTHS[list]),
	];
	if (keys.length < MIN_MARKS) return undefined;
	const changed = LISTS.filter((list) => !keys.includes(list) && values[list]?.length);
	return { path, scope, digest, keys, changed, effects: effectsOf(values, file.trusted) };
}

export function describeSavedDefaults({ path, effects }: SavedDefaults): string {
	return `${path} holds the defaults that pi-auto-mode saves: ${effects.join("; ")}. /auto-mode clean takes them out.`;
}

function effectsOf({ failOpen, denyRules }: ConfigValues, isTrusted: boolean): string[] {
	const once = isTrusted ? "" : "once it is trusted, ";
	return [
		...(failOpen ? [`${once}failOpen lets a call run when the classifier gives no verdict`] : []),
		...(denyRules?.length ? ["denyRules sends every edit to the classifier"] : []),
		"its prose lengthens every review",
	];
}
