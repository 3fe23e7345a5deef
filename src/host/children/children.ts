import type { GuardedSession } from "../guarded-session.ts";
import type { ChildAgent } from "../hooked-guard.ts";
import { type HumanAt, ToolEvents } from "../tool-events.ts";
import { GuardedChild, type Parent } from "./guarded-child.ts";

/** The child agents below one top-level session, at any depth. Each gets its guard with its first call. */
export class Children {
	readonly #top: Parent;
	readonly #humanAt: HumanAt;
	readonly #guards = new WeakMap<ChildAgent, GuardedChild>();
	#count = 0;

	constructor(top: Parent, humanAt: HumanAt) {
		this.#top = top;
		this.#humanAt = humanAt;
	}

	guardOf(child: ChildAgent): GuardedChild {
		const known = this.#guards.get(child);
		if (known) return known;
		const parent = child.parent ? this.guardOf(child.parent) : this.#top;
		// A rule that the human saves belongs to their project, wherever the child works.
		const eventsFor = (guarded: GuardedSession): ToolEvents =>
			new ToolEvents(guarded, (_, ctx) => this.#humanAt(this.#top.guarded, ctx));
		const guard = new GuardedChild(child.session, parent, ++this.#count, eventsFor);
		this.#guards.set(child, guard);
		return guard;
	}
}
