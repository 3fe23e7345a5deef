import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Node } from "jsonc-parser";
import { nearestKey } from "../../files/nearest-key.ts";
import { quote } from "../../files/read-values.ts";
import { readTextFile } from "../../files/text-file.ts";
import { ANYTHING, type OtherGuard } from "../types.ts";
import { labelOf, needingArguments, type Sheet } from "./sheet.ts";

const OLD_NAME = "pi-permissions.jsonc";
const SECTIONS = ["tools", "special", "bash", "mcp", "skills"];
const FLAGS = ["yoloMode", "permissionReviewLog", "debugLog", "doublePressToConfirm"];
const KEYS = [
	...SECTIONS,
	...FLAGS,
	...["$schema", "permission", "defaultPolicy", "shellTools", "piInfrastructureReadPaths"],
	...["toolInputPreviewMaxLength", "toolTextSummaryMaxLength", "promptTimeoutMs", "promptNotifications"],
	...["permissionDialogKeys", "authorizerChain", "authorizerTrust"],
];
const configOf = (name: string): string => join("extensions", name, "config.json");

/** @gotgenes/pi-permission-system, its fork pi-quick-perms, and MasuRii's original, whose files the others load too. */
export const PERMISSION_SYSTEM: OtherGuard = {
	name: "pi-permission-system",
	files: ({ agentDir, cwd }) => [
		{ scope: "user", path: join(agentDir, OLD_NAME) },
		{ scope: "user", path: join(agentDir, configOf("pi-permission-system")) },
		{ scope: "user", path: join(agentDir, configOf("pi-quick-perms")) },
		{ scope: "project", path: join(cwd, ".pi", "agent", OLD_NAME) },
		{ scope: "project", path: join(cwd, ".pi", configOf("pi-permission-system")) },
	],
	agentFiles: ({ agentDir, cwd }) =>
		[agentDir, join(cwd, ".pi"), join(cwd, ".pi", "agent")]
			.flatMap((folder) => markdownIn(join(folder, "agents")))
			.filter(hasPermissions),
	read(root, sheet) {
		const keys = sheet.members(root, "the file");
		readSections(keys, sheet);
		readPermission(keys.get("permission"), sheet);
		readSettings(keys, sheet);
	},
	mergesByPattern: true,
	hasGates: true,
};

function readPermission(permission: Node | undefined, sheet: Sheet): void {
	for (const [surface, value] of sheet.members(permission, "permission")) {
		if (value.type !== "object") {
			sheet.add(value, { surface, pattern: ANYTHING, isFallback: surface === ANYTHING, label: surface });
			continue;
		}
		for (const [pattern, action] of sheet.members(value, surface)) {
			sheet.add(action, { surface, pattern, label: labelOf(surface, pattern) });
		}
	}
}

/** The original's shape. */
function readSections(keys: ReadonlyMap<string, Node>, sheet: Sheet): void {
	for (const [section, action] of sheet.members(keys.get("defaultPolicy"), "defaultPolicy")) {
		sheet.add(action, { surface: ANYTHING, pattern: ANYTHING, isFallback: true, label: `defaultPolicy.${section}` });
	}
	for (const section of SECTIONS) {
		for (const [key, action] of sheet.members(keys.get(section), section)) {
			const namesSurface = section === "tools" || section === "special";
			sheet.add(action, {
				surface: namesSurface ? key : section.replace("skills", "skill"),
				pattern: namesSurface ? ANYTHING : needingArguments(key),
				holds: action.value === "deny" ? "over-project" : undefined,
				unfit: section === "special" && key !== "external_directory" ? "there is no such check here" : undefined,
				label: labelOf(section, key),
			});
		}
	}
}

function readSettings(keys: ReadonlyMap<string, Node>, sheet: Sheet): void {
	for (const [key, value] of keys) {
		if (!KEYS.includes(key))
			sheet.fault(value, `${quote(key)} is not a key (the nearest is "${nearestKey(key, KEYS).key}")`);
		else if (FLAGS.includes(key) && value.type !== "boolean") sheet.fault(value, `"${key}" must be true or false`);
	}
	const catchAll = { action: "allow", surface: ANYTHING, pattern: ANYTHING, isFallback: true } as const;
	if (keys.get("yoloMode")?.value === true) sheet.entries.push({ ...catchAll, label: "yoloMode" });
	for (const tool of sheet.members(keys.get("shellTools"), "shellTools").keys()) {
		const unfit = "command rules here see only pi's own shell tools";
		const label = labelOf("shellTools", tool);
		sheet.entries.push({ action: "ask", surface: tool, pattern: ANYTHING, holds: "always", unfit, label });
	}
	for (const pattern of sheet.texts(keys.get("piInfrastructureReadPaths"), "piInfrastructureReadPaths")) {
		sheet.entries.push({
			action: "allow",
			surface: "read",
			pattern,
			label: labelOf("piInfrastructureReadPaths", pattern),
		});
	}
}

function markdownIn(folder: string): string[] {
	try {
		return readdirSync(folder)
			.filter((name) => name.endsWith(".md"))
			.map((name) => join(folder, name));
	} catch {
		return [];
	}
}

function hasPermissions(path: string): boolean {
	const file = readTextFile(path);
	const [before, frontmatter = ""] = file && "text" in file ? file.text.split(/^---[ \t]*$/m, 2) : [];
	return before?.trim() === "" && /^permission\s*:/m.test(frontmatter);
}
