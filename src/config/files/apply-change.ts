import type { Node } from "jsonc-parser";
import { checkRule, sameRule } from "../../rules/syntax.ts";
import type { RuleList } from "../../rules/types.ts";
import { RULE_LISTS } from "../merging/merge-rules.ts";
import { CONFIG_VERSION } from "../schema.ts";
import type { Addition, ConfigChange } from "../types.ts";
import { parseDocument, positionIn, propertiesOf } from "./jsonc.ts";
import { appendMember, newlineOf, removeItem, replaceValue } from "./jsonc-edit.ts";
import { quote } from "./read-values.ts";
import { describeNewer, newerVersionOf } from "./source.ts";

/** A config file's text after a change; the same text if it changes nothing. Throws a clause that says why not. */
export function applyChange(text: string, change: ConfigChange): string {
	if ("forget" in change) return forgetRule(text, change.forget.trim());
	if ("remove" in change) return change.remove.reduce(removeKey, text);
	const started = parse(text) ? text : startConfig(text);
	if ("set" in change) return setValue(started, change.set, change.value);
	if ("addAll" in change) return addAll(started, change.addAll);
	const rule = change.rule.trim();
	const check = checkRule(rule, change.add);
	if (check) throw new Error(`${quote(rule)} is a ${check.fault} rule: ${check.why}`);
	return findRule(rootOf(started), [change.add], rule) ? started : addAll(started, [{ list: change.add, rule }]);
}

/** An empty file may still hold comments. */
function startConfig(comments: string): string {
	const newline = newlineOf(comments);
	const lines = [comments.trimEnd(), "{", `  "version": ${CONFIG_VERSION}`, "}"].filter(Boolean);
	return lines.join(newline) + newline;
}

/** `name` is a key, or a group and a key with a dot between them. */
function setValue(text: string, name: string, value: string | boolean | number): string {
	const root = rootOf(text);
	const [key = name, groupKey] = name.split(".").reverse();
	const group = groupKey === undefined ? root : valuesOf(root, groupKey).at(-1);
	if (!group) return setValue(appendMember(text, root, `"${groupKey}": {}`), name, value);
	if (group.type !== "object") throw wrongShape(text, group, `"${groupKey}" must be an object in { }`);
	const current = valuesOf(group, key).at(-1);
	if (!current) return appendMember(text, group, `"${key}": ${JSON.stringify(value)}`);
	return current.value === value ? text : replaceValue(text, current, JSON.stringify(value));
}

function addAll(text: string, additions: readonly Addition[]): string {
	return [...new Set(additions.map(({ list }) => list))].reduce((before, list) => {
		const items = additions.filter((addition) => addition.list === list).map(itemOf);
		return appendItems(before, list === "hardDenyPatterns" ? [list] : ["permissions", list], items);
	}, text);
}

function itemOf({ rule, reason }: Addition): string {
	return reason ? `{ "rule": ${JSON.stringify(rule)}, "reason": ${JSON.stringify(reason)} }` : JSON.stringify(rule);
}

/** Makes what is missing on the way to the list one level at a time, parsing again after each step. */
function appendItems(text: string, keys: readonly string[], items: readonly string[]): string {
	let node = rootOf(text);
	for (const [depth, key] of keys.entries()) {
		const isList = depth === keys.length - 1;
		const next = valuesOf(node, key).at(-1);
		if (!next) return appendItems(appendMember(text, node, `"${key}": ${isList ? "[]" : "{}"}`), keys, items);
		if (next.type !== (isList ? "array" : "object")) {
			const name = keys.slice(0, depth + 1).join(".");
			throw wrongShape(text, next, `"${name}" must be ${isList ? "a list in [ ]" : "an object in { }"}`);
		}
		node = next;
	}
	return appendMember(text, node, ...items);
}

function removeKey(text: string, key: string): string {
	const root = parse(text);
	const property = root && valuesOf(root, key)[0]?.parent;
	return property ? removeKey(removeItem(text, property), key) : text;
}

function forgetRule(text: string, rule: string): string {
	const root = parse(text);
	const item = root && findRule(root, RULE_LISTS, rule);
	return item ? forgetRule(removeItem(text, item), rule) : text;
}

function findRule(root: Node, lists: readonly RuleList[], rule: string): Node | undefined {
	return valuesOf(root, "permissions")
		.flatMap((permissions) => lists.flatMap((list) => valuesOf(permissions, list)))
		.flatMap((rules) => (rules.type === "array" ? (rules.children ?? []) : []))
		.find((item) => {
			const { type, value } = valuesOf(item, "rule").at(-1) ?? item;
			return type === "string" && (value.trim() === rule || sameRule(value, rule));
		});
}

function valuesOf(object: Node, key: string): Node[] {
	const properties = object.type === "object" ? propertiesOf(object) : [];
	return properties.filter((property) => property.key === key).map(({ value }) => value);
}

function parse(text: string): Node | undefined {
	const { root, fault } = parseDocument({ text, lossy: false });
	if (fault) throw new Error(fault);
	const newerVersion = root && newerVersionOf(root);
	if (newerVersion) throw new Error(describeNewer(newerVersion));
	return root;
}

function rootOf(text: string): Node {
	const root = parse(text);
	if (!root) throw new Error("it is empty");
	return root;
}

function wrongShape(text: string, node: Node, what: string): Error {
	return new Error(`at ${positionIn(text, node.offset)}, ${what}`);
}
