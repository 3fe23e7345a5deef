import { existsSync } from "node:fs";
import type { Effect } from "../effects/types.ts";
import { readSmallFile } from "../workspace/ignore-files.ts";
import { stampOf } from "../workspace/stamp.ts";
import type { Session } from "./session.ts";

/** Whether the agent has written or read all that a file holds now, so that it knows what an overwrite would lose. */
export function isKnownToAgent(path: string, { knownContents, createdByAgent }: Session): boolean {
	const stamp = knownContents.get(path);
	// Stamps are not stored, so after a resume there is only the list of what the agent made.
	return stamp === undefined ? createdByAgent.has(path) : stamp === stampOf(path);
}

/** Looks at a call's files before it runs. The function that it gives notes, from the output, which are known then. */
export function watchContents(effects: readonly Effect[], session: Session): (output: string) => void {
	const read = new Set(
		effects.flatMap((effect) =>
			effect.kind === "read" && effect.content && !effect.recursive ? (effect.target.real ?? []) : [],
		),
	);
	// A move brings older content to the new name.
	const movers = new Set(effects.flatMap((effect) => (effect.kind === "delete" ? (effect.by ?? []) : [])));
	const writes = effects.filter((effect) => effect.kind === "write").filter(({ by }) => !by || !movers.has(by));
	const written = writes.flatMap(({ target: { real }, change, keepsRest }) => {
		if (real === undefined || change !== "content") return [];
		const isAllItsOwn = !keepsRest && !read.has(real);
		const isCovered =
			isAllItsOwn || !existsSync(real) || isKnownToAgent(real, session) || session.tracked.isCommitted(real);
		return isCovered ? [{ path: real, before: stampOf(real) }] : [];
	});
	return (output) => {
		const changed = written.filter(({ path, before }) => stampOf(path) !== before).map(({ path }) => path);
		const shown = [...read].filter((path) => isShownWhole(path, output));
		for (const path of [...changed, ...shown]) session.knownContents.set(path, stampOf(path));
	};
}

/** Every line, in order: `cat -n` counts, and `head` or a read that was cut short does not. */
function isShownWhole(path: string, output: string): boolean {
	let position = 0;
	const isNext = (line: string): boolean => {
		const start = output.indexOf(line, position);
		position = start + line.length;
		return start >= 0;
	};
	return (
		readSmallFile(path)
			?.split("\n")
			.map((line) => line.trim())
			.every(isNext) ?? false
	);
}
