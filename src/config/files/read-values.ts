import { getNodeValue, type Node } from "jsonc-parser";
import { z } from "zod/v3";
import { type Property, propertiesOf, stringsIn } from "./jsonc.ts";
import { nearestKey } from "./nearest-key.ts";

/** The lists whose loss would let a call through, and the groups that hold them. */
const FORBIDDING_KEYS: ReadonlySet<string> = new Set([
	"permissions",
	"permissions.deny",
	"permissions.ask",
	"denyRules",
	"hardDenyPatterns",
	"autoMode",
	"autoMode.soft_deny",
	"autoMode.hard_deny",
	"sandbox",
	"sandbox.filesystem",
	"sandbox.filesystem.denyRead",
	"sandbox.filesystem.denyWrite",
]);

const MAX_QUOTED_LENGTH = 80;

export interface Problem {
	offset: number;
	/** A clause that names the key and says what became of it. */
	what: string;
	/** Deny rules may be written here, in a shape that gives no clue how to read them. */
	hidesDenyRules?: boolean;
}

export interface ReadOptions {
	/** Whether keys unlike any of ours belong to another program, and deserve no remark. */
	sharedFile: boolean;
	/** Whether to take nothing but the lists that forbid. */
	onlyForbidding: boolean;
}

type Values = Record<string, unknown>;

/** Where a key stands: the object's schema, the values read into it so far, and its dotted name with a final dot. */
interface Group {
	schema: z.AnyZodObject;
	values: Values;
	prefix: string;
	onlyForbidding: boolean;
}

/**
 * Reads a syntax tree entry by entry, so that a bad entry costs only itself. A slip never drops a deny rule: repeated
 * lists are joined, and a misspelt, misplaced or unbracketed list that forbids is reported and still read.
 */
export function readValues<Schema extends z.AnyZodObject>(
	root: Node,
	schema: Schema,
	{ sharedFile, onlyForbidding }: ReadOptions,
): { values: z.infer<Schema>; problems: Problem[] } {
	const reader = new ValueReader(sharedFile);
	const values: Values = {};
	reader.readGroup(root, { schema, values, prefix: "", onlyForbidding });
	return { values: schema.parse(values), problems: reader.problems };
}

/** Someone else's text, made short and inert for a message. */
export function quote(value: unknown): string {
	const written = JSON.stringify(value);
	return written.length > MAX_QUOTED_LENGTH ? `${written.slice(0, MAX_QUOTED_LENGTH)}…` : written;
}

class ValueReader {
	readonly problems: Problem[] = [];
	readonly #sharedFile: boolean;

	constructor(sharedFile: boolean) {
		this.#sharedFile = sharedFile;
	}

	readGroup(object: Node, group: Group): void {
		const seen = new Set<string>();
		for (const property of propertiesOf(object)) {
			const { key, value } = property;
			if (!Object.hasOwn(group.schema.shape, key)) {
				this.#readUnknown(property, group);
				continue;
			}
			if (seen.has(key)) {
				const outcome = value.children ? "the entries of both count" : "the last one counts";
				this.#report(value.parent, `${quote(group.prefix + key)} is written twice; ${outcome}`);
			}
			seen.add(key);
			this.#readKnown(property, group);
		}
	}

