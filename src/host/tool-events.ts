import type {
	ExtensionContext,
	ToolCallEvent,
	ToolCallEventResult,
	ToolResultEvent,
} from "@mariozechner/pi-coding-agent";
import { startReadings } from "../classifier/readings/messages.ts";
import type { Human } from "../guard/ask-human.ts";
import { BLOCK_OPENING } from "../guard/block-message.ts";
import type { Moment } from "../guard/changes.ts";
import { examine } from "../guard/examine.ts";
import { guard } from "../guard/pipeline.ts";
import { type DecidedCall, unsettle } from "../guard/settle.ts";
import { Creations } from "../session/creations.ts";
import { actionOf, DECISION_CHANNEL, type Decision, forRecord, labelOf } from "../session/decision.ts";
import { DecisionLog } from "../session/decision-log.ts";
import { printableLine } from "../text/printable.ts";
import { counted, messageOf } from "../text/wording.ts";
import { repositoryNow } from "../workspace/repository.ts";
import { ChangeWatch } from "./change-watch.ts";
import type { GuardedSession } from "./guarded-session.ts";
import type { Handlers, Passage } from "./hooked-guard.ts";
import { warnOfInjection } from "./injection-warning.ts";
import { type ResultChange, textOf, withNotes } from "./messages.ts";
import { modelFinder } from "./models.ts";
import { RuleHint } from "./rule-hint.ts";
import { ContainedCalls } from "./sandbox/contained-calls.ts";
import { tell } from "./tell.ts";
import { hintsOf } from "./tool-hints.ts";
import { UndoEvents } from "./undo-events.ts";

/** Only examined, never run. */
const SAMPLE_CALLS = [
	{ tool: "bash", input: { command: "git status && ls -l . | head -n 5" } },
	{ tool: "write", input: { path: "notes.txt", content: "" } },
];
const STDERR_ACTION_CHARS = 200;
const STDERR_REASON_CHARS = 1_000;

/** How the human is reached. `ui` provides it. */
export type HumanAt = (guarded: GuardedSession, ctx: ExtensionContext) => Human;

/** A call that the guard has let pass. */
interface Passed {
	/** Of its input at that moment. */
	form: string;
	/** Absent while the guard is off. */
	decided?: DecidedCall;
}

/** Puts the guard between pi and its tools. It is loaded after pi's start, to keep that quick. */
export class ToolEvents {
	readonly #guarded: GuardedSession;
	readonly #humanAt: HumanAt;
	readonly #log: DecisionLog;
	readonly #ruleHint: RuleHint;
	readonly #changes: ChangeWatch;
	readonly #creations = new Creations();
	/** By id, the calls that the session hook will see again once all handlers have run. */
	readonly #hooked = new Map<string, { passed?: Passed }>();
	readonly #undo: UndoEvents;
	readonly #contained: ContainedCalls;
	#hasWarnedOfLog = false;

