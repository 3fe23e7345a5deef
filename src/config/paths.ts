import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Places } from "../workspace/places.ts";

/** A path as people type it in a setting: from home with `~`, absolute, or relative to `base`. */
export function resolveTyped(path: string, base: string, { home }: Places): string {
	return /^~($|[/\\])/.test(path) ? join(home, path.slice(1)) : resolve(base, path);
}

/** An absolute path with the symlinks of its existing part followed. */
export function realPathOf(path: string): string {
	const missing: string[] = [];
	for (let part = path; part !== dirname(part); part = dirname(part)) {
		try {
			return join(realpathSync.native(part), ...missing);
		} catch {
			missing.unshift(basename(part));
		}
	}
	return path;
}
