/**
 * The one file that leans on pi's insides. It wraps `AgentSession` for two things that no event gives: the call as it
 * will run, after all `tool_call` handlers, and the sessions that other extensions open. What it expects and does not
 * find, it leaves alone and reports.
 */
import { AsyncLocalStorage } from "node:async_hooks";
import type { AssistantMessage } from "@mariozechner/pi-ai";
import type { AgentSession, ExtensionContext, ToolResultEvent } from "@mariozechner/pi-coding-agent";
import * as host from "@mariozechner/pi-coding-agent";
import { guardOfChild } from "./children/orphans.ts";
import type { ChildAgent, HookedGuard, Passage, Top } from "./hooked-guard.ts";

type Unwrap = () => void;
type Method = (this: AgentSession, ...args: unknown[]) => unknown;
type Result = Pick<ToolResultEvent, "content" | "details">;

/** What pi passes to its hooks. The last two come only after the call. */
interface CallContext {
	toolCall: { id: string; name: string };
	args: Record<string, unknown>;
	assistantMessage: AssistantMessage;
	result: Result;
	isError: boolean;
}

interface Known {
	/** The top-level session that it is, or lies below. */
	top: Top;
	session: AgentSession;
	/** On whose behalf it was built. */
	opener?: Known;
	child?: ChildAgent;
	/** Present while its calls pass through the hook. */
	unwrap?: Unwrap;
}

interface Hook {
	unwrapClass?: Unwrap;
	known: WeakMap<AgentSession, Known>;
	/** An extension's context tells no more of its session than the session manager. */
	byManager: WeakMap<object, Known>;
	/** The top-level sessions that have a guard. */
	guarded: Set<Known>;
	/** The session on whose behalf code runs: its tools, commands and handlers, and all that they set going. */
	atWork: AsyncLocalStorage<Known | undefined>;
}

/** A session passes through one of these before it makes a call. The first is how pi builds and reloads one. */
const ENTRANCES = ["_buildRuntime", "bindExtensions", "prompt", "sendCustomMessage"];
/** As pi's command names its process. It has one top-level session at a time, where an SDK program may have many. */
const PI_TITLE = /^pi(?:-rpc)?$/;

/** pi loads a module anew for each session, reload and copy of the package. They must all find the same hook. */
const SHARED = Symbol.for("pi-auto-mode-guard.session-hook.1");
const processWide = globalThis as { [SHARED]?: Hook };
processWide[SHARED] ??= {
	known: new WeakMap(),
	byManager: new WeakMap(),
	guarded: new Set(),
	atWork: new AsyncLocalStorage(),
};
const hook = processWide[SHARED];

/** Call it while pi loads the extension, which is before it builds the session. */
export function installHook(): void {
	const prototype: object | undefined = host.AgentSession?.prototype;
	if (hook.unwrapClass || !prototype) return;
	hook.unwrapClass = together(
		...ENTRANCES.map((name) => wrap(prototype, name, (session, proceed) => hook.atWork.run(meet(session), proceed))),
		// A listener works for whoever added it, so what an SDK program opens from one is no child.
		wrap(prototype, "subscribe", (_, proceed, listener) => {
			const owner = hook.atWork.getStore();
			return proceed((event: unknown) => hook.atWork.run(owner, listener as (event: unknown) => unknown, event));
		}),
		// An SDK program may end a session with no `session_shutdown`.
		wrap(prototype, "dispose", (session, proceed) => {
			const known = hook.known.get(session);
			if (known) detach(known, false);
			return proceed();
		}),
	);
}

/** Sends to `guard` the calls of this session, and of those that are opened from it. */
export function attachGuard({ sessionManager }: ExtensionContext, guard: HookedGuard): void {
	installHook();
	const known = hook.byManager.get(sessionManager);
	if (!known || known.child) return;
	known.top.guard = guard;
	hook.guarded.add(known);
}

/** The last guard to go takes the hook off. */
export function detachGuard({ sessionManager }: ExtensionContext, forReload: boolean): void {
	const known = hook.byManager.get(sessionManager);
	if (known) detach(known, forReload);
}

/** Whether the guard of another session answers for this one. */
export function isChildSession({ sessionManager }: ExtensionContext): boolean {
	return hook.byManager.get(sessionManager)?.child !== undefined;
}

/** What goes unguarded in this session for want of the hook, with the remedy. `undefined` when it is in place. */
export function hookFault({ sessionManager }: ExtensionContext): string | undefined {
	if (hook.byManager.get(sessionManager)?.unwrap) return undefined;
	return "This pi's sessions can't be hooked, so a call that a later extension rewrites is not judged again, a subagent inside pi's process is guarded only if it loads this package, and no command runs in the sandbox. Update this package, or use pi 0.73 or 1.10.";
}

/** Lets the session's `before_provider_headers` handlers change a request's headers. pi 0.73 has no such event. */
export async function withExtensionHeaders<Headers>(sessionManager: object, headers: Headers): Promise<Headers> {
	const runner: object | undefined = hook.byManager.get(sessionManager)?.session.extensionRunner;
	if (!runner || !hasMethod(runner, "emitBeforeProviderHeaders")) return headers;
	return Reflect.get(runner, "emitBeforeProviderHeaders").call(runner, headers);
}

