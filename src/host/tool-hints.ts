import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";

/** The tools whose effects the guard works out from pi's own behaviour. */
export const CORE_TOOLS = ["bash", "read", "write", "edit", "grep", "find", "ls"];
const HINTS = ["readOnlyHint", "destructiveHint", "idempotentHint", "openWorldHint"];

/** What a tool's server declares about it on pi 1.x. Only the known yes-or-no hints pass: free text could give orders. */
export function hintsOf(tool: string, pi: ExtensionAPI): object | undefined {
	if (CORE_TOOLS.includes(tool)) return undefined;
	const info = pi.getAllTools().find(({ name }) => name === tool) as { annotations?: object } | undefined;
	const hints = Object.entries(info?.annotations ?? {}).filter(
		([name, value]) => HINTS.includes(name) && typeof value === "boolean",
	);
	return hints.length > 0 ? Object.fromEntries(hints) : undefined;
}
