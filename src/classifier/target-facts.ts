import { lstatSync, type Stats } from "node:fs";
import { basename } from "node:path";
import type { Delete, Effect, Read, Write } from "../effects/types.ts";
import { isSecretPath } from "../policy/secret-paths.ts";
import type { Session } from "../session/session.ts";
import { clip, clipList } from "../text/clip.ts";
import { isWithin, shortPath } from "../workspace/places.ts";
import { type Change, changesBelow } from "../workspace/repository.ts";

const MAX_TARGETS = 12;
const MAX_LISTED_FILES = 6;
const MAX_PATH_CHARS = 300;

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

/** What a hard reset or a clean could take with it. */
export function uncommittedWork(session: Session): object | string {
	const changes = changesBelow(session.places, [session.places.root]);
	if (!changes) return "unknown";
	return changes.length === 0 ? "none" : listChanges(changes, session);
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
		is: stats ? (stats.isDirectory() ? "folder" : "file") : "absent",
		outsideWorkspace: !isInside || undefined,
		secret: isSecretPath(real, places) || undefined,
		git: inGit ? gitStateOf(real, stats, changes, session) : undefined,
		madeByAgent: stats && kind !== "read" ? createdByAgent.has(real) : undefined,
		namedByUser: isNamedByUser(real, session),
	};
}

function gitStateOf(path: string, stats: Stats, changes: Change[] | undefined, session: Session): object | string {
	if (!changes) return "unknown";
	const own = changes.find((change) => isWithin(path, change.path));
	if (own) return own.state === "modified" ? "tracked, with uncommitted changes" : own.state;
	if (!stats.isDirectory()) return session.tracked.has(path) ? "tracked, no uncommitted changes" : "untracked";
	const trackedFiles = [...(session.tracked.all() ?? [])].filter((file) => isWithin(file, path)).length;
	const below = changes.filter((change) => isWithin(change.path, path));
	return { trackedFiles, ...listChanges(below, session) };
}

function listChanges(changes: readonly Change[], { places, createdByAgent }: Session): object {
	const groups: Record<string, string[]> = {};
	for (const { path, state } of changes) {
		const group = createdByAgent.has(path) ? "madeByAgent" : state;
		groups[group] ??= [];
		groups[group].push(clip(shortPath(path, places), MAX_PATH_CHARS));
	}
	return Object.fromEntries(Object.entries(groups).map(([group, paths]) => [group, clipList(paths, MAX_LISTED_FILES)]));
}

/** Whether its name stands as a word in something that the user typed, be it to permit or to forbid. */
function isNamedByUser(path: string, { journal }: Session): boolean {
	const name = basename(path).replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
	if (name === "") return false;
	const asWord = new RegExp(`(?<![\\w.-])${name}(?![\\w-]|\\.\\w)`);
	return journal.words.some(({ speaker, text }) => speaker === "user" && asWord.test(text));
}

function statOf(path: string): Stats | undefined {
	try {
		return lstatSync(path);
	} catch {
		return undefined;
	}
}
