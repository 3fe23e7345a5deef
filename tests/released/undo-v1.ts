import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { idOf } from "../../src/undo/versions.ts";

/**
 * `undo-v1/` holds an undo store and its session as real pi wrote them, with the home folder renamed to `/home/dev`.
 * They are never edited or made again. In the project below, three messages led to these calls:
 * `TIDY`; a write of `draft.txt`, which was then undone; and `CUT_OFF`, during which pi was killed.
 */
export const UNDO_V1_PROJECT = {
	committed: Object.fromEntries(Array.from({ length: 55 }, (_, n) => [`lib/${n}.ts`, `// ${n}\n`])),
	files: { "notes/a.txt": "a\n", link: { link: "notes" }, "~/letter.txt": "Dear\n" },
};
export const TIDY = "rm -r notes lib/1.ts; chmod 600 README.md; ln -sfn src link; git branch -D old";
export const CUT_OFF = "rm ~/letter.txt lib/2.ts";

const FOLDER = fileURLToPath(new URL("undo-v1", import.meta.url));

/** The files, for a test's own home. A listing holds paths, so its id changes with them. */
export function undoV1Home(home: string) {
	const read = (name) => readFileSync(join(FOLDER, name));
	const moved = (text) => text.toString().replaceAll("/home/dev", home);
	const names = readdirSync(FOLDER, { recursive: true })
		.map(String)
		.filter((name) => statSync(join(FOLDER, name)).isFile());
	const { listing } = JSON.parse(read(names.find((name) => name.includes("workspaces"))).toString());
	const movedListing = gzipSync(moved(gunzipSync(read(`undo/v1/objects/${listing}`))));
	const renamed = (text) => moved(text).replaceAll(listing, idOf(movedListing));
	return Object.fromEntries(
		names.map((name) => [
			`~/.pi/agent/auto-mode/${renamed(name)}`,
			name.endsWith(listing) ? movedListing : name.includes("objects") ? read(name) : renamed(read(name)),
		]),
	);
}
