import { existsSync } from "node:fs";
import type { Effect } from "../effects/types.ts";
import type { Session } from "./session.ts";

const MAX_RUNNING_CALLS = 500;

/** Finds the files that the agent creates: absent when a call is allowed, and there once it has run. */
export class Creations {
	readonly #expected = new Map<string, string[]>();

	expect(callId: string, effects: readonly Effect[]): void {
		// A move brings older content to the new name, which may be all that the user has of it.
		if (effects.some(({ kind }) => kind === "delete")) return;
		const written = effects.flatMap((effect) =>
			effect.kind === "write" && effect.change !== "link" && effect.target.real ? [effect.target.real] : [],
		);
		const absent = written.filter((path) => !existsSync(path));
		if (absent.length > 0) this.#expected.set(callId, absent);
		// A call that another extension blocks gets no result, and would stay here for ever.
		const [oldest] = this.#expected.keys();
		if (oldest !== undefined && this.#expected.size > MAX_RUNNING_CALLS) this.#expected.delete(oldest);
	}

	confirm(callId: string, session: Session): void {
		const paths = this.#expected.get(callId)?.filter((path) => !session.createdByAgent.has(path) && existsSync(path));
		this.#expected.delete(callId);
		if (paths?.length) session.commit({ type: "created", paths });
	}
}
