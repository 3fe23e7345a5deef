import { randomUUID } from "node:crypto";
import { mkdir, open, readlink, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";

/**
 * Replaces a file so that a reader sees the old content or the new, never a part. A symlink stays, and its target is
 * replaced. Without `mode`, an existing file keeps its own.
 */
export async function writeAtomically(path: string, data: string | Uint8Array, mode?: number): Promise<void> {
	const target = await linkTarget(path);
	await mkdir(dirname(target), { recursive: true });
	const finalMode = mode ?? (await modeOf(target));
	const draft = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`);
	try {
		const file = await open(draft, "wx", finalMode);
		try {
			await file.writeFile(data);
			// The mode given to `open` is narrowed by the umask.
			if (finalMode !== undefined) await file.chmod(finalMode);
			await file.sync();
		} finally {
			await file.close();
		}
		await rename(draft, target);
	} catch (error) {
		await rm(draft, { force: true });
		throw error;
	}
}

/** The file that a write to `path` lands in, whether or not it exists yet. */
export async function linkTarget(path: string): Promise<string> {
	try {
		return await realpath(path);
	} catch (error) {
		if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
		const folder = await linkTarget(dirname(path));
		const link = await readlink(path).catch(() => undefined);
		return link === undefined ? join(folder, basename(path)) : linkTarget(resolve(folder, link));
	}
}

function modeOf(path: string): Promise<number | undefined> {
	return stat(path).then(
		({ mode }) => mode & 0o777,
		() => undefined,
	);
}
