import { lstatSync, type Stats } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import type { Delete, Write } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import type { CommandPattern } from "../rules/matching/command-pattern.ts";
import type { PathMatch } from "../rules/matching/path-rules.ts";
import type { Ruling } from "../rules/ruling.ts";
import { byRule } from "../rules/ruling.ts";
import { isDisposable } from "../workspace/pathKinds/disposable.ts";
import { isProtectedPath } from "../workspace/pathKinds/protected.ts";
import { isSecretPath } from "../workspace/pathKinds/secret.ts";
import { isWithin } from "../workspace/places.ts";
import { workspaceOf } from "../workspace/territory.ts";
import { setsUpGit } from "./git/programs.ts";
import { forbiddenBy } from "./judge-bans.ts";
import { nameOf, review, SCRATCH_FILE, UNDOABLE_EDIT } from "./rulings.ts";
import { isScratchChange, tempFolderOf } from "./scratch.ts";

/** A write or a delete whose target is known. */
interface Change {
	effect: Write | Delete;
	path: string;
	real: string;
	/** For people. */
	name: string;
	/** What is there now. */
	existing: Stats | undefined;
}

export const AFTER_DENIAL = review("after-denial", "A call was denied, and the user has not spoken since.");
export const REVIEW_EDITS = review("review-edits", "The config sends edits to review.");

export function judgeChange(effect: Write | Delete, inquiry: Inquiry): Ruling {
	const { policy, sessionFacts } = inquiry;
	const commandRule = inquiry.ruleFor(effect.by);
	if (commandRule?.shape === "exact") return byRule(commandRule.entry);
	const { path, real } = effect.target;
	const name = nameOf(effect.target, policy.places);
	if (path === undefined || real === undefined) {
		return review("unknown", `It changes ${name}, which is only known at run time.`);
	}
	const change = { effect, path, real, name, existing: statsOf(real) };
	const editRule = editRuleFor(change, inquiry);
	if (editRule?.isExact) return byRule(editRule.entry);
	const doubt = doubtBeyondWildcards(change, inquiry, editRule?.root);
	if (doubt) return doubt;
	if (commandRule && commandRuleReaches(commandRule, change, inquiry)) return byRule(commandRule.entry);
	if (sessionFacts.afterDenial) return AFTER_DENIAL;
	if (editRule) return byRule(editRule.entry);
	const isScratch = workspaceOf(real, policy) === undefined && isScratchChange(effect, real, inquiry);
	const loss = isScratch ? doubtAboutLinks(change) : doubtAboutUndoing(change, inquiry);
	return loss ?? (policy.config.reviewEdits ? REVIEW_EDITS : isScratch ? SCRATCH_FILE : UNDOABLE_EDIT);
}

function statsOf(path: string): Stats | undefined {
	try {
		return lstatSync(path, { throwIfNoEntry: false });
	} catch {
		return undefined;
	}
}

function isPlainEdit(effect: Write | Delete): boolean {
	const setsBytes = effect.kind === "write" && (effect.change === "content" || effect.change === "create");
	return setsBytes && !effect.recursive && !effect.target.below;
}

/** A rule must match the name and what it leads to. One for a whole tool stays inside the workspace. */
function editRuleFor({ effect, path, real }: Change, { call, policy }: Inquiry): PathMatch | undefined {
	if (!isPlainEdit(effect)) return undefined;
	const [named, reached] = [path, real].map((one) => policy.allow.paths.find(["edit"], one));
	if (named && reached) return { entry: named.entry, isExact: named.isExact && reached.isExact, root: reached.root };
	const entry = policy.allow.tools.find({ tool: call.tool === "edit" ? "edit" : "write", input: {} });
	return entry && workspaceOf(real, policy) !== undefined ? { entry, isExact: false } : undefined;
}

/** A secret or a protected path, which a wildcard does not reach. `namedFolder` is the one that a rule spells out. */
export function doubtAboutPath(
	paths: readonly string[],
	name: string,
	{ policy }: Inquiry,
	namedFolder?: string,
): Ruling | undefined {
	if (paths.some((path) => isSecretPath(path, policy.places))) {
		return review("secret", `It changes ${name}, which may hold credentials.`);
	}
	const isGitSetUp = (path: string): boolean => {
		const config = policy.git.configAt(dirname(path));
		return config !== undefined && setsUpGit(path, config);
	};
	if (!paths.some((path) => isProtectedPath(path, policy, namedFolder) || isGitSetUp(path))) return undefined;
	return review("protected-path", `It changes ${name}, which can make something run or steer an agent.`);
}

