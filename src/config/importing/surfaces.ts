import type { Entry } from "./types.ts";

export type Kind = "command" | "file" | "any-path" | "outside" | "mcp" | "skill" | "tool";

/** The rule of ours that has a path for each of their file tools. */
const FILE_RULES = new Map([
	["read", "Read"],
	["write", "Edit"],
	["edit", "Edit"],
	["grep", "Grep"],
	["find", "Find"],
	["ls", "Ls"],
]);

export function kindOf({ surface }: Entry): Kind {
	if (surface === "bash") return "command";
	if (surface === "mcp" || surface === "skill") return surface;
	if (/^path(_read|_write)?$/.test(surface)) return "any-path";
	if (/^external_directory(_read|_write)?$/.test(surface)) return "outside";
	return FILE_RULES.has(surface) ? "file" : "tool";
}

/** A `Read` rule stops edits too, so it also stands for a check in both directions. */
export function pathRuleFor({ surface }: Entry): string {
	return FILE_RULES.get(surface) ?? (surface.endsWith("_write") ? "Edit" : "Read");
}

/** An MCP target as a server and a tool. A bare name is a server, or else `server_tool`. */
export function mcpTargetOf({ pattern }: Entry): { server: string; tool: string } | undefined {
	const isOperation = /^mcp_(call|status|list|search|describe|connect)$/.test(pattern);
	const [, server, tool = "*"] = /^([\w*.-]+)(?::([\w*.-]+))?$/.exec(pattern) ?? [];
	return server === undefined || isOperation ? undefined : { server, tool };
}
