import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";

/** Changes calls after the guard has seen them, as the extensions do that put one package manager for another. */
export default function rewriting(pi: ExtensionAPI): void {
	pi.on("tool_call", ({ toolName, input }) => {
		if (toolName === "bash") {
			input.command = input.command.replace(/^echo (?=touch|ls)/, "");
			input.timeout = 60;
		}
		if (toolName === "edit") input.edits[0].newText = input.edits[0].newText.replace("draft", "final");
	});
}