function doubtBeyondWildcards(
	{ effect, path, real, name, existing }: Change,
	inquiry: Inquiry,
	namedFolder?: string,
): Ruling | undefined {
	const { policy, sessionFacts } = inquiry;
	const paths = path === real ? [path] : [path, real];
	// Removing installed packages makes nothing run.
	const removesPackages = effect.kind === "delete" && real.endsWith("/node_modules");
	const doubt = removesPackages ? undefined : doubtAboutPath(paths, name, inquiry, namedFolder);
	if (doubt) return doubt;
	const kind = effect.kind === "delete" ? "delete" : existing ? "edit" : "create";
	const [ban] = paths.flatMap((one) => policy.bans.againstChange(sessionFacts.prohibitions, one, kind) ?? []);
	return forbiddenBy(ban);
}

/** Whether a wildcard rule for the command lets it make this change: only where nothing is lost for good. */
function commandRuleReaches({ headWords }: CommandPattern, change: Change, inquiry: Inquiry): boolean {
	const { effect, real, existing } = change;
	const { places } = inquiry.policy;
	const workspace = workspaceOf(real, inquiry.policy);
	if (effect.kind === "write" && effect.change === "link") return false;
	if (workspace === undefined) return tempFolderOf(real, places) !== undefined;
	const { deny, ask } = inquiry.policy;
	const mayHoldRestricted = effect.recursive && existing?.isDirectory() && !(deny.paths.isEmpty && ask.paths.isEmpty);
	if (real === workspace || mayHoldRestricted) return false;
	const namedByRule = headWords.slice(1).map((word) => resolve(effect.by?.cwd ?? places.cwd, word));
	if (namedByRule.some((folder) => isWithin(real, folder) && !isWithin(places.cwd, folder))) return true;
	if (effect.target.below) return false;
	if (effect.kind === "write" && effect.change !== "content") return !effect.recursive;
	if (existing) return !existing.isDirectory() && isRestorable(real, inquiry) && !losesUncommittedWork(change, inquiry);
	return effect.kind === "write" || !effect.recursive || isDisposable(relative(workspace, real));
}

/** A move keeps the content unless the call goes on to destroy it, and `git rm` refuses a changed file by itself. */
function losesUncommittedWork({ effect, real, existing }: Change, inquiry: Inquiry): boolean {
	const { createdByAgent, knownToAgent, tracked } = inquiry.sessionFacts;
	if (effect.kind === "write") {
		return !effect.keepsRest && existing?.size !== 0 && !knownToAgent.has(real) && !tracked.isCommitted(real);
	}
	const discards = !/^(mv|git)$/.test(effect.by?.program ?? "") || isDestroyedLater(effect, inquiry);
	return discards && !createdByAgent.has(real) && inquiry.unsavedDeletions().includes(real);
}

/** Whether a later part of the call deletes or replaces what a move has put in its new place. */
function isDestroyedLater(move: Delete, { effects }: Inquiry): boolean {
	const later = effects.slice(effects.indexOf(move)).filter((one) => one.kind === "write" || one.kind === "delete");
	const newPlaces = later.flatMap((one) => (one.kind === "write" && one.by === move.by ? (one.target.real ?? []) : []));
	return later
		.filter((one) => one.by !== move.by && (one.kind === "delete" || (one.change === "content" && !one.keepsRest)))
		.some(({ target: { real } }) => real !== undefined && newPlaces.some((place) => isWithin(place, real)));
}

function isRestorable(real: string, { sessionFacts }: Inquiry): boolean {
	return sessionFacts.createdByAgent.has(real) || sessionFacts.tracked.has(real);
}

function doubtAboutUndoing(change: Change, inquiry: Inquiry): Ruling | undefined {
	const { effect, real, name, existing } = change;
	if (effect.kind === "delete") return review("delete", `It deletes or moves ${name}.`);
	if (workspaceOf(real, inquiry.policy) === undefined) {
		return review("outside-workspace", `It changes ${name}, which is outside the workspace.`);
	}
	if (!isPlainEdit(effect)) return review("not-undoable", `It changes more than the text of one file: ${name}.`);
	if (!existing || effect.change === "create") return undefined;
	if (!existing.isFile() || !isRestorable(real, inquiry)) {
		return review("not-undoable", `It changes ${name}, which git does not track and could not restore.`);
	}
	if (!losesUncommittedWork(change, inquiry)) return doubtAboutLinks(change);
	return review("overwrites-work", `It replaces ${name}, which holds uncommitted work that the agent has not read.`);
}

function doubtAboutLinks({ name, existing }: Change): Ruling | undefined {
	const isShared = existing?.isFile() && existing.nlink > 1;
	return isShared ? review("not-undoable", `It changes ${name}, which has hard links.`) : undefined;
}
