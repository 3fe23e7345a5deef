import { setTimeout as sleep } from "node:timers/promises";
import type { ExtensionContext, ToolResultEvent } from "@mariozechner/pi-coding-agent";
import type { Human } from "../guard/ask-human.ts";
import { editsDue, type Flag, filesOf, judgeChanges, type Moment } from "../guard/changes.ts";
import type { DecidedCall } from "../guard/settle.ts";
import type { Decision } from "../session/decision.ts";
import { noteRead } from "../session/edit-notes.ts";
import type { UnseenEdit } from "../session/unseen-edits.ts";
import { printableLine } from "../text/printable.ts";
import { messageOf } from "../text/wording.ts";
import type { GuardedSession } from "./guarded-session.ts";
import { modelFinder } from "./models.ts";
import { tell } from "./tell.ts";

/** How long a human is kept waiting for a reading when the agent stops. It then goes on behind their back. */
const PATIENCE_MS = 5_000;
const FILES_CHARS = 300;
const REASON_CHARS = 1_000;

export interface ChangeWatchOptions {
	ask(flag: Flag, ctx: ExtensionContext): ReturnType<Human["askAboutChanges"]>;
	/** Logs and emits a denial, and acts on a limit that it reaches. */
	onDenial(decision: Decision, ctx: ExtensionContext): Promise<void>;
}

/** Has the changes that skipped review read in the background, and brings the flagged ones before the user. */
export class ChangeWatch {
	readonly #guarded: GuardedSession;
	readonly #options: ChangeWatchOptions;
	readonly #running = new Map<string, DecidedCall>();

	constructor(guarded: GuardedSession, options: ChangeWatchOptions) {
		this.#guarded = guarded;
		this.#options = options;
	}

	beforeRun(decided: DecidedCall): void {
		if (decided.unseen) this.#running.set(decided.id, decided);
	}

	afterRun({ toolCallId, toolName, isError }: ToolResultEvent): void {
		const unseen = this.#running.get(toolCallId)?.unseen;
		this.#running.delete(toolCallId);
		// An edit whose old text was not found has changed nothing.
		if (unseen && isError && toolName === "edit") noteRead([unseen], this.#guarded.session);
	}

	/** Starts a reading if one is due. No call waits for it. */
	look(ctx: ExtensionContext, moment: Moment): void {
		const edits = editsDue(this.#guarded.session, moment);
		if (edits.length === 0) return;
		const { readings } = this.#guarded.session.journal.unseenEdits;
		const open = this.#read(edits, ctx)
			.catch((error) => this.#warn(`the changes could not be checked: ${messageOf(error)}`, ctx))
			.finally(() => readings.delete(open));
		readings.add(open);
	}

	/** With no human, the run does not end before the readings have. */
	async finish(ctx: ExtensionContext): Promise<void> {
		const readings = Promise.all(this.#guarded.session.journal.unseenEdits.readings);
		if (!this.#guarded.hasHuman(ctx)) await readings;
		else await Promise.race([readings, sleep(PATIENCE_MS, undefined, { ref: false })]);
	}

	async #read(edits: readonly UnseenEdit[], ctx: ExtensionContext): Promise<void> {
		const guarded = this.#guarded;
		const { pi, session, outages } = guarded;
		const access = { findModel: modelFinder(pi, ctx), outages, signal: session.closing.signal };
		const { flags, unanswered } = await guarded.whileChecking(judgeChanges(edits, session, access));
		if (unanswered) {
			const files = printableLine(filesOf(unanswered.changes), FILES_CHARS);
			this.#warn(
				`changes were left unchecked: ${files}: ${printableLine(unanswered.ruling.reason, REASON_CHARS)}`,
				ctx,
			);
		}
		for (const flag of flags) {
			if (!guarded.hasHuman(ctx)) this.#warn(lineFor(flag), ctx);
			await this.#options.onDenial(flag.decision, ctx);
			if (guarded.hasHuman(ctx)) this.#offer(flag, ctx).catch((error) => this.#warn(messageOf(error), ctx));
		}
	}

	async #offer(flag: Flag, ctx: ExtensionContext): Promise<void> {
		const answer = await this.#options.ask(flag, ctx);
		if (answer === "keep") noteRead(flag.edits, this.#guarded.session);
		if (answer === undefined) this.#warn(lineFor(flag), ctx);
	}

	/** pi's context throws once its session is gone. */
	#warn(text: string, ctx: ExtensionContext): void {
		if (!this.#guarded.session.closing.signal.aborted) tell(ctx, `auto-mode: ${text}`, "warning");
	}
}

function lineFor({ decision: { action, rule, reason } }: Flag): string {
	const why = printableLine(`${rule ? `[${rule}] ` : ""}${reason}`, REASON_CHARS);
	return `flagged a change that is already made: ${printableLine(action, FILES_CHARS)}: ${why} No copy was kept, so revert it yourself if it is unwanted.`;
}
