import { matchesWildcard } from "../../text/wildcard.ts";
import type { Places } from "../../workspace/places.ts";
import { carryAllowance } from "./allowance.ts";
import { commandsWithin, mayOverlap, outerBounds } from "./patterns.ts";
import { type Carried, carryRestriction } from "./restriction.ts";
import { kindOf, mcpTargetOf, pathRuleFor } from "./surfaces.ts";
import { ANYTHING, leftOut, type OtherGuard, type Outcome, type PlacedEntry } from "./types.ts";

const CATCH_ALL: Outcome = { additions: [], isCatchAll: true };

interface Restriction extends Carried {
	entry: PlacedEntry;
	position: number;
	/** Wildcard patterns that match at least all that the entry does, and at most. */
	outer: readonly string[];
	inner: readonly string[];
}

/**
 * What becomes of each of a guard's entries, which come weakest first. There order decides, and here the stricter rule.
 * INVARIANT: an allow is carried only if each restriction that could win over it there is carried whole.
 */
export function translate(entries: readonly PlacedEntry[], guard: OtherGuard, places: Places): Outcome[] {
	const restrictions = entries.flatMap((entry, position): Restriction[] => {
		if (entry.action === "allow") return [];
		const carried = outcomeAlone(entry, entries) ?? carryRestriction(entry, places);
		return [{ ...carried, entry, position, outer: outerBoundsOf(entry), inner: innerBoundsOf(entry) }];
	});
	const outcomes = entries.map(
		(entry, position) =>
			restrictions.find((restriction) => restriction.position === position) ??
			outcomeAlone(entry, entries) ??
			allow(entry, guard.mergesByPattern ? entries.findIndex((one) => isSame(one, entry)) : position),
	);
	return entries.map((entry, position) => withBothEditTools(entry, outcomes[position] ?? CATCH_ALL));

	function allow(entry: PlacedEntry, position: number): Outcome {
		const granted = carryAllowance(entry, guard);
		const reach = granted.reach ?? innerBoundsOf(entry);
		const [winner] = restrictions.find((restriction) => covers(restriction, entry, reach))?.additions ?? [];
		if (winner) return leftOut(`${winner.list} ${winner.rule} wins here, whatever the order`);
		if (granted.additions.length === 0) return granted;
		const rival = restrictions.find((restriction) => escapes(restriction, entry, position, reach));
		return rival ? leftOut(`it could allow some of what ${rival.entry.label} stopped`) : granted;
	}

	function withBothEditTools(entry: PlacedEntry, outcome: Outcome): Outcome {
		if (entry.action !== "allow" || kindOf(entry) !== "file" || outcome.additions.length === 0) return outcome;
		const twin = { ...entry, surface: entry.surface === "edit" ? "write" : "edit" };
		const isAllowedToo = (other: PlacedEntry, position: number) =>
			other.action === "allow" &&
			other.file === entry.file &&
			isSame(other, twin) &&
			outcomes[position]?.additions.length;
		return entries.some(isAllowedToo) ? outcome : leftOut(`here it would allow the ${twin.surface} tool too`);
	}
}

/** For an entry that is never carried. A denial of a whole tool is, unless its own scope makes exceptions to it. */
function outcomeAlone(entry: PlacedEntry, entries: readonly PlacedEntry[]): Outcome | undefined {
	if (entry.unfit) return leftOut(entry.unfit);
	if (entry.surface === ANYTHING) return CATCH_ALL;
	const kind = kindOf(entry);
	if (!/^\*+$/.test(entry.pattern) || entry.syntax === "regex" || kind === "tool") return undefined;
	if (entry.action !== "deny" || kind === "any-path" || kind === "outside") return CATCH_ALL;
	const isException = ({ action, surface, file }: PlacedEntry) =>
		action !== "deny" && surface === entry.surface && file.scope === entry.file.scope;
	return entry.holds !== "always" && entries.slice(entries.indexOf(entry)).some(isException) ? CATCH_ALL : undefined;
}

function isSame(one: PlacedEntry, other: PlacedEntry): boolean {
	return one.surface === other.surface && one.pattern === other.pattern;
}

/** Whether the restriction, as carried, leaves nothing of the allow. */
function covers({ entry, inner, additions }: Restriction, allowed: PlacedEntry, reach: readonly string[]): boolean {
	if (entry.file.scope === "project" && allowed.file.scope === "user") return false;
	const isOnPaths = (one: PlacedEntry) => kindOf(one) === "file" || kindOf(one) === "any-path";
	const stopsPaths =
		isOnPaths(entry) && isOnPaths(allowed) && ["Read", pathRuleFor(allowed)].includes(pathRuleFor(entry));
	if (additions.length === 0 || reach.length === 0 || !(stopsPaths || entry.surface === allowed.surface)) return false;
	return reach.every((pattern) => inner.some((wider) => matchesWildcard(wider, pattern)));
}

/** Whether the allow could let through a call that the restriction stopped there, and that nothing stops here. */
function escapes(restriction: Restriction, allowed: PlacedEntry, position: number, reach: readonly string[]): boolean {
	const { entry, outer, isWhole } = restriction;
	const kind = kindOf(entry);
	if (kind === "any-path") {
		// An exact rule here reaches a restricted path that an unknown program is given.
		const words = kindOf(allowed) === "command" ? reach.flatMap((command) => command.split(/[ =]/)) : [];
		return !isWhole || words.some((word) => !word.includes("*") && outer.some((path) => mayOverlap(path, word)));
	}
	if (isWhole || entry.isFallback || !matchesWildcard(entry.surface, allowed.surface)) return false;
	const outranks =
		entry.holds === "always" || (entry.holds && entry.file.scope === "user" && allowed.file.scope === "project");
	// An MCP call goes by several names, which are not tried in the order of the entries.
	if (!outranks && restriction.position < position && (kind !== "mcp" || entry.pattern === ANYTHING)) return false;
	// A path has several spellings, so any two patterns may meet.
	return kind === "file" || reach.some((pattern) => outer.some((other) => mayOverlap(pattern, other)));
}

function outerBoundsOf(entry: PlacedEntry): string[] {
	if (kindOf(entry) !== "mcp") return outerBounds(entry);
	const target = mcpTargetOf(entry);
	if (target) return [`${target.server}_${target.tool}`];
	return /^mcp_(?!call)/.test(entry.pattern) ? [] : [ANYTHING];
}

function innerBoundsOf(entry: PlacedEntry): string[] {
	if (entry.syntax !== "regex") return outerBoundsOf(entry);
	return (
		commandsWithin(entry.pattern)?.flatMap((pattern) => outerBounds({ ...entry, pattern, syntax: undefined })) ?? []
	);
}
