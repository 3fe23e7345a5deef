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
import type { BashResult, ChildAgent, HookedGuard, Passage, Substitute, Top } from "./hooked-guard.ts";
import { type Around, hasMethod, together, type Unwrap, unwrapAll, wrap } from "./wrap-method.ts";

type Result = Pick<ToolResultEvent, "content" | "details">;

/** What pi passes to its hooks. The last two come only after the call. */
interface CallContext {
	toolCall: { id: string; name: string };
	args: Record<string, unknown>;
	assistantMessage: AssistantMessage;
	context?: { tools?: { name: string }[] };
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
	/** The wrappers around its calls. */
	wrappers: Map<unknown, Unwrap>;
	/** By input, the calls that have entered the hook, each with its own command if another runs in its place. */
	underWay: WeakMap<object, { command?: unknown; run?: Substitute["run"] }>;
}

interface Hook {
	/** By prototype. An extension may bring a copy of pi, whose sessions are seen once one of them loads this package. */
	classes: Map<object, Unwrap>;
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
	classes: new Map(),
	known: new WeakMap(),
	byManager: new WeakMap(),
	guarded: new Set(),
	atWork: new AsyncLocalStorage(),
};
const hook = processWide[SHARED];

/** Call it while pi loads the extension, which is before it builds the session. */
export function installHook(): void {
	const prototype: object | undefined = host.AgentSession?.prototype;
	if (!prototype || hook.classes.has(prototype)) return;
	const unwrap = together(
		...ENTRANCES.map((name) =>
			wrap<AgentSession>(prototype, name, (session, proceed) => hook.atWork.run(meet(session), proceed)),
		),
		// A listener works for whoever added it, so what an SDK program opens from one is no child.
		wrap(prototype, "subscribe", (_, proceed, listener) => {
			const owner = hook.atWork.getStore();
			return proceed((event: unknown) => hook.atWork.run(owner, listener as (event: unknown) => unknown, event));
		}),
		// An SDK program may end a session with no `session_shutdown`.
		wrap<AgentSession>(prototype, "dispose", (session, proceed) => {
			const known = hook.known.get(session);
			if (known) detach(known, false);
			return proceed();
		}),
	);
	hook.classes.set(prototype, unwrap);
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

/** For a child, the top-level session whose guard answers for it. */
export function topAbove({ sessionManager }: ExtensionContext): Top | undefined {
	const known = hook.byManager.get(sessionManager);
	return known?.child && known.top;
}

/** What goes unguarded in this session for want of the hook, with the remedy. `undefined` when it is in place. */
export function hookFault({ sessionManager }: ExtensionContext): string | undefined {
	if (hook.byManager.get(sessionManager)?.wrappers.size) return undefined;
	return "This pi's sessions can't be hooked, so a call that a later extension rewrites is not judged again, a subagent inside pi's process is guarded only if it loads this package, its task then passes for your words, and no command runs in the sandbox. Update this package, or use pi 0.73 or 1.10.";
}

/** What runs a session's bash calls. */
export interface Shell {
	/** False where an extension or an SDK program has put its own tool in the place of pi's. */
	isPisOwn: boolean;
	/** The setting `shellPath`. */
	path: string | undefined;
}

export function shellOf(session: AgentSession): Shell {
	const { source } = session.getAllTools().find(({ name }) => name === "bash")?.sourceInfo ?? { source: "builtin" };
	const isPisOwn = source === "builtin" && !Reflect.get(session, "_baseToolsOverride");
	return { isPisOwn, path: session.settingsManager.getShellPath() };
}

/** `undefined` where the hook is not in place. */
export function hookedShellOf(sessionManager: object): Shell | undefined {
	const known = hook.byManager.get(sessionManager);
	return known?.wrappers.size ? shellOf(known.session) : undefined;
}

/** Lets the session's `before_provider_headers` handlers change a request's headers. pi 0.73 has no such event. */
export async function withExtensionHeaders<Headers>(sessionManager: object, headers: Headers): Promise<Headers> {
	const runner: object | undefined = hook.byManager.get(sessionManager)?.session.extensionRunner;
	if (!runner || !hasMethod(runner, "emitBeforeProviderHeaders")) return headers;
	return Reflect.get(runner, "emitBeforeProviderHeaders").call(runner, headers);
}

function detach(known: Known, forReload: boolean): void {
	if (!hook.guarded.delete(known)) return;
	known.top.left = { forReload, wasOn: known.top.guard?.level() !== undefined };
	known.top.guard = undefined;
	unwrapAll(known.wrappers);
	if (hook.guarded.size === 0) unwrapAll(hook.classes);
}

function meet(session: AgentSession): Known | undefined {
	if (!canBeHooked(session)) return undefined;
	const known: Known = hook.known.get(session) ?? {
		session,
		top: {},
		opener: hook.atWork.getStore(),
		wrappers: new Map(),
		underWay: new WeakMap(),
	};
	hook.known.set(session, known);
	if (!hook.byManager.get(session.sessionManager)?.top.guard) hook.byManager.set(session.sessionManager, known);
	wrapCalls(known);

	const parent = known.child ? undefined : parentOf(known);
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
	const prompter = hook.atWork.getStore();
	if (prompter?.top.guard) return prompter;
	return PI_TITLE.test(process.title) ? [...hook.guarded].find((known) => !known.opener) : undefined;
}

/** Also for a hook that the session's owner has set since the last time, in place of pi's or around it. */
function wrapCalls(known: Known): void {
	const { session, wrappers, underWay } = known;
	const wrapOnce = (owner: object, name: string, around: Around): void => {
		const unwrap = wrappers.has(Reflect.get(owner, name)) ? undefined : wrap(owner, name, around);
		if (unwrap) wrappers.set(Reflect.get(owner, name), unwrap);
	};
	const before: Around = async (_, proceed, context) => {
		const { args } = context as CallContext;
		const handlers = async (): Promise<Passage> => (await proceed()) as Passage;
		// Of several wrappers, the outermost does the work.
		if (underWay.has(args)) return handlers();
		underWay.set(args, {});
		const passage = await aroundCall(known, context as CallContext, handlers);
		if (passage?.block || !passage?.substitute) return passage;
		underWay.set(args, { command: args.command, run: passage.substitute.run });
		args.command = passage.substitute.command;
		// A codemode script takes its tools from the registry. pi may build both lists anew at any time.
		const listed = (context as CallContext).context?.tools?.find(({ name }) => name === "bash");
		for (const tool of [listed, Reflect.get(session, "_toolRegistry")?.get("bash")])
			if (tool) wrapOnce(tool, "execute", during);
		return undefined;
	};
	const during: Around = (_, execute, _id, args) => {
		const { run, ...own } = underWay.get(args as object) ?? {};
		if (!run) return execute();
		underWay.set(args as object, own);
		return run(async () => (await execute()) as BashResult);
	};
	const after: Around = async (_, handlers, context) => {
		const { args } = context as CallContext;
		const own = underWay.get(args);
		if (!underWay.delete(args)) return handlers();
		if (own?.command !== undefined) args.command = own.command;
		return afterCall(known, context as CallContext, (await handlers()) as Partial<Result> | undefined);
	};
	// On pi 1.x the calls of a codemode script pass through the session's own methods, and not through the agent's.
	const hooks = [
		[session, "_beforeToolCall", before],
		[session, "_afterToolCall", after],
		[session.agent, "beforeToolCall", before],
		[session.agent, "afterToolCall", after],
	] as const;
	for (const [owner, name, around] of hooks) wrapOnce(owner, name, around);
}

function canBeHooked({ agent, sessionManager }: AgentSession): boolean {
	return sessionManager && agent && hasMethod(agent, "beforeToolCall") && hasMethod(agent, "afterToolCall");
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
