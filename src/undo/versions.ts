import { createHash } from "node:crypto";
import { closeSync, constants, lstatSync, openSync, readFileSync, readlinkSync, type Stats } from "node:fs";
import { messageOf } from "../text/wording.ts";
import type { FileChange, Version } from "./types.ts";

export const ABSENT: Version = { kind: "absent" };
export const NO_PLAIN_FILE = "it is a socket, pipe or device";

const CAUSES: Readonly<Record<string, string>> = {
	ENOSPC: "the disk is full",
	EDQUOT: "the disk quota is used up",
	EACCES: "permission is denied",
	EPERM: "permission is denied",
	EROFS: "the file system is read-only",
};
const [OWN_USER, OWN_GROUP] = [process.getuid?.(), process.getgid?.()];
const MAY_BE_ABSENT = { throwIfNoEntry: false } as const;

export function codeOf(error: unknown): string | undefined {
	return (error as NodeJS.ErrnoException).code;
}

/** A failure of the file system, as a clause. */
export function causeOf(error: unknown): string {
	return CAUSES[codeOf(error) ?? ""] ?? messageOf(error);
}

export function idOf(content: Buffer): string {
	return createHash("sha1").update(`blob ${content.length}\0`).update(content).digest("hex");
}

export function statsOf(path: string): Stats | undefined {
	try {
		return lstatSync(path, MAY_BE_ABSENT);
	} catch (error) {
		if (codeOf(error) === "ENOTDIR") return undefined;
		throw error;
	}
}

/** How coarse the clock behind a file's time may be. Some file systems tick in whole seconds. */
export function tickOf(timeMs: number): number {
	return timeMs % 1000 === 0 ? 2_000 : 20;
}

export function stampOf(stats: Stats | undefined): string {
	return stats ? `${stats.ino}:${stats.size}:${stats.ctimeMs}` : "";
}

/** A file's version has no `id` yet. */
export function versionOf(path: string, stats: Stats): Version {
	const { ino } = stats;
	const mode = stats.mode & 0o7777;
	const isOurs = OWN_USER === undefined || (stats.uid === OWN_USER && stats.gid === OWN_GROUP);
	const owner: [number, number] | undefined = isOurs ? undefined : [stats.uid, stats.gid];
	if (stats.isFile()) return { kind: "file", mode, owner, ino, size: stats.size, stamp: stampOf(stats) };
	if (stats.isDirectory()) return { kind: "folder", mode, owner, ino };
	if (!stats.isSymbolicLink()) return { kind: "other", lost: NO_PLAIN_FILE };
	const target = readlinkSync(path);
	return target.includes("\ufffd")
		? { kind: "other", lost: "its target is not UTF-8" }
		: { kind: "link", target, owner, ino };
}

/** It neither follows a link nor waits on a pipe that has taken the file's place. */
export function readPlainFile(path: string): Buffer {
	const file = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
	try {
		return readFileSync(file);
	} finally {
		closeSync(file);
	}
}

export function isSame(a: Version, b: Version): boolean {
	if (a.kind === "file" && b.kind === "file") {
		return a.mode === b.mode && (a.id && b.id ? a.id === b.id : a.stamp !== undefined && a.stamp === b.stamp);
	}
	if (a.kind === "link" && b.kind === "link") return a.target === b.target;
	if (a.kind === "folder" && b.kind === "folder") return a.mode === b.mode;
	if (a.kind === "other" && b.kind === "other") return a.lost === b.lost;
	return a.kind === b.kind;
}

export function whyLost(version: Version): string | undefined {
	return "lost" in version ? version.lost : undefined;
}

export function isLeftOut(version: Version): boolean {
	return version.kind === "folder" && version.isLeftOut === true;
}

/** The content that the store must hold for a version. */
export function storedIdOf(version: Version): string[] {
	return version.kind === "file" && version.id && !version.repo ? [version.id] : [];
}

export function storedIdsOf(files: readonly FileChange[]): string[] {
	return files.flatMap(({ before, after }) => [...storedIdOf(before), ...storedIdOf(after)]);
}

export function statusOf({ before, after }: FileChange): "created" | "changed" | "deleted" {
	return before.kind === "absent" ? "created" : after.kind === "absent" ? "deleted" : "changed";
}
