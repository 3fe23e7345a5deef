import type { ExaminedCall } from "../../session/calls.ts";

/** A sibling may be waiting for the contained call in turn. */
const PATIENCE_SECONDS = 30;
/** These start no calls of their own, so to wait for one is never to wait for oneself. */
const PLAIN_TOOLS = new Set(["bash", "read", "write", "edit", "grep", "find", "ls"]);

/**
 * A session's calls that run outside and were allowed for the paths that they name. Contained code that ran beside
 * one could put a link in the place of such a path, so it starts after them.
 */
export class Siblings {
	readonly #underWay = new Map<string, AbortSignal | undefined>();
	readonly #waiting = new Set<() => void>();

	add({ id, call, effects }: ExaminedCall, signal: AbortSignal | undefined): void {
		if (PLAIN_TOOLS.has(call.tool) && effects.some((effect) => "target" in effect)) this.#underWay.set(id, signal);
	}

	end(id: string): void {
		this.#underWay.delete(id);
		for (const look of this.#waiting) look();
	}

	/** At the end of a turn: a call that something else has stopped gives no result. */
	clear(): void {
		for (const id of this.#underWay.keys()) this.end(id);
	}

	/** Rejects, with words for the agent, on an interrupt and when they take too long. */
	async ended(signal: AbortSignal | undefined): Promise<void> {
		const deadline = performance.now() + PATIENCE_SECONDS * 1_000;
		for (;;) {
			if (signal?.aborted) throw new Error("Command aborted");
			// An interrupt can skip a call, which then never ends.
			if ([...this.#underWay.values()].every((its) => its?.aborted)) return;
			if (performance.now() >= deadline) {
				throw new Error(
					`[Auto mode] This command did not run. It starts in the sandbox once the calls beside it have ended, and one was still running after ${PATIENCE_SECONDS} seconds. Send it again on its own.`,
				);
			}
			await this.#nextChange(signal, deadline - performance.now());
		}
	}

	#nextChange(signal: AbortSignal | undefined, withinMs: number): Promise<void> {
		return new Promise((resolve) => {
			const look = (): void => {
				clearTimeout(timer);
				signal?.removeEventListener("abort", look);
				this.#waiting.delete(look);
				resolve();
			};
			const timer = setTimeout(look, withinMs);
			signal?.addEventListener("abort", look);
			this.#waiting.add(look);
		});
	}
}
