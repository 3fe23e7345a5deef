import { checkHardDenyPattern, checkRule, toolKey } from "../../rules/syntax.ts";
import type { HardDenyPattern, PolicyConfig, RuleEntry, RuleList } from "../../rules/types.ts";
import { isWithin, type Places } from "../../workspace/places.ts";
import { realPathOf, resolveTyped } from "../files/paths.ts";
import { quote } from "../files/read-values.ts";
import { DEFAULTS } from "../schema.ts";
import type { Intake } from "./intake.ts";

export const RULE_LISTS: readonly RuleList[] = ["deny", "ask", "allow"];

const SHELL_RULE = /^(bash|powershell)\b/i;

type MergedRules = Omit<PolicyConfig, "reviewEdits" | "configFiles" | "unreadable">;

/** Settings of Claude's that suspend allow rules. */
interface Suspensions {
	allButManaged: boolean;
	shell: boolean;
}

export function mergeRules(files: readonly Intake[], places: Places): MergedRules {
	const suspensions = findSuspensions(files);
	return {
		rules: files.flatMap((file) => RULE_LISTS.flatMap((list) => admitRules(file, list, suspensions))),
		hardDenyPatterns: files.flatMap(admitPatterns),
		reviewInstead: files.flatMap(admitReviewInstead),
		allowlistedTools: files.reduce(admitTools, DEFAULTS.allowlistedTools),
		additionalDirectories: [...new Set(files.flatMap((file) => admitDirectories(file, places)))],
	};
}

function findSuspensions(files: readonly Intake[]): Suspensions {
	const suspensions = { allButManaged: false, shell: false };
	for (const file of files) {
		const { scope, claude } = file.source;
		if (scope === "managed" && claude?.allowManagedPermissionRulesOnly) {
			suspensions.allButManaged = file.admit("allowManagedPermissionRulesOnly: true", { loosens: false });
		}
		if (scope !== "project" && claude?.autoMode?.classifyAllShell) {
			suspensions.shell = file.admit("autoMode.classifyAllShell: true", { loosens: false });
		}
	}
	return suspensions;
}

/** Rules keep their order and their source, repeats included: a `!` exempts only from earlier rules of its own file. */
function admitRules(file: Intake, list: RuleList, suspensions: Suspensions): RuleEntry[] {
	const { path, anchor, values } = file.source;
	return (values.permissions?.[list] ?? []).flatMap((written) => {
		const { rule, reason } = typeof written === "string" ? { rule: written, reason: undefined } : written;
		const text = rule.trim();
		const entry = `${list} ${text}${reason ? ` · ${reason}` : ""}`;
		const check = checkRule(text, list);
		if (check?.fault === "malformed") file.warn(`the ${list} rule ${quote(text)} is ignored: ${asClause(check.why)}`);
		const why = check?.why ?? (list === "allow" ? whySuspended(file, text, suspensions) : undefined);
		if (why) file.setAside(entry, why);
		if (why || !file.admit(entry, { loosens: list === "allow" })) return [];
		return { list, text, source: path, anchor, reason };
	});
}

function whySuspended(file: Intake, rule: string, { allButManaged, shell }: Suspensions): string | undefined {
	if (allButManaged && file.source.scope !== "managed") return "managed settings set allowManagedPermissionRulesOnly";
	return shell && SHELL_RULE.test(rule) ? "Claude's settings set autoMode.classifyAllShell" : undefined;
}

function admitPatterns(file: Intake): HardDenyPattern[] {
	return (file.source.values.hardDenyPatterns ?? []).flatMap((written) => {
		const rule = typeof written === "string" ? { pattern: written } : { ...written, pattern: written.pattern.trim() };
		const entry = `hardDenyPatterns: ${rule.pattern}`;
		const why = checkHardDenyPattern(rule.pattern);
		if (why) {
			file.warn(`${quote(rule.pattern)} in "hardDenyPatterns" is ignored: ${asClause(why)}`);
			file.setAside(entry, why);
		}
		return !why && file.admit(entry, { loosens: false }) ? [{ ...rule, source: file.source.path }] : [];
	});
}

function admitReviewInstead(file: Intake): string[] {
	return (file.source.values.reviewInstead ?? []).filter((id) => file.admit(`reviewInstead: ${id}`, { loosens: true }));
}

/** A later list replaces the one before, so a file that is not trusted can shorten it but add nothing. */
function admitTools(current: string[], file: Intake): string[] {
	const written = file.source.values.allowlistedTools;
	if (!written) return current;
	if (written.length === 0) file.admit("allowlistedTools: none", { loosens: false });
	const isName = (entry: string) => !/[(),]/.test(entry);
	for (const entry of written.filter((one) => !isName(one))) {
		const why = 'that list takes tool names, such as "bash", and a rule belongs in "permissions.allow"';
		file.warn(`${quote(entry)} in "allowlistedTools" does nothing: ${why}`);
		file.setAside(`allowlistedTools: ${entry}`, why);
	}
	const tools = new Set(written.filter(isName).map(toolKey));
	return [...tools].filter((tool) => file.admit(`allowlistedTools: ${tool}`, { loosens: !current.includes(tool) }));
}

function admitDirectories(file: Intake, places: Places): string[] {
	const { scope, anchor, values } = file.source;
	return (values.permissions?.additionalDirectories ?? []).flatMap((written) => {
		const entry = `additionalDirectories: ${written}`;
		const folder = realPathOf(resolveTyped(written, scope === "project" ? anchor : places.cwd, places));
		if (isWithin(places.home, folder)) {
			file.setAside(entry, "home, and any folder that holds it, is never a workspace");
			return [];
		}
		return file.admit(entry, { loosens: true }) ? [folder] : [];
	});
}

function asClause(sentence: string): string {
	return sentence.replace(/\.$/, "");
}
