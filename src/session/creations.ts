import { existsSync } from "node:fs";
import type { Effect } from "../effects/types.ts";
import { watchContents } from "./known-contents.ts";
import type { Session } from "./session.ts";

const MAX_RUNNING_CALLS = 500;

/** Finds the files that the agent creates, absent when a call is allowed and there once it has run, and those it knows. */
export class Creations {
	readonly #expected = new Map<string, { absent: string[]; noteContents: (output: string) => void }>();

	expect(callId: string, effects: readonly Effect[], session: Session): void {
		const written = effects.flatMap((effect) =>
			effect.kind === "write" && effect.change !== "link" && effect.target.real ? [effect.target.real] : [],
		);
		// A move brings older content to the new name, which may be all that the user has of it.
		const absent = effects.some(({ kind }) => kind === "delete") ? [] : written.filter((path) => !existsSync(path));
		this.#expected.set(callId, { absent, noteContents: watchContents(effects, session) });
		// A call that another extension blocks gets no result, and would stay here for ever.
		const [oldest] = this.#expected.keys();
		if (oldest !== undefined && this.#expected.size > MAX_RUNNING_CALLS) this.#expected.delete(oldest);
	}

	confirm(callId: string, output: string, session: Session): void {
		const expected = this.#expected.get(callId);
		this.#expected.delete(callId);
		expected?.noteContents(output);
		const paths = expected?.absent.filter((path) => !session.createdByAgent.has(path) && existsSync(path));
		if (paths?.length) session.commit({ type: "created", paths });
	}
}
