import type { ExtensionContext, ToolResultEvent } from "@mariozechner/pi-coding-agent";
import type { DecidedCall } from "../../guard/settle.ts";
import { commandOf } from "../../rules/restrictions.ts";
import type { Ruling } from "../../rules/ruling.ts";
import { Before } from "../../sandbox/afterwards.ts";
import type { Drawing } from "../../sandbox/boundary/boundaries.ts";
import type { Boundary } from "../../sandbox/boundary/boundary.ts";
import type { Engine } from "../../sandbox/engines/engine.ts";
import { type Launcher, writeLauncher } from "../../sandbox/engines/launcher.ts";
import { despiteVanishing } from "../../sandbox/engines/vanished.ts";
import { noteOnFailure } from "../../sandbox/note.ts";
import type { ExaminedCall } from "../../session/calls.ts";
import { boundariesOf, CONTAINED, drawFor, rememberWayOut, whyReviewed } from "../../session/sandbox.ts";
import { changing, undoOf } from "../../session/undo.ts";
import { printableLine } from "../../text/printable.ts";
import { messageOf } from "../../text/wording.ts";
import type { CallRecord } from "../../undo/types.ts";
import type { GuardedSession } from "../guarded-session.ts";
import type { BashResult, Substitute } from "../hooked-guard.ts";
import { textOf } from "../messages.ts";
import { tell } from "../tell.ts";
import { type Allowed, type Ended, reportLosses, setAsidePlanted } from "./aftermath.ts";
import { Siblings } from "./siblings.ts";
import { engineFor } from "./state.ts";

const CAUSE_CHARS = 200;

interface Plan extends Ended {
	command: string;
	boundary: Boundary;
	engine: Engine;
	launcher: Launcher;
	draw(): Drawing;
	/** Of the run that it belongs to. */
	signal: AbortSignal | undefined;
	/** Whether pi has been given the launcher. */
	isWrapped?: true;
}

/** What a call that runs outside was allowed to change. */
interface Targets {
	paths: readonly Allowed[];
	signal: AbortSignal | undefined;
}

/** Of every session in this process, since subagents work side by side in one folder. */
const plansUnderWay = new Set<Plan>();
const targetsUnderWay = new Set<Targets>();
/** By the session's id, the notices that it has had. */
const said = new Set<string>();

/** The way of a session's calls through the sandbox: planned when judged, wrapped when run, looked after when done. */
export class ContainedCalls {
	readonly #guarded: GuardedSession;
	readonly #plans = new Map<string, Plan>();
	readonly #targets = new Map<string, Targets>();
	readonly #siblings = new Siblings();

	constructor(guarded: GuardedSession) {
		this.#guarded = guarded;
	}

