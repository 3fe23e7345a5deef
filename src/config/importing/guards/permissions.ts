import { join } from "node:path";
import { ANYTHING, type Entry, type OtherGuard } from "../types.ts";
import { needingArguments } from "./sheet.ts";

const RULE = /^(Bash|Read|Write|Edit)(?:\((.+)\))?$/is;

export const PERMISSIONS: OtherGuard = {
	name: "pi-permissions",
	files: ({ agentDir, cwd }) => [
		{ scope: "user", path: join(agentDir, "permissions.json") },
		{ scope: "project", path: join(cwd, ".pi", "permissions.json") },
	],
	read(root, sheet) {
		const lists = sheet.members(sheet.members(root, "the file").get("permissions"), "permissions");
		for (const [name, list] of lists) {
			if (name !== "allow" && name !== "deny") sheet.fault(list, '"permissions" takes only "allow" and "deny"');
		}
		const entriesOf = (action: "allow" | "deny") =>
			sheet.texts(lists.get(action), `permissions.${action}`).map((text) => entryOf(action, text));
		const allowed = entriesOf("allow");
		// Once a tool has an allow rule, its other calls are blocked.
		for (const surface of new Set(allowed.filter(({ unfit }) => !unfit).map((entry) => entry.surface))) {
			sheet.entries.push({ action: "deny", surface, pattern: ANYTHING, label: `every other ${surface} call` });
		}
		sheet.entries.push(...allowed, ...entriesOf("deny"));
	},
};

function entryOf(action: "allow" | "deny", label: string): Entry {
	const [, tool, pattern = ANYTHING] = RULE.exec(label.trim()) ?? [];
	const unfit = tool ? undefined : "it is not a Bash, Read, Write or Edit rule";
	return { action, surface: tool?.toLowerCase() ?? "", pattern: needingArguments(pattern), unfit, label };
}
