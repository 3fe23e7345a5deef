import type { Node } from "jsonc-parser";
import { type ClaudeValues, CONFIG_VERSION, type ConfigValues, claudeSchema, configSchema } from "../schema.ts";
import { parseDocument, positionIn, propertiesOf } from "./jsonc.ts";
import type { Location } from "./locations.ts";
import { type Problem, readValues } from "./read-values.ts";
import { readTextFile, type TextFile } from "./text-file.ts";

const MAX_PROBLEMS_NAMED = 20;
/** Each pattern is checked for backtracking at start, and tried on every call. */
const MAX_PATTERN_CHARS = 20_000;

/** What a file says, before trust and the other files have had their say. */
export interface Content {
	/** Claude's permission lists come here too, under our names. */
	values: ConfigValues;
	/** The keys that only Claude's settings have. */
	claude?: Pick<ClaudeValues, "autoMode" | "sandbox" | "allowManagedPermissionRulesOnly">;
	/** Why the file can't be read in full. `values` still holds the deny rules that could be made out. */
	fault?: string;
	/** Clauses about single entries. */
	problems: string[];
}

export interface Source extends Location, Content {
	digest: string;
}

/** `undefined` if there is no such file. */
export function readSource(location: Location): Source | undefined {
	const file = readTextFile(location.path);
	if (!file) return undefined;
	if ("fault" in file) return { ...location, digest: "", values: {}, problems: [], fault: file.fault };
	return { ...location, digest: file.digest, ...readContent(file, location.format) };
}

export function readContent(file: Pick<TextFile, "text" | "lossy">, format: Location["format"]): Content {
	const { root, fault } = parseDocument(file);
	if (!root) return { values: {}, problems: [], fault };
	const newerVersion = format === "auto-mode" ? newerVersionOf(root) : undefined;
	const onlyForbidding = fault !== undefined || newerVersion !== undefined;
	const { problems, ...said } =
		format === "claude"
			? readClaudeValues(root, onlyForbidding)
			: readValues(root, configSchema, { sharedFile: onlyForbidding, onlyForbidding });
	if (patternCharsIn(said.values) > MAX_PATTERN_CHARS) {
		const why = `its "hardDenyPatterns" pass the limit of ${MAX_PATTERN_CHARS} characters in all`;
		const { deny, ask } = said.values.permissions ?? {};
		return { values: { permissions: { deny, ask } }, problems: [], fault: why };
	}
	if (fault) return { ...said, problems: [], fault };

	const describe = ({ offset, what }: Problem) => `at ${positionIn(file.text, offset)}, ${what}`;
	const hiding = problems.find((problem) => problem.hidesDenyRules);
	const others = problems.filter((problem) => problem !== hiding);
	const named = others.slice(0, MAX_PROBLEMS_NAMED).map(describe);
	if (others.length > named.length) named.push(`${others.length - named.length} more entries have faults`);
	if (newerVersion) named.unshift(`${describeNewer(newerVersion)}, so only its deny and ask rules are used`);
	return { ...said, problems: named, fault: hiding && describe(hiding) };
}

/** The file's version, if this guard is too old for it. */
export function newerVersionOf(root: Node): number | undefined {
	return propertiesOf(root)
		.map(({ key, value }) => (key === "version" ? Number(value.value) : 0))
		.find((version) => version > CONFIG_VERSION);
}

export function describeNewer(version: number): string {
	return `it is from a newer version of the guard (format ${version}; this one reads ${CONFIG_VERSION})`;
}

function patternCharsIn({ hardDenyPatterns = [] }: ConfigValues): number {
	return hardDenyPatterns.reduce((sum, entry) => sum + (typeof entry === "string" ? entry : entry.pattern).length, 0);
}

function readClaudeValues(root: Node, onlyForbidding: boolean) {
	const { values, problems } = readValues(root, claudeSchema, { sharedFile: true, onlyForbidding });
	const { permissions: listed = {}, autoMode, sandbox, allowManagedPermissionRulesOnly } = values;
	const joined = (...lists: (string[] | undefined)[]) => lists.flatMap((list) => list ?? []);
	const permissions = {
		allow: joined(listed.allow, listed.allowedTools, values.allow, values.allowedTools),
		ask: listed.ask,
		deny: listed.deny,
		additionalDirectories: joined(listed.additionalDirectories, values.additionalDirectories),
	};
	const shared = sandbox && { excludedCommands: sandbox.excludedCommands, filesystem: sandbox.filesystem };
	const claude = { autoMode, sandbox, allowManagedPermissionRulesOnly };
	return { values: { permissions, sandbox: shared }, claude, problems };
}
