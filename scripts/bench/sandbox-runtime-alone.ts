import { SandboxManager } from "@anthropic-ai/sandbox-runtime";
import type { ExtensionAPI } from "@mariozechner/pi-coding-agent";

/** What the guard's sandbox is measured against: each command wrapped by the library as its README shows, and no more. */
export default function sandboxRuntimeAlone(pi: ExtensionAPI): void {
	pi.on("session_start", () =>
		SandboxManager.initialize({
			network: { allowedDomains: [], deniedDomains: [] },
			filesystem: { allowWrite: ["."], denyWrite: [], denyRead: ["~/.ssh"] },
		}),
	);
	pi.on("tool_call", async ({ input }) => {
		if ("command" in input) input.command = await SandboxManager.wrapWithSandbox(String(input.command));
	});
	pi.on("tool_result", () => SandboxManager.cleanupAfterCommand());
	pi.on("session_shutdown", () => SandboxManager.reset());
}
