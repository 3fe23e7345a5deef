import { maskSecrets } from "../text/mask-secrets.ts";
import { checkRule } from "./syntax.ts";
import type { RuleList } from "./types.ts";

/** Why a rule that the user has written can't be saved, if it can't. */
export function faultOfNewRule(rule: string, list: RuleList): string | undefined {
	const fault = checkRule(rule, list)?.why;
	if (fault || list !== "allow") return fault;
	return maskSecrets(rule) === rule ? undefined : "it seems to hold a secret, which would be saved in plain text";
}
