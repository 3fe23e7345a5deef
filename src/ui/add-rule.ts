import { saveChange } from "../config/save.ts";
import type { ConfigScope } from "../config/types.ts";
import { examine } from "../guard/examine.ts";
import type { GuardedSession } from "../host/guarded-session.ts";
import { faultOfNewRule } from "../rules/new-rule.ts";
import { coversTool, parseRule, sameRule, toolKey } from "../rules/syntax.ts";
import type { RuleList } from "../rules/types.ts";
import { shortPath } from "../workspace/places.ts";

export const STRICTEST_FIRST: readonly RuleList[] = ["deny", "ask", "allow"];

/** Saves a rule, puts it in force, and says what became of it. */
export async function addRule(
	list: RuleList,
	rule: string,
	scope: ConfigScope,
	guarded: GuardedSession,
): Promise<string> {
	const fault = faultOfNewRule(rule, list);
	if (fault) throw new Error(`the rule was not saved: ${fault}`);
	const { session } = guarded;
	const { path, changed } = await saveChange(session.places, scope, { add: list, rule });
	guarded.reloadConfig();

	const done = `${changed ? "Saved" : "Already there:"} ${list} ${rule} in ${shortPath(path, session.places)}.`;
	const caveat = caveatOf(list, rule, guarded);
	return caveat ? `${done} ${caveat}` : done;
}

/** Why a saved rule won't do what it seems to, if it won't. */
function caveatOf(list: RuleList, rule: string, { session, pi }: GuardedSession): string | undefined {
	const same = session.config.policy.rules.filter(({ text }) => sameRule(text, rule));
	const winner = STRICTEST_FIRST.find((candidate) => same.some((entry) => entry.list === candidate));
	if (winner === undefined) return "It is not in force: /auto-mode status says why.";
	if (winner !== list) return `It is also in the ${winner} list, and that wins.`;

	const parsed = parseRule(rule);
	if (typeof parsed === "string") return undefined;
	const { tool, spec } = parsed;
	if (tool === "skill" && list !== "allow") return undefined;
	if (!pi.getAllTools().some(({ name }) => coversTool(tool, toolKey(name)))) {
		return "No tool of pi's has that name now, so it matches nothing yet.";
	}
	if (list !== "allow" || tool !== "bash" || spec === undefined) return undefined;
	const { ruling } = examine({ id: "", call: { tool, input: { command: spec.replace(/ \*$/, "") } } }, session);
	const isStopped = ruling.verdict === "ask" || ruling.verdict === "deny";
	return isStopped ? `The rule ${ruling.rule} wins over it.` : undefined;
}
