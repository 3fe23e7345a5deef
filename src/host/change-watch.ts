import { setTimeout as sleep } from "node:timers/promises";
import type { ExtensionContext, ToolResultEvent } from "@mariozechner/pi-coding-agent";
import type { Human } from "../guard/ask-human.ts";
import { countAsDenial, editsDue, filesOf, judgeChanges, type Moment } from "../guard/changes.ts";
import type { DecidedCall } from "../guard/settle.ts";
import type { Decision } from "../session/decision.ts";
import { noteRead, skippedReview } from "../session/edit-notes.ts";
import type { Flag } from "../session/flags.ts";
import { noteRecord } from "../session/recorded-edits.ts";
import type { UnseenEdit } from "../session/unseen-edits.ts";
import { printableLine } from "../text/printable.ts";
import { messageOf } from "../text/wording.ts";
import type { CallRecord } from "../undo/types.ts";
import type { GuardedSession } from "./guarded-session.ts";
import { modelFinder } from "./models.ts";
import { undoCalls } from "./take-back.ts";
import { tell } from "./tell.ts";

/** How long a human is kept waiting for a reading when the agent stops. It then goes on in the background. */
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
		if (skippedReview(decided.decision)) this.#running.set(decided.id, decided);
	}

	/** `record` is undo's, of what the call changed. */
	afterRun(
		{ toolCallId, toolName, isError }: ToolResultEvent,
		record: CallRecord | undefined,
		ctx: ExtensionContext,
	): void {
		const { session } = this.#guarded;
		const decided = this.#running.get(toolCallId);
		this.#running.delete(toolCallId);
		if (decided && record) noteRecord(decided, decided.unseen, record, session);
		// An edit whose old text was not found has changed nothing.
		else if (decided?.unseen && isError && toolName === "edit") noteRead([decided.unseen], session);
		this.#showFlagsOfChildren(ctx);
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
		this.#showFlagsOfChildren(ctx);
		const readings = Promise.all(this.#guarded.session.journal.unseenEdits.readings);
		if (!this.#guarded.hasHuman(ctx)) await readings;
		else await Promise.race([readings, sleep(PATIENCE_MS, undefined, { ref: false })]);
	}

	async #read(edits: readonly UnseenEdit[], ctx: ExtensionContext): Promise<void> {
		const guarded = this.#guarded;
		const { pi, session, outages } = guarded;
		const access = { findModel: modelFinder(pi, ctx), outages, signal: session.closing.signal };
		const { flagged, unanswered } = await guarded.whileChecking(judgeChanges(edits, session, access));
		if (unanswered) {
			const files = printableLine(filesOf(unanswered.changes), FILES_CHARS);
			const why = printableLine(unanswered.ruling.reason, REASON_CHARS);
			this.#warn(`changes were left unchecked: ${files}: ${why}`, ctx);
		}
		for (const { flag, edits: shown } of flagged) {
			guarded.conversation.handOver.report(flag);
			this.#show(flag, shown, ctx);
			await this.#options.onDenial(flag.decision, ctx);
		}
	}

	/** A child in a process of its own has nobody to show them to. It has logged them itself. */
	#showFlagsOfChildren(ctx: ExtensionContext): void {
		for (const flag of this.#guarded.conversation.handOver.takeReports()) {
			countAsDenial(flag, this.#guarded.session);
			this.#guarded.refresh();
			this.#show(flag, [], ctx);
		}
	}

	#show(flag: Flag, edits: readonly UnseenEdit[], ctx: ExtensionContext): void {
		if (this.#guarded.hasHuman(ctx)) this.#offer(flag, edits, ctx).catch((error) => this.#warn(messageOf(error), ctx));
		else this.#warn(lineFor(flag, ctx), ctx);
	}

	async #offer(flag: Flag, edits: readonly UnseenEdit[], ctx: ExtensionContext): Promise<void> {
		const answer = await this.#options.ask(flag, ctx);
		if (answer === undefined) return this.#warn(lineFor(flag, ctx), ctx);
		if (answer === "undo") tell(ctx, await undoCalls(flag.undoNumbers, this.#guarded));
		noteRead(edits, this.#guarded.session);
	}

	/** pi's context throws once its session is gone. */
	#warn(text: string, ctx: ExtensionContext): void {
		if (!this.#guarded.session.closing.signal.aborted) tell(ctx, `auto-mode: ${text}`, "warning");
	}
}

function lineFor({ decision: { action, rule, reason }, undoNumbers }: Flag, ctx: ExtensionContext): string {
	const why = printableLine(`${rule ? `[${rule}] ` : ""}${reason}`, REASON_CHARS);
	return `flagged a change that is already made: ${printableLine(action, FILES_CHARS)}: ${why} ${wayBack(undoNumbers, ctx)}`;
}

/** The session is named, since by then `pi -c` may open another, where the same numbers mean other calls. */
function wayBack(numbers: readonly number[], { hasUI, sessionManager }: ExtensionContext): string {
	if (numbers.length === 0) return "/auto-mode undo has no copy, so revert it yourself if it is unwanted.";
	const command = `/auto-mode undo ${numbers.join(" ")}`;
	if (hasUI) return `To take it back: ${command}`;
	if (!sessionManager.getSessionFile()) return `The session is not saved, so ${command} works only until pi exits.`;
	return `To take it back: pi --session ${sessionManager.getSessionId()} -p "${command}"`;
}
