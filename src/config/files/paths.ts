import { realpathSync } from "node:fs";
import { join, parse, resolve, sep } from "node:path";
import type { Places } from "../../workspace/places.ts";

/** A path as people type it in a setting: from home with `~`, absolute, or relative to `base`. */
export function resolveTyped(path: string, base: string, { home }: Places): string {
	return /^~($|[/\\])/.test(path) ? join(home, path.slice(1)) : resolve(base, path);
}

/** An absolute path with the symlinks of its existing part followed. */
export function realPathOf(path: string): string {
	const { root } = parse(path);
	const names = path.slice(root.length).split(sep);
	let real = root;
	for (const [index, name] of names.entries()) {
		try {
			real = realpathSync.native(join(real, name));
		} catch {
			return join(real, names.slice(index).join(sep));
		}
	}
	return real;
}
