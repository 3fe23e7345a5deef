import type { AssistantMessage } from "@mariozechner/pi-ai";
import type { AgentSession, ToolCallEvent, ToolCallEventResult, ToolResultEvent } from "@mariozechner/pi-coding-agent";
import type { Level } from "../config/levels.ts";

/** What the shell runs in the place of a call's command. No extension sees it. */
export interface Substitute {
	command: string;
	/** Stands around the tool's execution. Each `execute` has the call's whole timeout. */
	run(execute: () => Promise<BashResult>): Promise<BashResult>;
}

/** For a command that fails, pi 0.73 rejects instead. */
export type BashResult = Pick<ToolResultEvent, "content"> & { isError?: boolean };

/** What becomes of a call. */
export type Passage = (ToolCallEventResult & { substitute?: Substitute }) | undefined;

/** Runs the `tool_call` handlers of the call's session. */
export type Handlers = () => Promise<Passage>;

/** What the session hook asks of the guard of a top-level session. */
export interface HookedGuard {
	/** `undefined` while it is off. */
	level(): Level | undefined;
	aroundCall(event: ToolCallEvent, handlers: Handlers): Promise<Passage>;
	guardChild(child: ChildAgent): Promise<ChildGuard>;
}

export interface ChildGuard {
	/** `message` is the agent's, and holds the call or the script that made it. */
	aroundCall(event: ToolCallEvent, handlers: Handlers, message: AssistantMessage): Promise<Passage>;
	onToolResult(event: ToolResultEvent): Promise<object | undefined>;
}

/** A session that was opened inside pi's process, on behalf of another. */
export interface ChildAgent {
	session: AgentSession;
	/** Absent where the top-level session opened it. */
	parent?: ChildAgent;
}

/** A top-level session. It outlasts its guard, which a reload replaces. */
export interface Top {
	guard?: HookedGuard;
	/** How its latest guard went. */
	left?: { forReload: boolean; wasOn: boolean };
}
