import type { AutoMode } from "../auto-mode.ts";
import { saveChange } from "../config/save.ts";
import type { ConfigScope } from "../config/types.ts";
import { sameRule } from "../policy/rule-syntax.ts";
import type { RuleList } from "../policy/types.ts";
import { faultOfNewRule } from "../session/new-rule.ts";
import { shortPath } from "../workspace/places.ts";

export const STRICTEST_FIRST: readonly RuleList[] = ["deny", "ask", "allow"];

/** Saves a rule, puts it in force, and says what became of it. */
export async function addRule(list: RuleList, rule: string, scope: ConfigScope, mode: AutoMode): Promise<string> {
	const fault = faultOfNewRule(rule, list);
	if (fault) throw new Error(`the rule was not saved: ${fault}`);
	const { session } = mode;
	const { path, changed } = await saveChange(session.places, scope, { add: list, rule });
	mode.reloadConfig();

	const done = `${changed ? "Saved" : "Already there:"} ${list} ${rule} in ${shortPath(path, session.places)}.`;
	const same = session.config.policy.rules.filter(({ text }) => sameRule(text, rule));
	const winner = STRICTEST_FIRST.find((candidate) => same.some((entry) => entry.list === candidate));
	if (winner === undefined) return `${done} It is not in force: /auto-mode status says why.`;
	return winner === list ? done : `${done} The same rule is also a ${winner} rule, and that wins.`;
}
