import type { GuardedSession } from "../guarded-session.ts";
import type { ChildAgent } from "../hooked-guard.ts";
import { type HumanAt, ToolEvents } from "../tool-events.ts";
import { GuardedChild, type Parent } from "./guarded-child.ts";

/** The child agents below one top-level session, at any depth. Each gets its guard with its first call. */
export class Children {
	readonly #top: Parent;
	readonly #humanAt: HumanAt;
	readonly #onStop: () => Promise<void>;
	readonly #guards = new WeakMap<ChildAgent, GuardedChild>();
	readonly #atWork = new Set<GuardedChild>();
	#count = 0;

	/** `onStop` does what is due when the agent stops. It is due again when a child in the background stops after that. */
	constructor(top: Parent, humanAt: HumanAt, onStop: () => Promise<void>) {
		this.#onStop = onStop;
		this.#top = top;
		this.#humanAt = humanAt;
	}

	guardOf(child: ChildAgent): GuardedChild {
		const guard = this.#guards.get(child) ?? this.#adopt(child);
		if (child.session.isStreaming) this.#atWork.add(guard);
		return guard;
	}

	async onShutdown(): Promise<void> {
		for (const guard of this.#atWork) await guard.onShutdown();
	}

	#adopt(child: ChildAgent): GuardedChild {
		const parent = child.parent ? this.guardOf(child.parent) : this.#top;
		// A rule that the human saves belongs to their project, wherever the child works.
		const eventsFor = (guarded: GuardedSession): ToolEvents =>
			new ToolEvents(guarded, (_, ctx) => this.#humanAt(this.#top.guarded, ctx));
		const guard = new GuardedChild(child.session, parent, ++this.#count, eventsFor);
		this.#guards.set(child, guard);
		child.session.agent.subscribe(({ type }) => {
			if (type !== "agent_end") return;
			this.#atWork.delete(guard);
			this.#afterRun().catch(() => undefined);
		});
		return guard;
	}

	/** pi's context throws once its session is gone, and then nothing is due. */
	async #afterRun(): Promise<void> {
		if (this.#top.ctx.isIdle()) await this.#onStop();
	}
}