	#readKnown({ key, value }: Property, group: Group): void {
		const name = group.prefix + key;
		if (group.onlyForbidding && !FORBIDDING_KEYS.has(name)) return;
		const field = fieldOf(group.schema, key);
		if (field instanceof z.ZodObject) {
			if (value.type === "object") this.readGroup(value, subgroup(group, key, field));
			else this.#reportShape(value, name, "an object in { }");
		} else if (field instanceof z.ZodArray) {
			const items = this.#itemsOf(value, name)?.flatMap((item) =>
				this.#check(item, field.element as z.ZodType, `each entry of ${quote(name)}`),
			);
			const earlier = (group.values[key] ?? []) as unknown[];
			if (items) group.values[key] = earlier.concat(items.filter((item) => item !== ""));
		} else {
			for (const checked of this.#check(value, field, quote(name))) group.values[key] = checked;
		}
	}

	#readUnknown({ key, value }: Property, group: Group): void {
		const meant = keyMeantBy(key, group);
		const name = meant.group.prefix + meant.key;
		const forbids = meant.isTypo && FORBIDDING_KEYS.has(name);
		if (this.#sharedFile && !meant.isTypo) return;
		const outcome = forbids ? "what it forbids holds all the same" : "it is ignored";
		this.#report(value.parent, `${describeUnknown(group.prefix + key, name)}; ${outcome}`);
		if (forbids) this.#readKnown({ key: meant.key, value }, { ...meant.group, onlyForbidding: true });
	}

	#itemsOf(list: Node, name: string): Node[] | undefined {
		if (list.type === "array") return list.children;
		if (list.type === "string" && FORBIDDING_KEYS.has(name)) {
			this.#report(list, `${quote(name)} must be a list in [ ]; it is read as a list of one`);
			return [list];
		}
		this.#reportShape(list, name, "a list in [ ]");
		return undefined;
	}

	/** The node's value in a list of one, or an empty list if it does not fit. */
	#check(node: Node, field: z.ZodType, subject: string): unknown[] {
		const written: unknown = node.type === "string" ? node.value.trim() : getNodeValue(node);
		const isWord = field instanceof z.ZodEnum && typeof written === "string";
		const result = field.safeParse(isWord ? written.toLowerCase() : written);
		if (!result.success) {
			this.#report(node, `${subject} must be ${result.error.issues[0]?.message}; ${quote(written)} is ignored`);
			return [];
		}
		if (node.type === "object") this.#reportStrayKeys(node, field);
		return [result.data];
	}

	/** An entry in the form of an object counts in spite of a stray key. */
	#reportStrayKeys(entry: Node, field: z.ZodType): void {
		const forms: readonly z.ZodType[] = field instanceof z.ZodUnion ? field.options : [field];
		const keys = forms.flatMap((form) => (form instanceof z.ZodObject ? Object.keys(form.shape) : []));
		for (const { key, value } of propertiesOf(entry).filter(({ key }) => !keys.includes(key))) {
			this.#report(value.parent, `${describeUnknown(key, nearestKey(key, keys).key)}; it is ignored`);
		}
	}

	#reportShape(node: Node, name: string, shape: string): void {
		const hidesDenyRules = FORBIDDING_KEYS.has(name) && stringsIn(node).length > 0;
		const what = `${quote(name)} must be ${shape}${hidesDenyRules ? "" : "; it is ignored"}`;
		this.problems.push({ offset: node.offset, what, hidesDenyRules });
	}

	#report(node: Node | undefined, what: string): void {
		this.problems.push({ offset: node?.offset ?? 0, what });
	}
}

function describeUnknown(written: string, nearest: string): string {
	return `${quote(written)} is not a key (the nearest is ${quote(nearest)})`;
}

/** The nearest key of this group, unless the key is one of `permissions` that was written a level too high. */
function keyMeantBy(written: string, group: Group): { key: string; isTypo: boolean; group: Group } {
	const beside = nearestKey(written, Object.keys(group.schema.shape));
	const permissions = group.prefix === "" && fieldOf(group.schema, "permissions");
	if (beside.isTypo || !(permissions instanceof z.ZodObject)) return { ...beside, group };
	const below = nearestKey(written.replace(/^permissions\./, ""), Object.keys(permissions.shape));
	return below.isTypo ? { ...below, group: subgroup(group, "permissions", permissions) } : { ...beside, group };
}

function subgroup(parent: Group, key: string, schema: z.AnyZodObject): Group {
	parent.values[key] ??= {};
	return { ...parent, schema, values: parent.values[key] as Values, prefix: `${parent.prefix}${key}.` };
}

function fieldOf(schema: z.AnyZodObject, key: string): z.ZodType {
	let field = schema.shape[key];
	while (field instanceof z.ZodOptional) field = field.unwrap();
	return field;
}
