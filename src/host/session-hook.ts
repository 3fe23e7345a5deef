/**
 * The one file that leans on pi's insides. It wraps `AgentSession`, to stand around the `tool_call` handlers of a call,
 * and so to see the call as it will run. Whatever it expects and does not find, it leaves alone and reports.
 */
import type { ExtensionContext, ToolCallEvent, ToolCallEventResult } from "@mariozechner/pi-coding-agent";
import * as host from "@mariozechner/pi-coding-agent";

/** What becomes of a call. With `command`, the shell runs that in its place, and no extension sees it. */
export type Passage = (ToolCallEventResult & { command?: string }) | undefined;

/** The guard's side of the hook. `handlers` runs the session's `tool_call` handlers. */
export interface HookedGuard {
	aroundCall(event: ToolCallEvent, handlers: () => Promise<Passage>): Promise<Passage>;
}

type Method = (this: PiSession, ...args: unknown[]) => unknown;
type PiSession = host.AgentSession;
interface HookContext {
	toolCall: { id: string; name: string };
	args: Record<string, unknown>;
}

interface Hook {
	/** Puts pi's class back as it was. Absent while it is not wrapped. */
	unwrapClass?: () => void;
	/** By session manager, which is all that an extension's context tells of its session. */
	guards: Map<object, HookedGuard>;
	/** Likewise. Each puts its session back as it was. */
	fitted: WeakMap<object, { session: PiSession; unwrap(): void }>;
}

/** A session passes through one of these before it makes a call. The first is how pi builds and reloads one. */
const ENTRANCES = ["_buildRuntime", "bindExtensions", "prompt", "sendCustomMessage"];

/** pi loads a module anew for each session, reload and copy of the package. They must all find the same hook. */
const SHARED = Symbol.for("pi-auto-mode-guard.session-hook.1");
const processWide = globalThis as { [SHARED]?: Hook };
processWide[SHARED] ??= { guards: new Map(), fitted: new WeakMap() };
const hook = processWide[SHARED];

/** Call it while pi loads the extension, which is before it builds the session. */
export function installHook(): void {
	const prototype: object | undefined = host.AgentSession?.prototype;
	if (hook.unwrapClass || !prototype) return;
	const unwrappers = ENTRANCES.map((name) =>
		wrap(prototype, name, (session, original) => {
			fit(session);
			return original();
		}),
	);
	hook.unwrapClass = () => {
		for (const unwrap of unwrappers) unwrap?.();
	};
}

/** Sends the session's calls to `guard`. Gives the function that ends this; the last one takes the hook off. */
export function attachGuard({ sessionManager }: ExtensionContext, guard: HookedGuard): () => void {
	installHook();
	hook.guards.set(sessionManager, guard);
	return () => {
		hook.guards.delete(sessionManager);
		hook.fitted.get(sessionManager)?.unwrap();
		hook.fitted.delete(sessionManager);
		if (hook.guards.size > 0) return;
		hook.unwrapClass?.();
		hook.unwrapClass = undefined;
	};
}

/** What goes unguarded in this session for want of the hook, with the remedy. `undefined` when it is in place. */
export function hookFault({ sessionManager }: ExtensionContext): string | undefined {
	if (hook.fitted.has(sessionManager)) return undefined;
	return "This pi's sessions can't be hooked, so a call that a later extension rewrites is not judged again, a subagent inside pi's process is guarded only if it loads this package, and no command runs in the sandbox. Update this package, or use pi 0.73 or 1.10.";
}

/** Lets the session's `before_provider_headers` handlers change a request's headers. pi 0.73 has no such event. */
export async function withExtensionHeaders<Headers>(sessionManager: object, headers: Headers): Promise<Headers> {
	const runner: object | undefined = hook.fitted.get(sessionManager)?.session.extensionRunner;
	if (!runner || !hasMethod(runner, "emitBeforeProviderHeaders")) return headers;
	return Reflect.get(runner, "emitBeforeProviderHeaders").call(runner, headers);
}

function fit(session: PiSession): void {
	const { sessionManager, agent } = session;
	if (!sessionManager || !agent || hook.fitted.get(sessionManager)?.session === session) return;
	// On pi 1.x the calls of a codemode script pass through the session's own methods, and not through the agent's.
	const [owner, before, after] = hasMethod(session, "_beforeToolCall")
		? [session, "_beforeToolCall", "_afterToolCall"]
		: [agent, "beforeToolCall", "afterToolCall"];
	if (!hasMethod(owner, before) || !hasMethod(owner, after)) return;

	const ownCommands = new WeakMap<object, unknown>();
	const unwrapBefore = wrap(owner, before, async (_, handlers, context) => {
		const guard = hook.guards.get(sessionManager);
		if (!guard) return handlers();
		const { toolCall, args } = context as HookContext;
		const event = { type: "tool_call", toolName: toolCall.name, toolCallId: toolCall.id, input: args } as const;
		const passage = await guard.aroundCall(event, handlers as () => Promise<Passage>);
		if (passage?.block || passage?.command === undefined) return passage;
		ownCommands.set(args, args.command);
		args.command = passage.command;
		return undefined;
	});
	const unwrapAfter = wrap(owner, after, (_, handlers, context) => {
		const { args } = context as HookContext;
		if (ownCommands.has(args)) args.command = ownCommands.get(args);
		return handlers();
	});
	const unwrap = (): void => {
		unwrapBefore?.();
		unwrapAfter?.();
	};
	hook.fitted.set(sessionManager, { session, unwrap });
}

function hasMethod(owner: object, name: string): boolean {
	return typeof Reflect.get(owner, name) === "function";
}

/** Gives the function that takes the wrapper off. One that another extension has wrapped since stays, and does nothing. */
function wrap(
	owner: object,
	name: string,
	around: (self: PiSession, original: () => unknown, firstArgument: unknown) => unknown,
): (() => void) | undefined {
	if (!hasMethod(owner, name)) return undefined;
	const original: Method = Reflect.get(owner, name);
	let isOn = true;
	const wrapper: Method = function (...args) {
		const proceed = (): unknown => original.apply(this, args);
		return isOn ? around(this, proceed, args[0]) : proceed();
	};
	Reflect.set(owner, name, wrapper);
	return () => {
		isOn = false;
		if (Reflect.get(owner, name) === wrapper) Reflect.set(owner, name, original);
	};
}
