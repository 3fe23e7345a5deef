import { isAbsolute, normalize } from "node:path";
import { z } from "zod/v3";

export const MIB = 1024 * 1024;

const path = z.string().refine((text) => isAbsolute(text) && normalize(text) === text && !text.includes("\0"));
/** The name that git would give the content, so that one name serves for the store and for a repository. */
export const contentId = z.string().regex(/^[0-9a-f]{40}$/);
const mode = z.number().int().min(0).max(0o7777);
/** User and group, where they are not those of pi. */
const owner = z.tuple([z.number(), z.number()]).optional();
/** Follows a thing through a move. */
const ino = z.number().optional();
/** Why it could not be kept. */
const lost = z.string().optional();

export const versionSchema = z.discriminatedUnion("kind", [
	z.object({ kind: z.literal("absent") }),
	z.object({
		kind: z.literal("file"),
		mode,
		owner,
		ino,
		size: z.number().min(0),
		id: contentId.optional(),
		/** The repository that holds the content, in the store's place. */
		repo: path.optional(),
		/** Tells two states of a file apart while there is no `id`. */
		stamp: z.string().optional(),
		lost,
	}),
	z.object({ kind: z.literal("link"), target: z.string(), owner, ino }),
	/** With `lost` or `isLeftOut`, nothing below it is known. */
	z.object({ kind: z.literal("folder"), mode, owner, ino, lost, isLeftOut: z.boolean().optional() }),
	z.object({ kind: z.literal("other"), lost: z.string() }),
]);
/** What lies at a path at one time. */
export type Version = z.infer<typeof versionSchema>;
export type FileVersion = Extract<Version, { kind: "file" }>;

const fileChange = z.object({ path, before: versionSchema, after: versionSchema });
export type FileChange = z.infer<typeof fileChange>;

const gap = z.object({ path, why: z.string() });
/** A file, or a whole folder, that could not be kept. */
export type Gap = z.infer<typeof gap>;

const refMove = z.object({ what: z.string(), command: z.string() });
/** A branch, tag, stash or `HEAD` that a call moved or deleted, and the git command that puts it back. */
export type RefMove = z.infer<typeof refMove>;

const callFields = {
	version: z.literal(1),
	callId: z.string(),
	/** The call in a few words, with secrets masked. */
	label: z.string(),
	/** Shared by the calls that follow one message of the user's. */
	turn: z.string(),
	bySubagent: z.boolean(),
	startedAt: z.number(),
};

export const callRecordSchema = z.object({
	...callFields,
	endedAt: z.number(),
	/** pi ended while the call ran, and a later one made this record. */
	wasCutOff: z.boolean().optional(),
	files: z.array(fileChange),
	refs: z.array(refMove),
	gaps: z.array(gap),
	/** The folders of build output, dependencies or caches that it removed. */
	leftOut: z.array(path),
});
/** What one call changed. */
export type CallRecord = z.infer<typeof callRecordSchema> & { number: number };

export const undoRecordSchema = z.object({
	version: z.literal(1),
	time: z.number(),
	calls: z.array(z.number()),
	/** It is stored as `started` before any file is touched. */
	state: z.enum(["started", "done", "redone"]),
	files: z.array(fileChange),
	/** Whether it left a file alone that `--force` would take. */
	leftChanged: z.boolean(),
});
export type UndoRecord = z.infer<typeof undoRecordSchema> & { number: number };

/** A path, its inode, its change time, and what lay there. */
const row = z.tuple([path, z.number(), z.number(), versionSchema]);
export type Row = z.infer<typeof row>;
/** Its id vouches for the rows, which are too many to check one by one. */
export const listingSchema = z.object({ version: z.literal(1), rows: z.custom<Row[]>(Array.isArray) });

const scope = z.object({ root: path, reach: z.enum(["itself", "below", "workspace"]) });
/** A part of the disk that is compared before and after a call. */
export type Scope = z.infer<typeof scope>;

/** A scope at one time: a listing in the store, and the rows that differ from it. */
const snapshot = scope.extend({ listing: contentId.optional(), rows: z.array(row) });
export type Snapshot = z.infer<typeof snapshot>;

/** The latest listing of a workspace, which spares the next pi from reading every file again. */
export const lastListingSchema = z.object({
	version: z.literal(1),
	listing: contentId,
	/** The commit that holds those of its files that are left to git. */
	commit: z
		.string()
		.regex(/^[0-9a-f]{40,64}$/)
		.optional(),
});

export const runningCallSchema = z.object({
	...callFields,
	history: z.string(),
	pid: z.number(),
	snapshots: z.array(snapshot),
	refs: z.record(z.string(), z.string()).optional(),
});
/** All that a later pi needs to find out what a call changed. */
export type RunningCall = z.infer<typeof runningCallSchema>;

/** How far a call can be taken back. */
export interface Outlook {
	gaps: Gap[];
	/** The folders of build output, dependencies or caches among its targets. */
	leftOut: string[];
	/** Its targets are not all known, so only the workspace is covered. */
	isOpenEnded: boolean;
	/** Why the store can't be written at all. */
	storeFault?: string;
}
