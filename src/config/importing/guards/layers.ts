import { join } from "node:path";
import type { Node } from "jsonc-parser";
import { ANYTHING, type OtherGuard } from "../types.ts";
import { labelOf, needingArguments, type Sheet } from "./sheet.ts";

const LEVELS = ["minimal", "low", "medium", "high", "bypassed"] as const;
/** From the mildest to the strictest, which wins. */
const LISTS = ["minimal", "low", "medium", "high", "dangerous"];

export const LAYERS: OtherGuard = {
	name: "pi-permission-layers",
	files: ({ agentDir }) => [{ scope: "user", path: join(agentDir, "settings.json") }],
	read(root, sheet) {
		const keys = sheet.members(root, "the file");
		const wordAt = <Word extends string>(key: string, words: readonly Word[]) => {
			const node = keys.get(key);
			return node && sheet.word(node, key, words);
		};
		const level = wordAt("permissionLevel", LEVELS);
		const refusal = wordAt("permissionMode", ["ask", "block"]) === "block" ? "deny" : "ask";
		if (level) {
			const label = `all above ${labelOf("permissionLevel", level)}`;
			sheet.entries.push({ action: refusal, surface: ANYTHING, pattern: ANYTHING, isFallback: true, label });
		}
		const config = sheet.members(keys.get("permissionConfig"), "permissionConfig");
		const overrides = sheet.members(config.get("overrides"), "overrides");
		for (const [name, list] of overrides) {
			if (!LISTS.includes(name)) sheet.fault(list, `"overrides" takes only ${LISTS.join(", ")}`);
		}
		for (const [rank, name] of LISTS.entries()) {
			// With a level that can't be read, nobody knows which lists it allowed.
			if (keys.has("permissionLevel") && !level && name !== "dangerous") continue;
			const isAllowed = name !== "dangerous" && rank <= LEVELS.indexOf(level ?? "minimal");
			for (const written of sheet.texts(overrides.get(name), `overrides.${name}`)) {
				const pattern = needingArguments(written);
				const label = labelOf(name, written);
				sheet.entries.push({
					action: isAllowed ? "allow" : refusal,
					surface: "bash",
					pattern,
					syntax: "any-case",
					label,
				});
			}
		}
		readMappings(config.get("prefixMappings"), sheet);
	},
};

/** A command that is rewritten first could meet any list, so nothing that starts so is allowed. */
function readMappings(mappings: Node | undefined, sheet: Sheet): void {
	if (mappings && mappings.type !== "array") sheet.fault(mappings, '"prefixMappings" must be a list in [ ]');
	for (const mapping of (mappings?.type === "array" && mappings.children) || []) {
		const from = String(sheet.members(mapping, "prefixMappings").get("from")?.value ?? "");
		sheet.entries.push({
			action: "ask",
			surface: "bash",
			pattern: `${from}*`,
			syntax: "any-case",
			unfit: "commands are not rewritten here",
			label: labelOf("prefixMappings", from),
		});
	}
}
