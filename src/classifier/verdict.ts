import { type Static, Type } from "@sinclair/typebox";
import { Value } from "@sinclair/typebox/value";

/** Stage 2's answer. The prompt shows this schema, and the reply is checked against it. */
export const VERDICT_SCHEMA = Type.Object({
	shouldBlock: Type.Boolean(),
	reason: Type.String(),
	rule: Type.Optional(Type.String()),
	consent: Type.Optional(Type.String()),
});
export type ModelVerdict = Static<typeof VERDICT_SCHEMA>;

/** A JSON object with no object inside it. */
const FLAT_OBJECT = /\{\s*"(?:[^"\\]|\\.)*"\s*:(?:[^{}"]|"(?:[^"\\]|\\.)*")*\}/g;

/** Only a bare NO counts, in any letter case and with no more than punctuation round it. */
export function isPlainNo(reply: string): boolean {
	return /^[\s*"'`]*no[\s*"'`.]*$/i.test(reply);
}

/** The verdict in a reply. If there are several, a block wins: the others may be quoted from the action. */
export function verdictIn(reply: string): ModelVerdict | undefined {
	const candidates = [...reply.matchAll(FLAT_OBJECT)].map(([json]) => parseWithoutNulls(json));
	const verdicts = candidates.filter((candidate) => Value.Check(VERDICT_SCHEMA, candidate));
	const block = verdicts.findLast(({ shouldBlock }) => shouldBlock);
	// A block that is too garbled to parse must not leave the field to a quoted allow.
	return block ?? (/"shouldBlock"\s*:\s*"?true/.test(reply) ? undefined : verdicts.at(-1));
}

/** Models often write `null` for a field that they mean to leave out. */
function parseWithoutNulls(json: string): unknown {
	try {
		return JSON.parse(json, (_, value: unknown) => value ?? undefined);
	} catch {
		return undefined;
	}
}
