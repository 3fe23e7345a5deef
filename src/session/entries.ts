import { z } from "zod/v3";
import { LEVELS } from "../config/levels.ts";
import { decisionSchema } from "./decision.ts";
import { findingsSchema } from "./readings.ts";

/** The `customType` of everything that the guard stores in a pi session. */
export const ENTRY_TYPE = "auto-mode";
const VERSION = 1;

const counts = z.object({ consecutive: z.number(), total: z.number() });
export type Counts = z.infer<typeof counts>;

const repository = z.object({
	branch: z.string().optional(),
	defaultBranch: z.string().optional(),
	remotes: z.record(z.string(), z.string()),
});

const entry = z.discriminatedUnion("type", [
	/** What the human typed of the user message stamped `at`. `queued`: typed while the agent was still at work. */
	z.object({ type: z.literal("input"), at: z.number(), typed: z.string(), queued: z.boolean() }),
	/** What the human wrote in the override prompt. */
	z.object({ type: z.literal("note"), text: z.string() }),
	/** What a model read in the messages with these digests. */
	z.object({ type: z.literal("reading"), of: z.array(z.string()), findings: findingsSchema }),
	/** A call changed files with no review; later, a verdict has seen what these calls changed. */
	z.object({ type: z.literal("edit"), id: z.string() }),
	z.object({ type: z.literal("edits-read"), ids: z.array(z.string()), flagged: z.literal(true).optional() }),
	/** A blocked call. It has `counts` when it is a denial, and `fingerprint` when it may be approved for a retry. */
	z.object({
		type: z.literal("block"),
		decision: decisionSchema,
		counts: counts.optional(),
		fingerprint: z.string().optional(),
	}),
	/** The calls of these blocks, by number, were allowed on a later try. */
	z.object({ type: z.literal("lifted"), blocks: z.array(z.number()) }),
	z.object({ type: z.literal("counts"), counts }),
	z.object({ type: z.literal("reset") }),
	z.object({ type: z.literal("injection"), tool: z.string(), sign: z.string() }),
	z.object({ type: z.literal("created"), paths: z.array(z.string()) }),
	z.object({ type: z.literal("mode"), enabled: z.boolean() }),
	z.object({ type: z.literal("sandbox"), enabled: z.boolean() }),
	z.object({ type: z.literal("level"), level: z.enum(LEVELS) }),
	z.object({ type: z.literal("approval"), fingerprint: z.string(), lasts: z.enum(["session", "once", "spent"]) }),
	z.object({ type: z.literal("repository"), repository }),
]);

/** One change of the guard's state. The state of a session is the sum of its entries. */
export type Entry = z.infer<typeof entry>;

/** Whether an entry holds for the whole pi session, and not only for the branch that it is on. */
export function isSessionWide({ type }: Entry): boolean {
	return type === "mode" || type === "level" || type === "sandbox" || type === "approval" || type === "repository";
}

export function toStored(change: Entry): object {
	return { version: VERSION, ...change };
}

/** `undefined` for data that is damaged, or of a later version. */
export function fromStored(data: unknown): Entry | undefined {
	const isOurVersion = typeof data === "object" && data !== null && "version" in data && data.version === VERSION;
	return isOurVersion ? entry.safeParse(data).data : undefined;
}
