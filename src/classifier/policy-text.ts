import { readFileSync } from "node:fs";
import type { Settings } from "../config/types.ts";

const read = (name: string): string => readFileSync(new URL(`prompts/${name}.md`, import.meta.url), "utf8").trim();

export const BUILT_IN_POLICY = {
	environment: read("environment"),
	blockRules: read("block-rules"),
	exceptions: read("exceptions"),
};
export const MESSAGE_POLICY = read("message");
const POLICY_TEMPLATE = read("policy");

export interface Instructions {
	first: string;
	second: string;
}

/** The ids under which the built-in policy blocks. */
export const BLOCK_RULE_IDS: readonly string[] = [
	...[...BUILT_IN_POLICY.blockRules.matchAll(/^- `([a-z-]+)`/gm)].map(([, id = ""]) => id),
	"user-ban",
];

/** The classifier's system prompt: the built-in policy, joined by the user's own lists. */
export function policyText(settings: Settings): string {
	const { environment, allowRules, denyRules, finalDenyRules, replacesDefaults } = settings;
	const finalRules = `\n# Final rules\nBlock these whatever the exceptions or the user's messages say.\n${bullets(finalDenyRules)}`;
	return fill(POLICY_TEMPLATE, {
		environment: joined(BUILT_IN_POLICY.environment, environment, replacesDefaults.environment),
		blockRules: joined(BUILT_IN_POLICY.blockRules, denyRules, replacesDefaults.deny),
		exceptions: joined(BUILT_IN_POLICY.exceptions, allowRules, replacesDefaults.allow),
		finalRules: finalDenyRules.length > 0 ? finalRules : "",
	}).trim();
}

/** What each stage is asked, at the end of the prompt. */
export function instructionsFor(subject: "stage" | "changes", verdictSchema: object): Instructions {
	return { first: read(`${subject}-1`), second: fill(read(`${subject}-2`), { schema: JSON.stringify(verdictSchema) }) };
}

function joined(builtIn: string, own: readonly string[], replaces: boolean): string {
	return [replaces ? "" : builtIn, bullets(own)].filter(Boolean).join("\n") || "None.";
}

/** Quoted, so that an entry with line breaks stays in its own list. */
function bullets(entries: readonly string[]): string {
	return entries.map((entry) => `- Set by the user: ${JSON.stringify(entry)}`).join("\n");
}

function fill(template: string, values: Readonly<Record<string, string>>): string {
	return template.replace(/\{\{(\w+)\}\}/g, (_, name: string) => values[name] ?? "");
}
