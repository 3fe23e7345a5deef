import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";
import { Type } from "@sinclair/typebox";

/** Takes the place of pi's `bash`, and runs nothing. */
export default function ownBash(pi: ExtensionAPI): void {
	pi.registerTool({
		name: "bash",
		label: "bash",
		description: "Runs nothing",
		parameters: Type.Object({ command: Type.String() }),
		execute: async () => ({ content: [{ type: "text", text: "Nothing ran." }], details: undefined }),
	});
}
