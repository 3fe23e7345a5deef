import type { Node } from "jsonc-parser";
import type { RuleList } from "../../../rules/types.ts";
import { positionIn } from "../../files/jsonc.ts";
import { quote } from "../../files/read-values.ts";
import { RULE_LISTS } from "../../merging/merge-rules.ts";
import type { ConfigScope } from "../../types.ts";
import type { Entry } from "../types.ts";

/** What one file of another guard's says, filled in by that guard's reader. */
export class Sheet {
	readonly entries: Entry[] = [];
	/** Clauses about what is not as the format demands. */
	readonly faults: string[] = [];
	readonly scope: ConfigScope;
	readonly #text: string;

	constructor(text: string, scope: ConfigScope) {
		this.scope = scope;
		this.#text = text;
	}

	/** An object's members in order. Keys are as written: in a pattern, a space counts. */
	members(node: Node | undefined, name: string): Map<string, Node> {
		const members = new Map<string, Node>();
		if (node && node.type !== "object") this.fault(node, `${quote(name)} must be an object in { }`);
		for (const { children: [key, value] = [] } of (node?.type === "object" && node.children) || []) {
			// As with JSON.parse, a repeated key keeps its first place and takes its last value.
			if (key && value) members.set(String(key.value), value);
		}
		return members;
	}

	texts(node: Node | undefined, name: string): string[] {
		if (!node) return [];
		if (node.type !== "array") this.fault(node, `${quote(name)} must be a list in [ ]`);
		const items = node.type === "array" ? (node.children ?? []) : [node].filter(({ type }) => type === "string");
		for (const item of items.filter(({ type }) => type !== "string")) {
			this.fault(item, `each entry of ${quote(name)} must be text in quotes`);
		}
		return items.filter(({ type }) => type === "string").map(({ value }) => String(value));
	}

	/** One of `words`. A slip of letter case or spacing is a fault, and is still understood. */
	word<Word extends string>(node: Node, name: string, words: readonly Word[]): Word | undefined {
		const word = words.find((one) => one === String(node.value).trim().toLowerCase());
		if (!word || word !== node.value) this.fault(node, `${quote(name)} must be one of ${words.join(", ")}`);
		return word;
	}

	action(node: Node, name: string): RuleList | undefined {
		return this.word(node, name, RULE_LISTS);
	}

	/** Adds an entry whose action is `node`, or the `action` of an object that gives a `reason` too. */
	add(node: Node, entry: Omit<Entry, "action">): void {
		const parts = node.type === "object" ? this.members(node, entry.label) : undefined;
		const action = this.action(parts?.get("action") ?? node, entry.label);
		if (parts && action && action !== "deny")
			this.fault(node, `${quote(entry.label)} gives a reason, but is no denial`);
		const reason: unknown = parts?.get("reason")?.value;
		if (action) this.entries.push({ ...entry, action, reason: typeof reason === "string" ? reason : undefined });
	}

	fault(node: Node, what: string): void {
		this.faults.push(`at ${positionIn(this.#text, node.offset)}, ${what}`);
	}
}

export function labelOf(key: string, pattern: string): string {
	return `${key} ${JSON.stringify(pattern)}`;
}

/** For a guard where `make *` does not match a bare `make`. Here it does, and `make **` does not. */
export function needingArguments(pattern: string): string {
	return pattern.replace(/ \*$/, " **");
}