function detach(known: Known, forReload: boolean): void {
	if (!hook.guarded.delete(known)) return;
	known.top.left = { forReload, wasOn: known.top.guard?.isOn() ?? false };
	known.top.guard = undefined;
	known.unwrap?.();
	known.unwrap = undefined;
	if (hook.guarded.size > 0) return;
	hook.unwrapClass?.();
	hook.unwrapClass = undefined;
}

function meet(session: AgentSession): Known | undefined {
	if (!session.sessionManager || !session.agent) return undefined;
	const known = hook.known.get(session) ?? { session, top: {}, opener: hook.atWork.getStore() };
	hook.known.set(session, known);
	if (!hook.byManager.get(session.sessionManager)?.top.guard) hook.byManager.set(session.sessionManager, known);
	known.unwrap ??= wrapCalls(session, known);

	const parent = known.unwrap && !known.child ? parentOf(known) : undefined;
	if (parent) {
		hook.guarded.delete(known);
		known.top = parent.top;
		known.child = { session, parent: parent.child };
	}
	// Else each session of a long run would keep the one before it in memory.
	if (known.opener?.top.left?.forReload === false) known.opener = undefined;
	return known;
}

/** pi shuts a session down before it builds the one that takes its place, so that one finds no guard above it. */
function parentOf({ opener, top }: Known): Known | undefined {
	// The opener's guard may have started only since.
	if (opener?.top.guard) return opener;
	if (top.guard || top.left) return undefined;
	const [only] = PI_TITLE.test(process.title) ? hook.guarded : [];
	const user = hook.atWork.getStore();
	return user?.top.guard ? user : only;
}

function wrapCalls(session: AgentSession, known: Known): Unwrap | undefined {
	// On pi 1.x the calls of a codemode script pass through the session's own methods, and not through the agent's.
	const [owner, before, after] = hasMethod(session, "_beforeToolCall")
		? [session, "_beforeToolCall", "_afterToolCall"]
		: [session.agent, "beforeToolCall", "afterToolCall"];
	if (!hasMethod(owner, before) || !hasMethod(owner, after)) return undefined;

	const ownCommands = new WeakMap<object, unknown>();
	return together(
		wrap(owner, before, async (_, handlers, context) => {
			const { args } = context as CallContext;
			const passage = await aroundCall(known, context as CallContext, () => handlers() as Promise<Passage>);
			if (passage?.block || passage?.command === undefined) return passage;
			ownCommands.set(args, args.command);
			args.command = passage.command;
			return undefined;
		}),
		wrap(owner, after, async (_, handlers, context) => {
			const { args } = context as CallContext;
			if (ownCommands.has(args)) args.command = ownCommands.get(args);
			return afterCall(known, context as CallContext, (await handlers()) as Partial<Result> | undefined);
		}),
	);
}

async function aroundCall(
	{ top, child }: Known,
	call: CallContext,
	handlers: () => Promise<Passage>,
): Promise<Passage> {
	const event = { ...namesOf(call), type: "tool_call" } as const;
	if (!child) return top.guard ? top.guard.aroundCall(event, handlers) : handlers();
	return (await guardOfChild(child, top)).aroundCall(event, handlers, call.assistantMessage);
}

/** A top-level session's results reach its guard as events. */
async function afterCall({ top, child }: Known, call: CallContext, changed?: Partial<Result>): Promise<unknown> {
	if (!child || !top.guard) return changed;
	const result = { isError: call.isError, ...call.result, ...changed };
	const event = { ...result, ...namesOf(call), type: "tool_result" } as const;
	const ours = await (await top.guard.guardChild(child)).onToolResult(event);
	return ours ? { ...changed, ...ours } : changed;
}

function namesOf({ toolCall, args }: CallContext): Pick<ToolResultEvent, "toolName" | "toolCallId" | "input"> {
	return { toolName: toolCall.name, toolCallId: toolCall.id, input: args };
}

function hasMethod(owner: object, name: string): boolean {
	return typeof Reflect.get(owner, name) === "function";
}

/** `proceed` calls the method, with the same arguments unless it is given others. */
function wrap(
	owner: object,
	name: string,
	around: (self: AgentSession, proceed: (...args: unknown[]) => unknown, firstArgument: unknown) => unknown,
): Unwrap | undefined {
	if (!hasMethod(owner, name)) return undefined;
	const original: Method = Reflect.get(owner, name);
	let isOn = true;
	const wrapper: Method = function (...args) {
		const proceed = (...others: unknown[]): unknown => original.apply(this, others.length > 0 ? others : args);
		return isOn ? around(this, proceed, args[0]) : proceed();
	};
	Reflect.set(owner, name, wrapper);
	return () => {
		// Where another extension has wrapped it since, ours must stay, and does nothing.
		isOn = false;
		if (Reflect.get(owner, name) === wrapper) Reflect.set(owner, name, original);
	};
}

function together(...unwrappers: (Unwrap | undefined)[]): Unwrap {
	return () => {
		for (const unwrap of unwrappers) unwrap?.();
	};
}
