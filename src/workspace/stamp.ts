import { statSync } from "node:fs";

/** A text that changes whenever the file does. */
export function stampOf(file: string): string {
	try {
		const stats = statSync(file, { throwIfNoEntry: false });
		return stats ? `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` : "none";
	} catch {
		return "none";
	}
}
