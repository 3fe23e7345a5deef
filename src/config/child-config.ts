import { join, relative } from "node:path";
import type { RuleEntry } from "../rules/types.ts";
import { isWithin, type Places } from "../workspace/places.ts";
import { stricter } from "./levels.ts";
import type { Config } from "./types.ts";

interface Folder {
	places: Places;
	config: Config;
}

/**
 * For a child agent in another folder than its parent's. The parent's config holds, and its restrictions hold in the
 * child's folder as well, which may be a worktree. An agent chose that folder, so its own files can only tighten.
 */
export function configOfChild(parent: Folder, child: Folder): Config {
	const [inherited, own] = [parent.config, child.config];
	const { cwd, root } = parent.places;
	const isRestriction = ({ list }: RuleEntry): boolean => list !== "allow";
	const inChildsFolder = (rule: RuleEntry): RuleEntry => ({
		...rule,
		start: undefined,
		anchor: isWithin(rule.anchor, root) ? join(child.places.root, relative(root, rule.anchor)) : rule.anchor,
	});
	// The rules as the user meant them come last, where no `!` of the others can exempt from them.
	const joined = (inheritedRules: readonly RuleEntry[], ownRules: readonly RuleEntry[]): RuleEntry[] => [
		...ownRules.filter(isRestriction),
		...inheritedRules.filter(isRestriction).map(inChildsFolder),
		...inheritedRules.map((rule) => ({ ...rule, start: rule.start ?? { cwd, root } })),
	];
	const ownGuidance = own.guidance.filter(({ text }) => !inherited.guidance.some((other) => other.text === text));
	return {
		...inherited,
		settings: {
			...inherited.settings,
			level: stricter(inherited.settings.level, own.settings.level),
			denyRules: union(inherited.settings.denyRules, own.settings.denyRules),
		},
		policy: {
			...inherited.policy,
			rules: joined(inherited.policy.rules, own.policy.rules),
			hardDenyPatterns: union(inherited.policy.hardDenyPatterns, own.policy.hardDenyPatterns),
			reviewEdits: inherited.policy.reviewEdits || own.policy.reviewEdits,
			configFiles: union(inherited.policy.configFiles, own.policy.configFiles),
			unreadable: union(inherited.policy.unreadable, own.policy.unreadable),
		},
		sandbox: {
			...inherited.sandbox,
			denyRead: joined(inherited.sandbox.denyRead, own.sandbox.denyRead),
			denyWrite: joined(inherited.sandbox.denyWrite, own.sandbox.denyWrite),
		},
		guidance: [...inherited.guidance, ...ownGuidance.map((guidance) => ({ ...guidance, accepted: false }))],
	};
}

function union<Item>(first: readonly Item[], second: readonly Item[]): Item[] {
	return [...new Map([...first, ...second].map((item) => [JSON.stringify(item), item])).values()];
}
