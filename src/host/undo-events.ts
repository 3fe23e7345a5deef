import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { DecidedCall } from "../guard/settle.ts";
import type { Session } from "../session/session.ts";
import { changing, undoOf } from "../session/undo.ts";
import type { CallRecord } from "../undo/types.ts";
import { causeOf } from "../undo/versions.ts";
import { tell } from "./tell.ts";

/** After a longer wait the user may have edited something, and that must not pass for a call's work. */
const STALE_AFTER_MS = 1_000;

/** Takes the snapshots around the calls of one session. A failure is said once, and never stops a call. */
export class UndoEvents {
	readonly #session: Session;
	readonly #said = new Set<string>();

	constructor(session: Session) {
		this.#session = session;
	}

	async beforeRun(decided: DecidedCall, ctx: ExtensionContext): Promise<void> {
		const session = this.#session;
		if (!session.config.undo.enabled) return;
		await undoOf(session).renew(decided.id, decided.decision.override ? 0 : STALE_AFTER_MS);
		const { gaps, storeFault } = await undoOf(session).begin(changing(decided, session));
		if (storeFault && gaps.length > 0) this.#sayOnce(`calls can't be undone for now, as ${storeFault}.`, ctx);
	}

	/** pi checks all calls of a message before it starts any, so those that passed have waited for this one. */
	async afterCheck({ id, decision }: DecidedCall, waitedMs: number): Promise<void> {
		const { batch } = this.#session;
		if (!batch.has(id) || (waitedMs < STALE_AFTER_MS && !decision.override)) return;
		for (const sibling of batch.keys()) if (sibling !== id) await undoOf(this.#session).renew(sibling, 0);
	}

	async finish(id: string, ctx: ExtensionContext): Promise<CallRecord | undefined> {
		try {
			return await undoOf(this.#session).finish(id);
		} catch (error) {
			this.#sayOnce(`what a call changed could not be recorded, as ${causeOf(error)}.`, ctx);
			return undefined;
		}
	}

	afterTurn(): Promise<void> {
		return undoOf(this.#session).closeAll();
	}

	#sayOnce(text: string, ctx: ExtensionContext): void {
		if (!this.#said.has(text)) tell(ctx, `auto-mode: ${text}`, "warning");
		this.#said.add(text);
	}
}
