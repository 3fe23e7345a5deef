import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import lockfile from "proper-lockfile";

/** A holder renews its lock twice in this time, so an older lock belongs to a process that died. */
const STALE_AFTER_MS = 5000;
const RETRY_AFTER_MS = 25;
/** About 15 seconds in all: long enough for a dead holder's lock to go stale. */
const ATTEMPTS = 600;

/** Runs `work` while no other caller, in any process, holds `path`. The file need not exist; its folder is made. */
export async function withFileLock<T>(path: string, work: () => T | Promise<T>): Promise<T> {
	await mkdir(dirname(path), { recursive: true });
	const release = await acquire(path);
	try {
		return await work();
	} finally {
		// A lock that can't be removed goes stale by itself, and must not hide the outcome of the work.
		await release().catch(() => {});
	}
}

/** Retries only while the lock is held: the library would also wait out a full disk or a read-only folder. */
async function acquire(path: string): Promise<() => Promise<void>> {
	for (let attempt = 1; ; attempt++) {
		try {
			// The library's own answer to a lost lock is to throw from a timer, which would end pi.
			return await lockfile.lock(path, { realpath: false, stale: STALE_AFTER_MS, onCompromised: () => {} });
		} catch (error) {
			if ((error as NodeJS.ErrnoException).code !== "ELOCKED") throw error;
			if (attempt === ATTEMPTS)
				throw new Error(`${path} is locked by another process, through ${path}.lock.`, { cause: error });
			await sleep(RETRY_AFTER_MS * (0.5 + Math.random()));
		}
	}
}
