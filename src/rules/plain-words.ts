import { effectsOf } from "../effects/effects-of.ts";
import type { Places } from "../workspace/places.ts";
import { routinePatternOf } from "./suggesting/routine-commands.ts";
import { formatRule } from "./syntax.ts";
import type { RuleList } from "./types.ts";

const FILE_RULES = new Map([
	["read", "Read"],
	["edit", "Edit"],
	["write", "Edit"],
]);

/** Whether the text starts as `Tool(…` does, so that a fault in it is a fault of the rule's form. */
export function hasRuleForm(text: string): boolean {
	return /^[\w*.:-]+\s*\(/.test(text);
}

/** `bash git push` names the tool and its command, where `bash deploy.sh` is the command. */
export function withoutShellTool(words: string): string {
	return words.replace(/^bash\s+(?=\w[\w-]*(?:\s|$))/i, "");
}

/**
 * The rule for words such as `git push` or `read .env`. Denying or asking covers any further arguments. Allowing does so
 * only for a test, a build or the like, or where the words end in `*`.
 */
export function ruleForWords(words: string, list: RuleList, places: Places): string {
	const [, first = "", rest = ""] = /^(\S+)\s*(.*)$/s.exec(words) ?? [];
	const fileTool = FILE_RULES.get(first.toLowerCase());
	if (fileTool && rest) return formatRule(fileTool, rest);
	const command = withoutShellTool(/[\n"'\\]/.test(words) ? words : words.replace(/\s+/g, " "));
	if (command.includes("*")) return formatRule("Bash", command);
	if (list !== "allow") return formatRule("Bash", `${command}:*`);
	const runs = effectsOf({ tool: "bash", input: { command } }, places).filter((effect) => effect.kind === "run");
	const isRoutine = runs.some((run) => routinePatternOf(run) === `${command}:*`);
	return formatRule("Bash", isRoutine ? `${command}:*` : command);
}
