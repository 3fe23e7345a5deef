import { existsSync, realpathSync } from "node:fs";
import { basename, resolve, sep } from "node:path";
import { longestWordOf } from "../../text/wildcard.ts";
import { hasWildcard, PathPattern, partsOf } from "../../workspace/path-pattern.ts";
import type { Places } from "../../workspace/places.ts";
import type { RuleEntry } from "../types.ts";
import { RuleIndex } from "./rule-index.ts";
import { SkillRules } from "./skill-rules.ts";

interface PathRule {
	entry: RuleEntry;
	/** `read`, `edit`, or a single tool such as `grep`. */
	tool: string;
	pattern: PathPattern;
	/** In every path that it matches, in lower case. */
	word: string;
	/** The last name of a pattern that has no wildcard. */
	exactName?: string;
	root: string;
	/** The later `!` rules of the same file. */
	exemptions: PathPattern[];
}

export interface PathMatch {
	entry: RuleEntry;
	/** The rule names this very file, not a folder above it or a wildcard. */
	isExact: boolean;
	/** The path that the rule's leading names spell. */
	root?: string;
}

/** The `Read(...)` and `Edit(...)` rules of one list. */
export class PathRules {
	/** For each rule, the path that its leading names spell, and how many levels below that it can match. */
	readonly roots: { tool: string; path: string; depth: number }[] = [];
	/** Each counts as a `Read` rule for the file of its skill. */
	readonly skills: SkillRules;
	readonly #places: Places;
	readonly #index = new RuleIndex<PathRule>();
	readonly #relativeRules: PathRule[] = [];

	constructor(places: Places) {
		this.#places = places;
		this.skills = new SkillRules(places);
	}

	get isEmpty(): boolean {
		return this.#index.isEmpty && this.skills.isEmpty;
	}

	add(entry: RuleEntry, tool: string, spec: string): void {
		if (spec.startsWith("!")) {
			this.#exempt(entry, tool, spec.slice(1));
			return;
		}
		const isAllow = entry.list === "allow";
		for (const reading of readingsOf(spec, entry, this.#places)) {
			const [base, parts] = [plainSpelling(reading.base), reading.parts.map(plainSpelling)];
			const exactName = /[*?]/.test(spec) ? undefined : parts.at(-1);
			const word = longestWordOf(
				parts
					.join("/")
					.replace(/\[[^/]*/g, "")
					.toLowerCase(),
			);
			const leading = leadingNames(reading);
			const root = resolve(reading.base, ...leading);
			const rule = {
				entry,
				tool,
				word,
				root,
				pattern: new PathPattern(base, parts, !isAllow),
				exactName,
				exemptions: [],
			};
			this.#index.add(parts.findLast((part) => !hasWildcard(part))?.toLowerCase(), rule);
			const depth = parts.includes("**") ? Number.POSITIVE_INFINITY : parts.length - leading.length;
			this.roots.push({ tool, path: root, depth });
			if (!/^[/~]/.test(spec)) this.#relativeRules.push(rule);
		}
	}

	addSkill(entry: RuleEntry, spec: string | undefined): void {
		const { agentDir, home } = this.#places;
		const folders = this.skills.isEmpty ? [agentDir, resolve(home, ".agents"), resolve(home, ".claude")] : [];
		for (const folder of folders) {
			this.roots.push({ tool: "read", path: resolve(folder, "skills"), depth: Number.POSITIVE_INFINITY });
		}
		this.skills.add(entry, spec);
	}

	#exempt(entry: RuleEntry, tool: string, spec: string): void {
		const patterns = readingsOf(spec, entry, this.#places).map(
			({ base, parts }) => new PathPattern(plainSpelling(base), parts.map(plainSpelling)),
		);
		for (const rule of this.#relativeRules) {
			if (rule.entry.source === entry.source && rule.tool === tool) rule.exemptions.push(...patterns);
		}
	}

	/** A rule for one of `tools` that matches `path`; an exact one if there is one. */
	find(tools: readonly string[], spelled: string): PathMatch | undefined {
		if (this.isEmpty) return undefined;
		const path = plainSpelling(spelled);
		const lower = path.toLowerCase();
		const matches = this.#index
			.candidates(lower.split(sep))
			.filter((rule) => lower.includes(rule.word) && tools.includes(rule.tool) && appliesTo(rule, path))
			.map(({ entry, exactName, root }) => ({ entry, isExact: exactName === basename(path), root }));
		const skill = tools.includes("read") ? this.skills.findForFile(spelled) : undefined;
		// Of allow rules, the one that names the deepest folder reaches furthest.
		if (matches[0]?.entry.list === "allow") matches.sort((a, b) => b.root.length - a.root.length);
		return matches.find((match) => match.isExact) ?? matches[0] ?? (skill && { entry: skill, isExact: false });
	}
}

/** Names that look the same are the same to a rule: `é` as one character or two, and any kind of space. */
function plainSpelling(name: string): string {
	return name.normalize("NFC").replace(/\p{Zs}/gu, " ");
}

function appliesTo({ pattern, exemptions }: PathRule, path: string): boolean {
	const depth = pattern.matchDepth(path);
	// As in gitignore, nothing can be exempted inside a folder that is matched whole.
	return depth !== undefined && !exemptions.some((exemption) => (exemption.matchDepth(path) ?? Infinity) <= depth);
}

interface Reading {
	base: string;
	parts: string[];
}

/** The places that a pattern stands for. A deny or ask rule reaches further than an allow. */
function readingsOf(spec: string, { list, anchor, start }: RuleEntry, places: Places): Reading[] {
	const { cwd, root } = start ?? places;
	const anchored = (base: string, rest: string) => ({ base, parts: partsOf(`./${rest}/`) });
	let readings: Reading[];
	if (spec.startsWith("//")) readings = [anchored(sep, spec)];
	else if (spec === "~" || spec.startsWith("~/")) readings = [anchored(places.home, spec.slice(1))];
	else if (spec.startsWith("/")) readings = [anchored(anchor, spec)];
	else if (list === "allow") readings = [{ base: cwd, parts: partsOf(spec) }];
	else {
		const parts = partsOf(/^(?!\.\.?\/)[^/]+\/\*\*$/.test(spec) ? `**/${spec}` : spec);
		readings = [...new Set([cwd, root])].map((base) => ({ base, parts }));
	}
	// Outside the start folder, as in /tmp on macOS, a link on the way is the machine's and not a repository's.
	return list === "allow" && !/^(\/\/|~)/.test(spec) ? readings : readings.flatMap(withRealLocation);
}

/** Adds where the pattern's leading names really lie, when they lead through `..` or a symlink. */
function withRealLocation(reading: Reading): Reading[] {
	const literal = leadingNames(reading);
	const named = resolve(reading.base, ...literal);
	const real = existsSync(named) ? realpathSync.native(named) : named;
	if (real === named && !literal.includes("..")) return [reading];
	const rest = reading.parts.slice(literal.length);
	return [reading, ...[named, real].map((path) => ({ base: sep, parts: [...partsOf(`./${path}`), ...rest] }))];
}

function leadingNames({ parts }: Reading): string[] {
	const firstWildcard = parts.findIndex(hasWildcard);
	return parts.slice(0, firstWildcard < 0 ? undefined : firstWildcard);
}
