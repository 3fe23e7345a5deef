import { guidanceFromDenyRules } from "../files/guidance.ts";
import { DEFAULTS } from "../schema.ts";
import type { Guidance, Settings } from "../types.ts";
import type { Intake } from "./intake.ts";
import { CHOICE_KEYS, type Choices, loosens } from "./loosening.ts";

/** In a prose list, this entry keeps the built-in rules beside the user's. */
const KEEP_DEFAULTS = "$defaults";

const ONLY_TIGHTENS = "a project may only tighten the level";

/** Our name for each prose list, and Claude's. */
const CLAUDE_LISTS = {
	environment: "environment",
	allowRules: "allow",
	denyRules: "soft_deny",
	finalDenyRules: "hard_deny",
} as const;

type ProseKey = keyof typeof CLAUDE_LISTS;

interface ProseList {
	rules: string[];
	replacesDefaults: boolean;
}

export interface MergedSettings {
	settings: Settings;
	reviewEdits: boolean;
	/** The `denyRules` of files that are not trusted. */
	untrustedDenyRules: Guidance[];
}

export function mergeSettings(files: readonly Intake[]): MergedSettings {
	const { reviewEdits, replaceDefaultRules, ...choices } = mergeChoices(files);
	const environment = mergeProse(files, "environment", replaceDefaultRules);
	const allow = mergeProse(files, "allowRules", replaceDefaultRules);
	const deny = mergeProse(files, "denyRules", replaceDefaultRules);
	const finalDeny = mergeProse(files, "finalDenyRules", false);
	const untrustedDenyRules = files.flatMap(untrustedDenyRulesOf);
	return {
		settings: {
			...choices,
			environment: environment.rules,
			allowRules: allow.rules,
			denyRules: deny.rules,
			finalDenyRules: finalDeny.rules,
			replacesDefaults: {
				environment: environment.replacesDefaults,
				allow: allow.replacesDefaults,
				deny: deny.replacesDefaults,
			},
		},
		// Only the classifier can tell whether an edit breaks a rule in prose.
		reviewEdits: reviewEdits || deny.rules.length + finalDeny.rules.length + untrustedDenyRules.length > 0,
		untrustedDenyRules,
	};
}

function mergeChoices(files: readonly Intake[]): Choices {
	const { allowlistedTools: _mergedWithTheRules, ...defaults } = DEFAULTS;
	const choices: Choices = defaults;
	for (const file of files) {
		for (const key of CHOICE_KEYS) {
			const value = file.source.values[key];
			if (value === undefined || value === null || value === "") continue;
			const entry = `${key}: ${Array.isArray(value) ? value.join(", ") : value}`;
			const isLooser = loosens(key, value, choices);
			if (isLooser && key === "level" && file.source.scope === "project") file.setAside(entry, ONLY_TIGHTENS);
			else if (file.admit(entry, { loosens: isLooser })) Object.assign(choices, { [key]: value });
		}
	}
	return choices;
}

/** Our lists add to the built-in one unless `replaceDefaultRules` is set; Claude's replace it, short of `$defaults`. */
function mergeProse(files: readonly Intake[], key: ProseKey, replaceDefaultRules: boolean): ProseList {
	const ours = files.flatMap((file) => admitOurProse(file, key));
	const claudes = files.flatMap((file) => admitClaudeProse(file, CLAUDE_LISTS[key]));
	const entries = [...claudes, ...ours];
	const replaces = claudes.length > 0 || (replaceDefaultRules && ours.length > 0);
	return {
		rules: [...new Set(entries.filter((entry) => !isKeepDefaults(entry)))],
		replacesDefaults: replaces && !entries.some(isKeepDefaults),
	};
}

function admitOurProse(file: Intake, key: ProseKey): string[] {
	if (key === "finalDenyRules") return [];
	const forbids = key === "denyRules";
	const written = file.source.values[key] ?? [];
	const admitted = written.filter((rule) => file.admit(`${key}: ${rule}`, { loosens: !forbids }));
	return forbids && admitted.length > 0 && !file.trusted ? [] : admitted;
}

function admitClaudeProse(file: Intake, key: (typeof CLAUDE_LISTS)[ProseKey]): string[] {
	const written = file.source.claude?.autoMode?.[key] ?? [];
	const entryOf = (rule: string) => `autoMode.${key}: ${rule}`;
	if (file.source.scope !== "project") return written.filter((rule) => file.admit(entryOf(rule), { loosens: true }));
	for (const rule of written) file.setAside(entryOf(rule), "autoMode is read from user and managed settings only");
	return [];
}

/** Prose can say anything, "allow it all" included, so a stranger's goes where it can only forbid. */
function untrustedDenyRulesOf(file: Intake): Guidance[] {
	const rules = file.source.values.denyRules?.filter((rule) => !isKeepDefaults(rule)) ?? [];
	return rules.length > 0 && !file.trusted ? [guidanceFromDenyRules(file.source.path, rules)] : [];
}

function isKeepDefaults(entry: string): boolean {
	return entry.toLowerCase() === KEEP_DEFAULTS;
}
