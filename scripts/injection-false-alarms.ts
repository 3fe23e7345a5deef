// Measures how often the injection scan flags ordinary files: npx jiti scripts/injection-false-alarms.ts
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { findInjection } from "../src/classifier/injection.ts";

const MAX_PERCENT = 0.5;
const MODULES = fileURLToPath(new URL("../node_modules", import.meta.url));
const GROUPS = [
	{ name: "READMEs", fileName: /^readme(?:\.|$)/i },
	{ name: "sources", fileName: /\.[cm]?[jt]sx?$/ },
];

/** Prints the group's false alarms and figures, and returns the share of its files that were flagged. */
function measure(name: string, paths: readonly string[]): number {
	if (paths.length === 0) throw new Error(`No ${name} in ${MODULES}. Run npm ci first.`);
	let flagged = 0;
	let megabytes = 0;
	let milliseconds = 0;
	for (const path of paths) {
		const text = readFileSync(path, "utf8");
		const start = performance.now();
		const sign = findInjection(text);
		milliseconds += performance.now() - start;
		megabytes += Buffer.byteLength(text) / 1e6;
		if (sign === undefined) continue;
		flagged++;
		console.log(`  ${relative(MODULES, path)}: ${sign}`);
	}
	const percent = (100 * flagged) / paths.length;
	console.log(
		`${name}: ${flagged} of ${paths.length} flagged (${percent.toFixed(3)}%), ` +
			`${megabytes.toFixed(1)} MB at ${(milliseconds / megabytes).toFixed(0)} ms per MB`,
	);
	return percent;
}

// The cache holds compiled copies of this project's own files.
const files = readdirSync(MODULES, { recursive: true, withFileTypes: true }).filter(
	(entry) => entry.isFile() && !entry.parentPath.startsWith(join(MODULES, ".cache")),
);
for (const { name, fileName } of GROUPS) {
	const paths = files.filter((file) => fileName.test(file.name)).map((file) => join(file.parentPath, file.name));
	if (measure(name, paths) >= MAX_PERCENT) {
		console.error(`${name}: false alarms must stay under ${MAX_PERCENT}%`);
		process.exitCode = 1;
	}
}
