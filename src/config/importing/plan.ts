import { parseRule } from "../../rules/syntax.ts";
import type { Places } from "../../workspace/places.ts";
import { parseDocument } from "../files/jsonc.ts";
import { projectConfigPaths, userConfigPath } from "../files/locations.ts";
import { realPathOf } from "../files/paths.ts";
import { readContent } from "../files/source.ts";
import { readTextFile } from "../files/text-file.ts";
import { ProjectTrust } from "../trust/project-trust.ts";
import type { Addition, ConfigScope } from "../types.ts";
import { LAYERS } from "./guards/layers.ts";
import { MINIMAL } from "./guards/minimal.ts";
import { PERMISSION_SYSTEM } from "./guards/permission-system.ts";
import { PERMISSIONS } from "./guards/permissions.ts";
import { Sheet } from "./guards/sheet.ts";
import { translate } from "./translate.ts";
import type { GuardFile, OtherGuard, Outcome, PlacedEntry } from "./types.ts";

export const OTHER_GUARDS: readonly OtherGuard[] = [PERMISSION_SYSTEM, PERMISSIONS, MINIMAL, LAYERS];
/** Each allow is held against each restriction. */
const MAX_ENTRIES = 1000;
const IN_DOUBT = "a file of that guard's has a fault, so what it allowed is not sure";

export interface ImportedFile extends GuardFile {
	guard: string;
	/** Clauses about what could not be read. */
	faults: readonly string[];
	/** Only what our config lacks is among the additions. */
	entries: readonly (Outcome & { entry: PlacedEntry; isInConfig: boolean; needsTrust: boolean })[];
}

export interface ImportPlan {
	files: readonly ImportedFile[];
	agentFiles: readonly string[];
	/** The config file that each scope's rules go to. */
	targets: Readonly<Record<ConfigScope, string>>;
}

interface ReadFile {
	file: GuardFile;
	digest: string;
	entries: PlacedEntry[];
	faults: string[];
}

/** What other guards' files say, and what would be saved for it. Writes nothing. */
export function planImport(places: Places): ImportPlan {
	// Their project files hold for the start folder, not for the whole repository.
	const [preferred, plain] = projectConfigPaths(places.cwd);
	const project = !readTextFile(preferred) && readTextFile(plain) ? plain : preferred;
	const targets = { user: userConfigPath(places), project };
	const saved = { user: keysSavedIn(targets.user), project: keysSavedIn(targets.project) };

	const files = OTHER_GUARDS.flatMap((guard) => {
		const read = distinct(guard.files(places)).flatMap((file) => readFile(file, guard) ?? []);
		const entries = read.flatMap((one) => one.entries);
		const outcomes = translate(entries, guard, places);
		const isInDoubt = read.some(({ faults }) => faults.length > 0);
		return read.map(({ file, digest, faults, entries: own }): ImportedFile => {
			const isTrusted = file.scope === "user" || new ProjectTrust(places, [file.path]).trusts({ ...file, digest });
			const planned = own.map((entry) => {
				const outcome = outcomes[entries.indexOf(entry)] ?? { additions: [] };
				const loosens = outcome.additions.some(({ list }) => list === "allow");
				if (loosens && isInDoubt)
					return { entry, additions: [], remark: IN_DOUBT, isInConfig: false, needsTrust: false };
				const additions = outcome.additions.filter((addition) => !saved[file.scope].has(keyOf(addition)));
				const isInConfig = additions.length === 0 && outcome.additions.length > 0;
				return { ...outcome, entry, additions, isInConfig, needsTrust: loosens && !isTrusted && !isInConfig };
			});
			return { ...file, guard: guard.name, faults, entries: planned };
		});
	});
	const agentFiles = new Set(OTHER_GUARDS.flatMap((guard) => guard.agentFiles?.(places) ?? []));
	return { files, agentFiles: [...agentFiles], targets };
}

/** What a scope's config would get, each rule once. */
export function additionsTo(scope: ConfigScope, { files }: ImportPlan, { withUntrusted = false } = {}): Addition[] {
	const entries = files.filter((file) => file.scope === scope).flatMap((file) => file.entries);
	const additions = entries.filter(({ needsTrust }) => withUntrusted || !needsTrust).flatMap((one) => one.additions);
	return [...new Map(additions.map((addition) => [keyOf(addition), addition])).values()];
}

/** Started in home, a project's file can be the user's. */
function distinct(files: readonly GuardFile[]): GuardFile[] {
	const paths = files.map(({ path }) => realPathOf(path));
	return files.filter((_, index) => paths.indexOf(paths[index] ?? "") === index);
}

/** `undefined` if there is no such file, or it says nothing to this guard. */
function readFile(file: GuardFile, guard: OtherGuard): ReadFile | undefined {
	const content = readTextFile(file.path);
	if (!content) return undefined;
	if ("fault" in content) return { file, digest: "", entries: [], faults: [content.fault] };
	const { digest, text } = content;
	const { root, fault } = parseDocument(content);
	if (fault) return { file, digest, entries: [], faults: [fault] };
	const sheet = new Sheet(text, file.scope);
	if (root) guard.read(root, sheet);
	const { entries, faults } = sheet;
	if (entries.length > MAX_ENTRIES) {
		return { file, digest, entries: [], faults: [`it passes the limit of ${MAX_ENTRIES} rules`] };
	}
	const placed = entries.map((entry) => ({ ...entry, file }));
	return entries.length + faults.length > 0 ? { file, digest, entries: placed, faults } : undefined;
}

function keysSavedIn(path: string): Set<string> {
	const file = readTextFile(path);
	const { permissions = {}, hardDenyPatterns = [] } =
		file && "text" in file ? readContent(file, "auto-mode").values : {};
	const rules = (["deny", "ask", "allow"] as const).flatMap((list) =>
		(permissions[list] ?? []).map((one) => keyOf({ list, rule: typeof one === "string" ? one : one.rule })),
	);
	const patterns = hardDenyPatterns.map((one) =>
		keyOf({ list: "hardDenyPatterns", rule: typeof one === "string" ? one : one.pattern }),
	);
	return new Set([...rules, ...patterns]);
}

function keyOf({ list, rule }: Addition): string {
	const parsed = list === "hardDenyPatterns" ? rule : parseRule(rule);
	return JSON.stringify([list, parsed]);
}
