import { BUILT_IN_POLICY } from "../../classifier/policy-text.ts";
import { saveChange } from "../../config/save.ts";
import type { ConfigScope } from "../../config/types.ts";
import { HARD_DENY_RULES } from "../../hardDeny/rules.ts";
import { hasRuleForm, ruleForWords } from "../../rules/plain-words.ts";
import { sameRule } from "../../rules/syntax.ts";
import type { RuleList } from "../../rules/types.ts";
import { WaysOut } from "../../sandbox/way-out.ts";
import type { Session } from "../../session/session.ts";
import { printableLine } from "../../text/printable.ts";
import { shortPath } from "../../workspace/places.ts";
import { addRule, STRICTEST_FIRST } from "../add-rule.ts";
import { ruleTyped } from "../typed-rule.ts";
import { requireRealUser, type Subcommand, takeFlag, unquoted } from "./subcommand.ts";

export const PROJECT_FLAG = "--project";
const RULE_CHARS = 500;

export const allow = addCommand("allow", "let matching calls run with no model");
export const ask = addCommand("ask", "always ask about matching calls");
export const deny = addCommand("deny", "block matching calls, with no prompt");

export const forget: Subcommand = {
	name: "forget",
	usage: "<rule>",
	summary: "remove a rule from your config files",
	details: ["It also takes a command that status lists as running outside the sandbox, and sends it back inside."],
	completions: ({ session }) => [
		...session.config.policy.rules.map(({ text }) => text),
		...new WaysOut(session.places).list(),
	],
	async run({ args, guarded }) {
		requireRealUser(guarded);
		const { isSet: isProjectOnly, rest } = takeFlag(args, PROJECT_FLAG);
		if (!unquoted(rest)) throw new Error("forget needs a rule. /auto-mode rules lists them.");
		const { session } = guarded;
		if (await new WaysOut(session.places).forget(unquoted(rest))) return `${unquoted(rest)} runs in the sandbox again.`;
		const rule = ruleToForget(unquoted(rest), session);
		const scopes: ConfigScope[] = isProjectOnly ? ["project"] : ["user", "project"];
		const lines: string[] = [];
		for (const scope of scopes) {
			const { path, changed } = await saveChange(session.places, scope, { forget: rule });
			if (changed) lines.push(`Removed ${rule} from ${shortPath(path, session.places)}.`);
			guarded.reloadConfig();
		}
		const left = session.config.policy.rules.filter(({ text }) => sameRule(text, rule));
		const stays = left.map(
			({ list, source }) => `${list} ${rule} stays in ${shortPath(source, session.places)}: edit that file.`,
		);
		if (lines.length === 0)
			throw new Error(stays.join("\n") || `no rule ${rule} is in force. /auto-mode rules lists those that are.`);
		return [...lines, ...stays].join("\n");
	},
};

export const rules: Subcommand = {
	name: "rules",
	summary: "list your rules that are in force",
	run({ guarded }) {
		const { places, config } = guarded.session;
		const { policy, settings } = config;
		const from = (source: string): string => ` (${shortPath(source, places)})`;
		const groups: [heading: string, entries: readonly string[]][] = [
			["Hard-deny patterns", policy.hardDenyPatterns.map(({ pattern, source }) => pattern + from(source))],
			["Hard-deny rules that go to the classifier, and need your consent", [...new Set(policy.reviewInstead)]],
			...STRICTEST_FIRST.map((list): [string, string[]] => [
				`Rules that ${list}`,
				policy.rules
					.filter((rule) => rule.list === list)
					.map(({ text, reason, source }) => text + (reason ? ` · ${reason}` : "") + from(source)),
			]),
			["Tools that skip the classifier", [policy.allowlistedTools.join(", ") || "none"]],
			["For the classifier: environment", settings.environment],
			["For the classifier: block", settings.denyRules],
			["For the classifier: block whatever is said", settings.finalDenyRules],
			["For the classifier: allow", settings.allowRules],
		];
		const lines = groups.flatMap(([heading, entries]) =>
			entries.length === 0 ? [] : [heading, ...entries.map((entry) => `  ${printableLine(entry, RULE_CHARS)}`)],
		);
		return [...lines, "/auto-mode defaults shows the built-in rules."].join("\n");
	},
};

export const defaults: Subcommand = {
	name: "defaults",
	summary: "show the built-in rules and policy",
	run: () =>
		[
			`Hard-deny rules\n${HARD_DENY_RULES.map(({ id, reason }) => `- ${id}: ${reason}`).join("\n")}`,
			`The classifier's environment\n${BUILT_IN_POLICY.environment}`,
			`The classifier blocks, unless you consent\n${BUILT_IN_POLICY.blockRules}`,
			`The classifier's exceptions\n${BUILT_IN_POLICY.exceptions}`,
		].join("\n\n"),
};

/** The words that made a rule also name it. */
function ruleToForget(text: string, { config, places }: Session): string {
	const { rules: inForce } = config.policy;
	if (hasRuleForm(text) || inForce.some((entry) => sameRule(entry.text, text))) return text;
	return inForce.find((entry) => sameRule(entry.text, ruleForWords(text, entry.list, places)))?.text ?? text;
}

function addCommand(list: RuleList, summary: string): Subcommand {
	return {
		name: list,
		usage: `<rule> [${PROJECT_FLAG}]`,
		summary,
		details: [
			`A command: ${list} ${list === "allow" ? "npm test" : "git push"} · a path: ${list} edit docs/** · a tool: ${list} mcp__server__tool`,
			"Or any rule in full, such as Bash(make * lint) or Read(~/notes/**).",
			`It is saved for all projects, or with ${PROJECT_FLAG} for this one.`,
		],
		async run({ args, guarded }) {
			requireRealUser(guarded);
			const { isSet: isProject, rest } = takeFlag(args, PROJECT_FLAG);
			const text = unquoted(rest).trim();
			if (!text)
				throw new Error(`${list} needs a command or a rule, such as npm test, Edit(docs/**) or mcp__server__tool.`);
			const { rule, note } = ruleTyped(text, list, guarded);
			const said = await addRule(list, rule, isProject ? "project" : "user", guarded);
			return note ? `${said} ${note}` : said;
		},
	};
}
