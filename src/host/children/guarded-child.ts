import type { AssistantMessage } from "@mariozechner/pi-ai";
import type { AgentSession, ExtensionContext, ToolCallEvent, ToolResultEvent } from "@mariozechner/pi-coding-agent";
import { labelOf } from "../../session/decision.ts";
import { ENTRY_TYPE } from "../../session/entries.ts";
import { viewOf } from "../../session/view.ts";
import { printableLine } from "../../text/printable.ts";
import { messageOf } from "../../text/wording.ts";
import type { GuardedSession } from "../guarded-session.ts";
import type { ChildGuard, Handlers, Passage } from "../hooked-guard.ts";
import { callsIn } from "../messages.ts";
import { modelFinder } from "../models.ts";
import { shellOf } from "../session-hook.ts";
import { tell } from "../tell.ts";
import type { ToolEvents } from "../tool-events.ts";
import { childSession } from "./child-session.ts";
import { Task } from "./task.ts";

const MAX_NAME_CHARS = 60;

/** An agent that may start children: the top-level one, or a child itself. */
export interface Parent {
	guarded: GuardedSession;
	ctx: ExtensionContext;
}

/**
 * The guard at work in a child agent. Its calls take the same way as its parent's, through views of the parent's state,
 * API and context. So its prompts and notices appear where the parent's do.
 */
export class GuardedChild implements ChildGuard, Parent {
	readonly guarded: GuardedSession;
	readonly ctx: ExtensionContext;
	readonly #agent: AgentSession;
	readonly #parent: Parent;
	readonly #name: string;
	readonly #task = new Task();
	readonly #events: ToolEvents;
	#message: AssistantMessage | undefined;
	/** It holds for one run: the parent may set the child to work again. */
	#stopped: { reason: string; run: AbortSignal | undefined } | undefined;

	/** `number` names a child whose session has no name. */
	constructor(agent: AgentSession, parent: Parent, number: number, eventsFor: (guarded: GuardedSession) => ToolEvents) {
		this.#agent = agent;
		this.#parent = parent;
		this.#name = nameOf(agent) || String(number);
		const { cwd } = agent.extensionRunner.createContext();
		const { pi, session } = parent.guarded;
		const tasks = [...(session.child?.tasks ?? []), this.#task.journal];
		const stoppedBecause = (): string | undefined =>
			this.#stopped?.run === agent.agent.signal ? this.#stopped?.reason : undefined;

		this.guarded = viewOf(parent.guarded, {
			session: childSession(session, cwd, { name: this.#name, tasks }),
			pi: viewOf(pi, {
				getAllTools: () => agent.getAllTools(),
				sendMessage: (message, options) => void agent.sendCustomMessage(message, options).catch(() => undefined),
			}),
			shell: () => shellOf(agent),
			stop: (reason) => this.#stop(reason),
			get stoppedBecause() {
				return stoppedBecause() ?? parent.guarded.stoppedBecause;
			},
		});
		this.ctx = viewOf(parent.ctx, {
			cwd,
			get signal() {
				return agent.agent.signal;
			},
			abort: () => {
				this.#abort();
				parent.ctx.abort();
			},
		});
		this.#events = eventsFor(this.guarded);
		// The session's own events may lag a turn behind on pi 0.73. Its agent waits for each listener.
		agent.agent.subscribe(async ({ type }) => {
			if (type === "turn_end") await this.#events.onTurnEnd().catch((error) => this.#report(error));
		});
	}

	/** The guard goes first, as if its handler had been loaded before the child's own. */
	aroundCall(event: ToolCallEvent, handlers: Handlers, message: AssistantMessage): Promise<Passage> {
		if (this.guarded.stoppedBecause) this.#abort();
		if (message !== this.#message) this.#startTurn(message);
		return this.#events.aroundCall(
			event,
			this.ctx,
			async () => (await this.#events.onToolCall(event, this.ctx)) ?? handlers(),
		);
	}

	async onToolResult(event: ToolResultEvent): Promise<object | undefined> {
		try {
			return await this.#events.onToolResult(event, this.ctx);
		} catch (error) {
			this.#report(error);
			return undefined;
		}
	}

	/** For the top-level session's, after which no result of this child's reaches this guard. */
	onShutdown(): Promise<void> {
		return this.#events.onShutdown(this.ctx);
	}

	/** Once a call has run, the child goes on, as an agent does when the handler of an event throws. */
	#report(error: unknown): void {
		if (!this.guarded.session.closing.signal.aborted) tell(this.ctx, `auto-mode: ${messageOf(error)}`, "error");
	}

	#startTurn(message: AssistantMessage): void {
		const { pi, session, outages } = this.guarded;
		this.#message = message;
		session.batch = new Map([...callsIn(message.content)].map(([id, call]) => [id, { call, checked: false }]));
		this.#task.update(this.#agent, session);
		this.#task.read(session, { findModel: (name) => modelFinder(pi, this.ctx)(name), outages });
	}

	/** The extension that runs the child sees only an abort, so the guard itself tells the parent why. */
	#stop(reason: string): void {
		const { guarded, ctx } = this.#parent;
		const { denials, config } = guarded.session;
		this.#stopped = { reason, run: this.#agent.agent.signal };
		tell(ctx, `auto-mode: stopping subagent ${this.#name}: ${reason}.`, "error");
		const content = `Auto mode stopped the subagent ${JSON.stringify(this.#name)} before it had finished: ${reason}. Don't try to get what was blocked another way, or through another subagent. Go on with what you can do without it, and tell the user.${lastBlockOf(this.guarded)}`;
		guarded.pi.sendMessage({ customType: ENTRY_TYPE, content, display: true }, { deliverAs: "steer" });
		this.#abort();
		// A parent that has been told, and goes on starting children, would otherwise never be stopped.
		const isPastLimit = denials.counts.total > config.settings.maxTotalDenials;
		if (isPastLimit && !guarded.stoppedBecause) guarded.stop(reason, ctx);
	}

	/** Not awaited: it resolves only once the call under way has been answered. */
	#abort(): void {
		this.#agent.abort().catch(() => undefined);
	}
}

/** Its session's name, less what only a program would read: "subagent-worker-<UUID>" becomes "worker-96ed4ae2". */
function nameOf({ sessionName = "" }: AgentSession): string {
	const short = sessionName.replace(/^subagent\W+/i, "").replace(/(?:-[\da-f]{4}){3}-[\da-f]{12}/g, "");
	return printableLine(short, MAX_NAME_CHARS);
}

function lastBlockOf({ session }: GuardedSession): string {
	const last = session.denials.blocks.at(-1)?.decision;
	return last ? `\nThe last blocked call: ${JSON.stringify({ call: labelOf(last), why: last.reason })}` : "";
}