	constructor(guarded: GuardedSession, humanAt: HumanAt) {
		this.#humanAt = humanAt;
		this.#guarded = guarded;
		this.#undo = new UndoEvents(guarded.session);
		this.#contained = new ContainedCalls(guarded);
		this.#log = new DecisionLog(guarded.session.places.stateDir);
		this.#ruleHint = new RuleHint(this.#log);
		this.#changes = new ChangeWatch(guarded, {
			ask: (flag, ctx) => humanAt(guarded, ctx).askAboutChanges(flag),
			onDenial: async (decision, ctx) => {
				await this.#publish(decision, ctx);
				guarded.refresh();
				if (!guarded.hasHuman(ctx)) this.#stopAtLimit(ctx);
			},
		});
		const { session } = guarded;
		if (!session.repository && session.places.inRepository) {
			session.commit({ type: "repository", repository: repositoryNow(session.places) });
		}
	}

	/** Does the one-time work of a first call: compiles the rules, lists git's files and runs the analysis once. */
	warmUp(): void {
		const { session } = this.#guarded;
		session.tracked.all();
		for (const call of SAMPLE_CALLS) {
			examine({ id: "", call }, session);
			forRecord(actionOf(call));
		}
	}

	readWords(ctx: ExtensionContext): void {
		const { pi, session, outages } = this.#guarded;
		startReadings(session, { findModel: modelFinder(pi, ctx), outages });
	}

	/** Has the changes read that no review has seen. */
	async onStop(ctx: ExtensionContext, moment: Moment): Promise<void> {
		this.#changes.look(ctx, moment);
		await this.#changes.finish(ctx);
	}

	async onToolCall(event: ToolCallEvent, ctx: ExtensionContext): Promise<ToolCallEventResult | undefined> {
		const judged = await this.#judge(event, ctx);
		if ("block" in judged) return judged;
		const hooked = this.#hooked.get(event.toolCallId);
		if (!hooked) return judged.decided && this.#beforeRun(judged.decided, ctx);
		hooked.passed = judged;
		return undefined;
	}

	/** Stands around the `tool_call` handlers, ours among them. A call that one of them has changed is judged again. */
	async aroundCall(event: ToolCallEvent, ctx: ExtensionContext, handlers: Handlers): Promise<Passage> {
		const hooked: { passed?: Passed } = {};
		const { session } = this.#guarded;
		const streak = session.denials.counts.consecutive;
		this.#hooked.set(event.toolCallId, hooked);
		try {
			const theirs = await handlers();
			if (theirs?.block) return theirs;
			const { passed } = hooked;
			const isSame = passed?.form === formOf(event);
			if (!isSame && passed?.decided) unsettle(passed.decided, streak, session);
			const judged = isSame ? passed : await this.#judge(event, ctx);
			return "block" in judged ? judged : judged.decided && (await this.#beforeRun(judged.decided, ctx));
		} finally {
			this.#hooked.delete(event.toolCallId);
			this.#contained.dropIfUnwrapped(event.toolCallId);
		}
	}

	/** Once for each allowed call, in the form that will run. Only the session hook can put a substitute in its place. */
	async #beforeRun(decided: DecidedCall, ctx: ExtensionContext): Promise<Passage> {
		this.#creations.expect(decided.id, decided.effects, this.#guarded.session);
		this.#changes.beforeRun(decided);
		await this.#undo.beforeRun(decided, ctx);
		const substitute = this.#contained.wrap(decided, ctx);
		return substitute && { substitute };
	}

	async #judge(event: ToolCallEvent, ctx: ExtensionContext): Promise<Passed | { block: true; reason: string }> {
		const guarded = this.#guarded;
		const { pi, session } = guarded;
		const call = { tool: event.toolName, input: { ...event.input } };
		const form = formOf(event);
		if (!session.enabled) {
			session.journal.addCall(
				{ call, outcome: "allowed", reviewed: false },
				session.config.settings.maxTranscriptLines,
			);
			return { form };
		}
		if (guarded.stoppedBecause)
			return { block: true, reason: `${BLOCK_OPENING} The run was stopped: ${guarded.stoppedBecause}.` };

		const { counts, standing } = session.denials;
		this.#changes.look(ctx, "working");
		const startedAt = performance.now();
		const decided = await guard(
			{ id: event.toolCallId, call, toolHints: hintsOf(call.tool, pi), isHooked: this.#hooked.has(event.toolCallId) },
			session,
			{
				findModel: (name) => modelFinder(pi, ctx)(name),
				outages: guarded.outages,
				signal: ctx.signal,
				human: guarded.hasHuman(ctx) ? this.#humanAt(guarded, ctx) : undefined,
				contain: (examined) => this.#contained.plan(examined, ctx),
				whileChecking: (review) => guarded.whileChecking(review),
			},
		);
		const { decision, blockMessage } = decided;
		await this.#publish(decision, ctx);
		await this.#undo.afterCheck(decided, performance.now() - startedAt);
		const haveDenialsChanged = session.denials.counts !== counts || session.denials.standing !== standing;
		if (decision.override || haveDenialsChanged) guarded.refresh();
		if (decision.override === "block") guarded.conversation.shareWords();

		if (blockMessage === undefined) {
			if (decision.step === "no-verdict" && !decision.override) report("allowed unchecked (failOpen)", decision, ctx);
			await this.#contained.noteAllowed(decided, ctx);
			return { form, decided };
		}
		if (!guarded.hasHuman(ctx) && decision.step !== "interrupted") {
			report("blocked", decision, ctx);
			this.#stopAtLimit(ctx);
		}
		return { block: true, reason: blockMessage };
	}

	onShutdown(ctx: ExtensionContext): Promise<void> {
		return this.#contained.close(ctx);
	}

	onTurnEnd(): Promise<void> {
		this.#contained.afterTurn();
		return this.#undo.afterTurn();
	}

	async onToolResult(event: ToolResultEvent, ctx: ExtensionContext): Promise<ResultChange | undefined> {
		const { session, conversation } = this.#guarded;
		this.#contained.reopenShut(event.toolCallId);
		const record = await this.#undo.finish(event.toolCallId, ctx);
		const notes = await this.#contained.finish(event, record, ctx);
		this.#creations.confirm(event.toolCallId, textOf(event.content), session);
		this.#changes.afterRun(event, record, ctx);
		// Whoever answers a child's question may be its parent.
		if (!session.child) conversation.onToolResult({ tool: event.toolName, input: event.input }, event);
		const warning = session.enabled ? warnOfInjection(event, session) : undefined;
		return withNotes(event, warning ? [...notes, warning] : notes);
	}

	async #publish(decision: Decision, ctx: ExtensionContext): Promise<void> {
		try {
			await this.#log.append(decision);
		} catch (error) {
			if (!this.#hasWarnedOfLog) tell(ctx, `auto-mode: can't write ${this.#log.path}: ${messageOf(error)}`, "warning");
			this.#hasWarnedOfLog = true;
		}
		this.#guarded.pi.events.emit(DECISION_CHANNEL, copyOf(decision));
		const hint = this.#ruleHint.after(decision, this.#guarded.session, this.#guarded.pi);
		if (hint) tell(ctx, hint);
	}

	/** With nobody to ask, a limit ends the run. So does a classifier that stays down, or the agent could try for ever. */
	#stopAtLimit(ctx: ExtensionContext): void {
		const { limitReached, denials, config } = this.#guarded.session;
		const isClassifierDown = denials.missedVerdicts >= config.settings.maxConsecutiveDenials;
		const reason = isClassifierDown
			? `no verdict on ${counted(denials.missedVerdicts, "call")} in a row`
			: limitReached && `denial limit reached (${limitReached})`;
		if (reason && !this.#guarded.stoppedBecause) this.#guarded.stop(reason, ctx);
	}
}

/** How long a command may take is no part of what it does. */
function formOf({ toolName, input }: ToolCallEvent): string {
	return JSON.stringify(toolName === "bash" ? { ...input, timeout: undefined } : input);
}

/** A listener must not be able to change what the session keeps. */
function copyOf(decision: Decision): Decision {
	return { ...decision, classifier: decision.classifier && { ...decision.classifier } };
}

function report(what: string, decision: Decision, ctx: ExtensionContext): void {
	const action = printableLine(labelOf(decision), STDERR_ACTION_CHARS);
	const reason = printableLine(`${decision.rule ? `[${decision.rule}] ` : ""}${decision.reason}`, STDERR_REASON_CHARS);
	const where = decision.child ? ` in subagent ${decision.child}` : "";
	tell(ctx, `auto-mode: ${what}${where}: ${action}: ${reason}`, "warning");
}
