import type { ExtensionAPI, ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { Children } from "../src/host/children/children.ts";
import { topLevelOnly } from "../src/host/children/top-level-only.ts";
import { registerFlags } from "../src/host/flags.ts";
import { GuardedSession } from "../src/host/guarded-session.ts";
import type { HookedGuard } from "../src/host/hooked-guard.ts";
import { whenRequestIsSent } from "../src/host/request-in-flight.ts";
import { attachGuard, detachGuard, hookFault, installHook, topAbove } from "../src/host/session-hook.ts";
import { addGuidance } from "../src/host/system-prompt.ts";
import { tell } from "../src/host/tell.ts";
import type { ToolEvents } from "../src/host/tool-events.ts";
import { isFirstCopy } from "../src/host/twin-copies.ts";
import { greet } from "../src/ui/greeting.ts";
import { displayFor } from "../src/ui/indicators.ts";
import { registerShortcut } from "../src/ui/shortcut.ts";

/** pi's events in, the guard out. The pipeline and the commands are imported late, to keep pi's start quick. */
export default function autoMode(api: ExtensionAPI): void {
	if (!isFirstCopy(api)) return;
	installHook();
	const pi = topLevelOnly(api);

	let guarded: GuardedSession | undefined;
	let toolEvents: Promise<ToolEvents> | undefined;
	let hooked: HookedGuard | undefined;
	let children: Promise<Children> | undefined;

	// Made on demand, so that a start that failed fails each tool call too, which blocks it.
	const guardedFor = (ctx: ExtensionContext): GuardedSession => {
		if (topAbove(ctx)) throw new Error("auto-mode: a subagent can't see or change its parent's guard.");
		guarded ??= new GuardedSession(pi, ctx, displayFor(ctx));
		// With the first context, which is an event's and stays current. That of a shortcut does not.
		hooked ??= forHook(guarded, ctx);
		attachGuard(ctx, hooked);
		return guarded;
	};
	const forHook = (current: GuardedSession, ctx: ExtensionContext): HookedGuard => ({
		level: () => (current.session.enabled ? current.session.level : undefined),
		aroundCall: async (event, handlers) => (await toolEventsFor(ctx)).aroundCall(event, ctx, handlers),
		async guardChild(child) {
			children ??= loadChildren(current, ctx, () => readChanges(ctx));
			return (await children).guardOf(child);
		},
	});
	const toolEventsFor = (ctx: ExtensionContext): Promise<ToolEvents> => {
		const current = guardedFor(ctx);
		toolEvents ??= loadToolEvents(current);
		return toolEvents;
	};
	/** Before the pipeline is loaded, the reading waits for that. */
	const readWords = (ctx: ExtensionContext): void => {
		toolEvents?.then((events) => events.readWords(ctx)).catch(() => undefined);
	};
	const readChanges = async (ctx: ExtensionContext): Promise<void> => {
		if (guarded?.session.journal.unseenEdits.isPending) await (await toolEventsFor(ctx)).onStop(ctx, "stopped");
	};
	const close = (): void => {
		guarded?.close();
		guarded = undefined;
		toolEvents = undefined;
		hooked = undefined;
		children = undefined;
	};

	pi.on("session_start", (_, ctx) => {
		// Over RPC, pi 0.73 starts a new session twice. A second greeting would leave the client with a dead dialog.
		if (guarded?.session.id === ctx.sessionManager.getSessionId()) return guarded.restore(ctx);
		close();
		greet(guardedFor(ctx), ctx);
		const fault = guarded?.session.enabled && hookFault(ctx);
		if (fault) tell(ctx, `auto-mode: ${fault}`, "warning");
	});
	pi.on("session_tree", (_, ctx) => guardedFor(ctx).restore(ctx));
	pi.on("agent_end", (_, ctx) => readChanges(ctx));
	pi.on("session_shutdown", async ({ reason }, ctx) => {
		await toolEvents?.then((events) => events.onShutdown(ctx)).catch(() => undefined);
		await children?.then((all) => all.onShutdown()).catch(() => undefined);
		// pi 0.73 exits without waiting for `agent_end`. A run that is cut short leaves its changes to the next resume.
		if (toolEvents && ctx.isIdle())
			await toolEvents.then((events) => events.onStop(ctx, "closing")).catch(() => undefined);
		detachGuard(ctx, reason === "reload");
		close();
	});

	pi.on("input", (event, ctx) => {
		const { stoppedBecause, conversation } = guardedFor(ctx);
		if (stoppedBecause) {
			tell(ctx, `auto-mode: a prompt was not sent, because the run was stopped: ${stoppedBecause}.`, "error");
			return { action: "handled" };
		}
		conversation.onInput(event, ctx.isIdle());
		readWords(ctx);
		return { action: "continue" };
	});
	pi.on("message_start", ({ message }, ctx) => {
		if (message.role !== "user") return;
		guardedFor(ctx).conversation.onUserMessage(message);
		readWords(ctx);
	});
	pi.on("message_end", ({ message }) => {
		if (message.role === "assistant") guarded?.conversation.onAgentMessage(message);
	});

	pi.on("before_agent_start", (event, ctx) => {
		guardedFor(ctx).refresh();
		return guardedFor(ctx).session.enabled ? addGuidance(event, guardedFor(ctx).session.level) : undefined;
	});
	// All that a copy does in a child, whose calls its parent's guard checks.
	api.on("before_agent_start", (event, ctx) => {
		const level = topAbove(ctx)?.guard?.level();
		return level && addGuidance(event, level);
	});
	pi.on("before_provider_request", (_, ctx) => {
		const current = guarded;
		if (toolEvents || !current?.session.enabled) return;
		whenRequestIsSent(() => {
			if (toolEvents || guarded !== current) return;
			// A load that failed is reported by the first tool call, which it blocks.
			toolEventsFor(ctx)
				.then((events) => events.warmUp())
				.catch(() => undefined);
			readWords(ctx);
		});
	});
	pi.on("tool_call", async (event, ctx) => (await toolEventsFor(ctx)).onToolCall(event, ctx));
	pi.on("tool_result", async (event, ctx) => (await toolEventsFor(ctx)).onToolResult(event, ctx));
	pi.on("turn_end", async ({ toolResults }) => {
		if (toolResults.length > 0) await (await toolEvents)?.onTurnEnd();
	});

	registerFlags(pi);
	registerShortcut(pi, guardedFor);
	pi.registerCommand("auto-mode", {
		description: "Show, switch and teach the auto mode guard",
		getArgumentCompletions: async (prefix) => (await import("../src/ui/command.ts")).completeArguments(prefix, guarded),
		handler: async (line, ctx) => (await import("../src/ui/command.ts")).runCommand(line, guardedFor(ctx), ctx),
	});
}

async function loadToolEvents(guarded: GuardedSession): Promise<ToolEvents> {
	const { ToolEvents } = await import("../src/host/tool-events.ts");
	const { humanAt } = await import("../src/ui/human.ts");
	return new ToolEvents(guarded, humanAt);
}

async function loadChildren(
	guarded: GuardedSession,
	ctx: ExtensionContext,
	onStop: () => Promise<void>,
): Promise<Children> {
	const { Children } = await import("../src/host/children/children.ts");
	const { humanAt } = await import("../src/ui/human.ts");
	return new Children({ guarded, ctx }, humanAt, onStop);
}
