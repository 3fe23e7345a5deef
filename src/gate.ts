import type {
	ExtensionContext,
	ToolCallEvent,
	ToolCallEventResult,
	ToolResultEvent,
} from "@mariozechner/pi-coding-agent";
import type { AutoMode } from "./auto-mode.ts";
import { guard } from "./guard.ts";
import { type ResultChange, warnOfInjection } from "./host/injection-warning.ts";
import { modelFinder } from "./host/models.ts";
import { hintsOf } from "./host/tool-hints.ts";
import { BLOCK_OPENING } from "./session/block-message.ts";
import { Creations } from "./session/creations.ts";
import { DECISION_CHANNEL, type Decision, labelOf } from "./session/decision.ts";
import { DecisionLog } from "./session/decision-log.ts";
import { printableLine } from "./text/printable.ts";
import { counted, messageOf } from "./text/wording.ts";
import { humanAt } from "./ui/human.ts";
import { tell } from "./ui/tell.ts";
import { repositoryNow } from "./workspace/repository.ts";

const STDERR_ACTION_CHARS = 200;
const STDERR_REASON_CHARS = 1_000;

/** Puts the guard between pi and its tools. It is loaded with the first tool call, to keep pi's start quick. */
export class Gate {
	readonly #mode: AutoMode;
	readonly #log: DecisionLog;
	readonly #creations = new Creations();
	#hasWarnedOfLog = false;

	constructor(mode: AutoMode) {
		this.#mode = mode;
		this.#log = new DecisionLog(mode.session.places.stateDir);
		const { session } = mode;
		if (!session.repository && session.places.inRepository) {
			session.commit({ type: "repository", repository: repositoryNow(session.places) });
		}
	}

	async onToolCall(event: ToolCallEvent, ctx: ExtensionContext): Promise<ToolCallEventResult | undefined> {
		const mode = this.#mode;
		const { pi, session } = mode;
		const call = { tool: event.toolName, input: { ...event.input } };
		if (!session.enabled) {
			session.journal.addCall(
				{ call, outcome: "allowed", reviewed: false },
				session.config.settings.maxTranscriptLines,
			);
			return undefined;
		}
		if (mode.stoppedBecause)
			return { block: true, reason: `${BLOCK_OPENING} The run was stopped: ${mode.stoppedBecause}.` };

		const countsBefore = session.denials.counts;
		const { examined, decision, blockMessage } = await guard(
			{ id: event.toolCallId, call, toolHints: hintsOf(call.tool, pi) },
			session,
			{
				findModel: (name) => modelFinder(pi, ctx)(name),
				outages: mode.outages,
				signal: ctx.signal,
				human: mode.hasHuman(ctx) ? humanAt(mode, ctx) : undefined,
				whileChecking: (review) => mode.whileChecking(review),
			},
		);
		await this.#publish(decision, ctx);
		if (blockMessage || decision.override || session.denials.counts !== countsBefore) mode.refresh();
		if (decision.override === "block") mode.conversation.shareWords();

		if (blockMessage === undefined) {
			this.#creations.expect(event.toolCallId, examined.effects);
			if (decision.step === "no-verdict" && !decision.override) report("allowed unchecked (failOpen)", decision, ctx);
			return undefined;
		}
		if (!mode.hasHuman(ctx) && decision.step !== "interrupted") {
			report("blocked", decision, ctx);
			this.#stopAtLimit(ctx);
		}
		return { block: true, reason: blockMessage };
	}

	onToolResult(event: ToolResultEvent): ResultChange | undefined {
		const { session, conversation } = this.#mode;
		this.#creations.confirm(event.toolCallId, session);
		conversation.onToolResult({ tool: event.toolName, input: event.input }, event);
		return session.enabled ? warnOfInjection(event, session) : undefined;
	}

	async #publish(decision: Decision, ctx: ExtensionContext): Promise<void> {
		try {
			await this.#log.append(decision);
		} catch (error) {
			if (!this.#hasWarnedOfLog) tell(ctx, `auto-mode: can't write ${this.#log.path}: ${messageOf(error)}`, "warning");
			this.#hasWarnedOfLog = true;
		}
		this.#mode.pi.events.emit(DECISION_CHANNEL, copyOf(decision));
	}

	/** With nobody to ask, a limit ends the run. So does a classifier that stays down, or the agent could try for ever. */
	#stopAtLimit(ctx: ExtensionContext): void {
		const { limitReached, denials, config } = this.#mode.session;
		const isClassifierDown = denials.missedVerdicts >= config.settings.maxConsecutiveDenials;
		const reason = isClassifierDown
			? `no verdict on ${counted(denials.missedVerdicts, "call")} in a row`
			: limitReached && `denial limit reached (${limitReached})`;
		if (!reason || this.#mode.stoppedBecause) return;
		this.#mode.stoppedBecause = reason;
		tell(ctx, `auto-mode: stopping the run: ${reason}.`, "error");
		process.exitCode = 1;
		ctx.abort();
	}
}

/** A listener must not be able to change what the session keeps. */
function copyOf(decision: Decision): Decision {
	return { ...decision, classifier: decision.classifier && { ...decision.classifier } };
}

function report(what: string, decision: Decision, ctx: ExtensionContext): void {
	const action = printableLine(labelOf(decision), STDERR_ACTION_CHARS);
	const reason = printableLine(`${decision.rule ? `[${decision.rule}] ` : ""}${decision.reason}`, STDERR_REASON_CHARS);
	tell(ctx, `auto-mode: ${what}: ${action}: ${reason}`, "warning");
}
