import { join } from "node:path";
import { ANYTHING, type OtherGuard } from "../types.ts";
import { labelOf } from "./sheet.ts";

const NAME = "permissions.jsonc";
const TOOLS = ["read", "edit", "write", "bash"];
const MATCHES_ALL = { regex: /^\^?(\.[*+]\$?|\.)?$/, glob: /^(\*\*\/)?\*\*?$/ };

export const MINIMAL: OtherGuard = {
	name: "pi-minimal-permission-system",
	files: ({ agentDir, cwd }) => [
		{ scope: "user", path: join(agentDir, NAME) },
		{ scope: "project", path: join(cwd, ".pi", "agent", NAME) },
	],
	read(root, sheet) {
		for (const [surface, rules] of sheet.members(root, "the file")) {
			if (surface === "$schema") continue;
			const syntax = surface === "bash" ? "regex" : "glob";
			const unfit = TOOLS.includes(surface) ? undefined : `that guard checks only ${TOOLS.join(", ")}`;
			for (const [written, action] of sheet.members(rules, surface)) {
				const form = MATCHES_ALL[syntax].test(written)
					? { pattern: ANYTHING }
					: ({ pattern: written, syntax } as const);
				const holds = action.value === "deny" && sheet.scope === "user" ? "always" : undefined;
				sheet.add(action, { surface, ...form, holds, unfit, label: labelOf(surface, written) });
			}
		}
	},
};
