import type { ExtensionAPI, ExtensionContext } from "@mariozechner/pi-coding-agent";
import { AutoMode } from "../src/auto-mode.ts";
import type { Gate } from "../src/gate.ts";
import { addGuidance } from "../src/host/system-prompt.ts";
import { isFirstCopy } from "../src/host/twin-copies.ts";
import { greet } from "../src/ui/greeting.ts";
import { tell } from "../src/ui/tell.ts";

/** pi's events in, the guard out. The gate and the commands are imported on first use, to keep pi's start quick. */
export default function autoMode(pi: ExtensionAPI): void {
	if (!isFirstCopy(pi)) return;

	let mode: AutoMode | undefined;
	let gate: Promise<Gate> | undefined;

	// Made on demand, so that a start that failed fails each tool call too, which blocks it.
	const modeFor = (ctx: ExtensionContext): AutoMode => {
		mode ??= new AutoMode(pi, ctx);
		return mode;
	};
	const gateFor = (ctx: ExtensionContext): Promise<Gate> => {
		const current = modeFor(ctx);
		gate ??= import("../src/gate.ts").then(({ Gate }) => new Gate(current));
		return gate;
	};
	const close = (): void => {
		mode?.close();
		mode = undefined;
		gate = undefined;
	};

	pi.on("session_start", (_, ctx) => {
		// Over RPC, pi 0.73 starts a new session twice. A second greeting would leave the client with a dead dialog.
		if (mode?.session.id === ctx.sessionManager.getSessionId()) return mode.restore(ctx);
		close();
		greet(modeFor(ctx), ctx);
	});
	pi.on("session_tree", (_, ctx) => modeFor(ctx).restore(ctx));
	pi.on("session_shutdown", close);

	pi.on("input", (event, ctx) => {
		const { stoppedBecause, conversation } = modeFor(ctx);
		if (stoppedBecause) {
			tell(ctx, `auto-mode: a prompt was not sent, because the run was stopped: ${stoppedBecause}.`, "error");
			return { action: "handled" };
		}
		conversation.onInput(event, ctx.isIdle());
		return { action: "continue" };
	});
	pi.on("message_start", ({ message }, ctx) => {
		if (message.role === "user") modeFor(ctx).conversation.onUserMessage(message);
	});
	pi.on("message_end", ({ message }) => {
		if (message.role === "assistant") mode?.conversation.onAgentMessage(message);
	});

	pi.on("before_agent_start", (event, ctx) => {
		modeFor(ctx).refresh();
		return modeFor(ctx).session.enabled ? addGuidance(event) : undefined;
	});
	pi.on("tool_call", async (event, ctx) => (await gateFor(ctx)).onToolCall(event, ctx));
	pi.on("tool_result", async (event, ctx) => (await gateFor(ctx)).onToolResult(event));

	pi.registerCommand("auto-mode", {
		description: "Show, switch and teach the auto mode guard",
		getArgumentCompletions: async (prefix) => (await import("../src/ui/command.ts")).completeArguments(prefix, mode),
		handler: async (line, ctx) => (await import("../src/ui/command.ts")).runCommand(line, modeFor(ctx), ctx),
	});
}