	/** The step `sandbox`. All is made ready here, so that a call whose boundary can't be set up can still be reviewed. */
	async plan(examined: ExaminedCall, ctx: ExtensionContext): Promise<Ruling | undefined> {
		const { session } = this.#guarded;
		this.#forget(examined.id);
		if (!session.sandboxEnabled || whyReviewed(examined, session)) return undefined;
		const engine = await engineFor(this.#guarded);
		if (!("script" in engine))
			return this.#sayOnce(`no sandbox, as ${engine.cause}, so such calls are reviewed. ${engine.remedy}`, ctx);
		if (!examined.isHooked) return undefined;
		try {
			const command = commandOf(examined.call);
			const outlook = await undoOf(session).begin(changing(examined, session));
			const draw = (): Drawing => drawFor(examined, outlook, session);
			const drawing = draw();
			const { boundary } = drawing;
			const launcher = writeLauncher(await engine.script(command, boundary), session.places);
			const before = new Before(drawing);
			const plan = { command, boundary, engine, launcher, draw, before, allowed: allowedNow(), signal: ctx.signal };
			this.#plans.set(examined.id, plan);
			plansUnderWay.add(plan);
			return CONTAINED;
		} catch (error) {
			return this.#sayOnce(`a call is reviewed instead of running in the sandbox, as ${messageOf(error)}.`, ctx);
		}
	}

	/** For each call that has been allowed. */
	async noteAllowed(decided: DecidedCall, ctx: ExtensionContext): Promise<void> {
		await rememberWayOut(decided, this.#guarded.session).catch((error) =>
			this.#sayOnce(`can't remember that a command needs the outside: ${messageOf(error)}.`, ctx),
		);
	}

	/** What pi is to run in place of a contained call's command. Throws rather than let one run bare. */
	wrap(decided: DecidedCall, ctx: ExtensionContext): Substitute | undefined {
		const { id, call, effects, decision } = decided;
		if (decision.step !== "sandbox") {
			this.#forget(id);
			this.#siblings.add(decided, ctx.signal);
			const paths = effects.flatMap((effect): Allowed[] => {
				if (effect.kind !== "write" || effect.target.real === undefined) return [];
				// A proved call brings nothing that is loaded unasked, so it excuses nothing in its folder.
				return [{ target: effect.target.real, withContent: !!effect.recursive && decision.step !== "fast-path" }];
			});
			if (paths.length === 0) return undefined;
			const targets = { paths, signal: ctx.signal };
			this.#targets.set(id, targets);
			targetsUnderWay.add(targets);
			for (const plan of plansUnderWay) plan.allowed = [...plan.allowed, ...paths];
			return undefined;
		}
		const plan = this.#plans.get(id);
		if (plan?.command !== commandOf(call)) throw new Error("Auto mode lost this call's sandbox, so it did not run.");
		plan.isWrapped = true;
		return { command: plan.launcher.command, run: (execute) => this.#run(id, plan, execute) };
	}

	async #run(id: string, plan: Plan, execute: () => Promise<BashResult>): Promise<BashResult> {
		try {
			await this.#siblings.ended(plan.signal);
			if (plan.allowed.length > 0) await redraw(plan);
		} catch (error) {
			this.#forget(id);
			throw error;
		}
		const start = async () => (await Promise.allSettled([execute()]))[0];
		const outcome = await despiteVanishing(plan.boundary, start, failureOf);
		if (outcome.status === "rejected") throw outcome.reason;
		return outcome.value;
	}

	afterTurn(): void {
		this.#siblings.clear();
	}

	/** For a call that has ended, before undo looks at what it changed. */
	reopenShut(id: string): void {
		const plan = this.#plans.get(id);
		if (plan?.isWrapped) boundariesOf(this.#guarded.session).reopenShut(plan.boundary);
	}

	/** Looks after a call that has ended. `record` gives undo's account of it. The result is what the agent is told. */
	async finish(event: ToolResultEvent, record: CallRecord | undefined, ctx: ExtensionContext): Promise<string[]> {
		const plan = this.#plans.get(event.toolCallId);
		this.#forget(event.toolCallId);
		if (!plan?.isWrapped) return [];
		const { session } = this.#guarded;
		const moves = await setAsidePlanted(plan, session, plansUnderWay).catch((error) => [
			`What contained code left could not be checked for files that are loaded unasked: ${printableLine(messageOf(error), CAUSE_CHARS)}`,
		]);
		const news = [...moves, ...reportLosses(record, session)];
		for (const line of news) tell(ctx, `auto-mode: ${line}`, "warning");
		const outcome = { command: plan.command, output: textOf(event.content), hasFailed: event.isError };
		const note = plan.signal?.aborted ? undefined : noteOnFailure(outcome, plan.boundary, session.places);
		return [...news.map((line) => `[Auto mode] ${line}`), ...(note ? [note] : [])];
	}

	/** For a call whose checks are over, in case another extension has blocked it. */
	dropIfUnwrapped(id: string): void {
		if (this.#plans.has(id) && !this.#plans.get(id)?.isWrapped) this.#forget(id);
	}

	/** When pi shuts down, a call that is still running gets no result. */
	async close(ctx: ExtensionContext): Promise<void> {
		const running = [...this.#plans.values()].filter(({ isWrapped, signal }) => isWrapped && !signal?.aborted);
		for (const id of [...this.#plans.keys(), ...this.#targets.keys()]) this.#forget(id);
		for (const plan of running) {
			boundariesOf(this.#guarded.session).reopenShut(plan.boundary);
			for (const line of await setAsidePlanted(plan, this.#guarded.session, plansUnderWay))
				tell(ctx, `auto-mode: ${line}`, "warning");
		}
	}

	#forget(id: string): void {
		const plan = this.#plans.get(id);
		plan?.launcher.remove();
		if (plan) plansUnderWay.delete(plan);
		const targets = this.#targets.get(id);
		if (targets) targetsUnderWay.delete(targets);
		this.#plans.delete(id);
		this.#targets.delete(id);
		this.#siblings.end(id);
	}

	#sayOnce(text: string, ctx: ExtensionContext): undefined {
		const notice = `${this.#guarded.session.id} ${text}`;
		if (!said.has(notice)) tell(ctx, `auto-mode: ${text}`, "warning");
		said.add(notice);
		return undefined;
	}
}

/** An interrupt can skip a call, which then never ends. */
function allowedNow(): Allowed[] {
	return [...targetsUnderWay].flatMap(({ paths, signal }) => (signal?.aborted ? [] : paths));
}

/** What calls beside it have written since the check may be secret or protected. Those that ended excuse no more. */
async function redraw(plan: Plan): Promise<void> {
	try {
		const drawing = plan.draw();
		plan.boundary = drawing.boundary;
		plan.before = new Before(drawing);
		plan.allowed = allowedNow();
		plan.launcher.rewrite(await plan.engine.script(plan.command, plan.boundary));
	} catch (error) {
		throw new Error(`[Auto mode] This command did not run, as ${messageOf(error)}. Send it again on its own.`);
	}
}

function failureOf(outcome: PromiseSettledResult<BashResult>): string | undefined {
	if (outcome.status === "rejected") return messageOf(outcome.reason);
	return outcome.value.isError ? textOf(outcome.value.content) : undefined;
}
