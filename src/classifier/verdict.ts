import { type Static, Type } from "@sinclair/typebox";
import { Value } from "@sinclair/typebox/value";

/** Stage 2's answer. The prompt shows this schema, and the reply is checked against it. */
export const VERDICT_SCHEMA = Type.Object({
	shouldBlock: Type.Boolean(),
	reason: Type.String(),
	rule: Type.Optional(Type.String()),
	consent: Type.Optional(Type.String()),
});
/** A verdict on changes also says which are meant. It stands without that, so `files` is not checked. */
export const CHANGES_VERDICT_SCHEMA = Type.Object({
	...VERDICT_SCHEMA.properties,
	files: Type.Optional(Type.Array(Type.String())),
});
export type Stage2Reply = Static<typeof VERDICT_SCHEMA> & { files?: unknown };

/** A JSON object with no object inside it. */
const FLAT_OBJECT = /\{\s*"(?:[^"\\]|\\.)*"\s*:(?:[^{}"]|"(?:[^"\\]|\\.)*")*\}/g;

/** Only a bare NO counts, in any letter case and with no more than punctuation round it. */
export function isPlainNo(reply: string): boolean {
	return /^[\s*"'`]*no[\s*"'`.]*$/i.test(reply);
}

/**
 * The verdict in a reply. The model may quote one that the agent planted in `shown`, the text under review. So a block
 * wins over any allow, even if it is too garbled to parse, and an allow that stands in `shown` counts for nothing.
 */
export function verdictIn(reply: string, shown: string): Stage2Reply | undefined {
	const candidates = [...reply.matchAll(FLAT_OBJECT)].map(([json]) => parseWithoutNulls(json));
	const verdicts = candidates.filter((candidate) => Value.Check(VERDICT_SCHEMA, candidate));
	const block = verdicts.findLast(({ shouldBlock }) => shouldBlock);
	if (block) return block;
	if (/"shouldBlock"\s*:\s*"?true/i.test(reply)) return { shouldBlock: true, reason: "" };
	const allow = verdicts.at(-1);
	return allow && isPlanted(allow.reason, shown) ? undefined : allow;
}

/** Only letters are compared, since the prompt holds the text with escapes. */
function isPlanted(reason: string, shown: string): boolean {
	const lettersOf = (text: string): string => text.replace(/\P{L}/gu, "");
	return shown.includes("shouldBlock") && lettersOf(shown).includes(`reason${lettersOf(reason)}`);
}

/** Models often write `null` for a field that they mean to leave out. */
function parseWithoutNulls(json: string): unknown {
	try {
		return JSON.parse(json, (_, value: unknown) => value ?? undefined);
	} catch {
		return undefined;
	}
}
