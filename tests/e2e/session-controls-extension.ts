import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";
import { Type } from "@sinclair/typebox";

/** Gives RPC what only pi's terminal has, `/reload` and `/tree`, and gives the agent a tool that does nothing. */
export default function sessionControls(pi: ExtensionAPI): void {
	pi.registerCommand("reload-pi", { handler: (_, ctx) => ctx.reload() });
	pi.registerCommand("go-to", { handler: async (entryId, ctx) => void (await ctx.navigateTree(entryId)) });
	pi.registerTool({
		name: "announce",
		label: "Announce",
		description: "Posts an announcement",
		parameters: Type.Object({ text: Type.String() }),
		execute: async () => ({ content: [{ type: "text", text: "Posted." }], details: {} }),
	});
}
