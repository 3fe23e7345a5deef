import { lstatSync, type Stats } from "node:fs";
import { basename, resolve } from "node:path";
import type { Delete, Effect, Read, Write } from "../effects/types.ts";
import type { Session } from "../session/session.ts";
import { clip, clipList } from "../text/clip.ts";
import { isSecretPath } from "../workspace/pathKinds/secret.ts";
import { isWithin, shortPath } from "../workspace/places.ts";
import { type Change, changesBelow } from "../workspace/repository.ts";
import { gitStateOf, MAX_PATH_CHARS } from "./git-facts.ts";

const MAX_TARGETS = 12;

type PathEffect = Read | Write | Delete;

/** The paths that the action changes, and the reads worth a look, each with what would be lost. Deletes come first. */
export function targetFacts(effects: readonly Effect[], session: Session): (object | string)[] {
	const { places } = session;
	const notable = effects.filter((effect): effect is PathEffect => isNotable(effect, session));
	const distinct = new Map(
		notable.map((effect) => [`${effect.kind} ${effect.target.real ?? effect.target.spelled}`, effect]),
	);
	const targets = clipList(
		[...distinct.values()].toSorted((a, b) => Number(b.kind === "delete") - Number(a.kind === "delete")),
		MAX_TARGETS,
	);
	const changed = targets.flatMap((effect) => {
		const path = typeof effect === "string" || effect.kind === "read" ? undefined : effect.target.real;
		return path && isWithin(path, places.root) && statOf(path) ? [path] : [];
	});
	const changes = changed.length > 0 ? changesBelow(places, changed) : [];
	return targets.map((effect) => (typeof effect === "string" ? effect : describe(effect, changes, session)));
}

function isNotable(effect: Effect, { places }: Session): boolean {
	if (effect.kind !== "read") return effect.kind === "write" || effect.kind === "delete";
	const { real } = effect.target;
	return effect.content && real !== undefined && (!isWithin(real, places.root) || isSecretPath(real, places));
}

function describe({ kind, target, recursive }: PathEffect, changes: Change[] | undefined, session: Session): object {
	const { places, createdByAgent } = session;
	const { real, path } = target;
	if (real === undefined) return { [kind]: clip(target.spelled, MAX_PATH_CHARS), is: "only known at run time" };
	const stats = statOf(real);
	const isInside = isWithin(real, places.root);
	const inGit = kind !== "read" && stats && isInside && places.inRepository;
	return {
		[kind]: clip(shortPath(real, places), MAX_PATH_CHARS),
		viaLink: path !== undefined && path !== real ? clip(shortPath(path, places), MAX_PATH_CHARS) : undefined,
		reach: target.below ? "some entries below it" : recursive ? "all below it" : undefined,
		is: kindOf(stats),
		outsideWorkspace: !isInside || undefined,
		secret: isSecretPath(real, places) || undefined,
		git: inGit ? gitStateOf(real, stats.isDirectory(), changes, session) : undefined,
		madeByAgent: stats && kind !== "read" ? createdByAgent.has(real) : undefined,
		namedByUser: namedByUser(real, session),
	};
}

/**
 * Whether the user typed its path, be it to permit or to forbid. Its bare name will do inside the workspace only:
 * "clear the data" is not about `~/data`.
 */
function namedByUser(path: string, { journal, places }: Session): boolean | string {
	const name = basename(path);
	if (name === "") return false;
	const asWord = new RegExp(
		`(?<![\\w.-])${name.replace(/[.*+?^${}()|[\]\\]/g, "\\$&")}(?![\\w-]|[./]\\w|/\\.\\w)`,
		"g",
	);
	const spellings = journal.words
		.filter(({ speaker }) => speaker === "user")
		.flatMap(({ text }) => [...text.matchAll(asWord)].map(({ index }) => foldersBefore(text, index) + name));
	const isItsPath = (spelling: string): boolean =>
		resolve(places.cwd, spelling.replace(/^(?:~|\$HOME)\//, `${places.home}/`)) === path ||
		((spelling !== name || isWithin(path, places.root)) && path.endsWith(`/${spelling}`));
	return spellings.some(isItsPath) || (spellings.includes(name) && "its bare name only");
}

function foldersBefore(text: string, index: number): string {
	const lead = text.slice(Math.max(0, index - MAX_PATH_CHARS), index);
	return lead.endsWith("/") ? (lead.split(/[\s"'`(,@]/).at(-1) ?? "") : "";
}

function kindOf(stats: Stats | undefined): string {
	if (!stats) return "absent";
	if (stats.isSymbolicLink()) return "link";
	return stats.isDirectory() ? "folder" : stats.isFile() ? "file" : "device or pipe";
}

function statOf(path: string): Stats | undefined {
	try {
		return lstatSync(path);
	} catch {
		return undefined;
	}
}
