import { type ExtensionAPI, type ExtensionContext, getAgentDir } from "@mariozechner/pi-coding-agent";
import { Outages } from "../classifier/outages.ts";
import type { Config } from "../config/types.ts";
import { labelOf } from "../session/decision.ts";
import { ENTRY_TYPE, toStored } from "../session/entries.ts";
import { Session } from "../session/session.ts";
import { findPlaces } from "../workspace/places.ts";
import { Conversation } from "./conversation.ts";
import { DialogQueue } from "./dialog-queue.ts";
import type { Display, Status } from "./display.ts";
import { Flags } from "./flags.ts";
import { HiddenTools } from "./hidden-tools.ts";
import { loadHostConfig } from "./load-config.ts";
import { occasionsOf } from "./occasions.ts";
import { hookedShellOf, type Shell } from "./session-hook.ts";
import { tell } from "./tell.ts";

/** The guard at work in one pi session: its state, and what it shows of it. */
export class GuardedSession {
	readonly pi: ExtensionAPI;
	readonly models: ExtensionContext["modelRegistry"];
	readonly session: Session;
	readonly conversation: Conversation;
	readonly flags: Flags;
	readonly shell: () => Shell | undefined;
	readonly outages = new Outages();
	readonly dialogs = new DialogQueue();
	/** Closes the start-up dialogs, which must not keep an override prompt waiting. */
	readonly startUp = new AbortController();
	/** Why a run with nobody to ask was stopped. */
	stoppedBecause: string | undefined;
	readonly #hiddenTools: HiddenTools;
	readonly #display: Display | undefined;
	#openReviews = 0;
	/** For the footer: what the probe found under a config. */
	#sandbox: { config: Config; state?: Status["sandbox"] } | undefined;

	constructor(pi: ExtensionAPI, ctx: ExtensionContext, display: Display | undefined) {
		const { sessionManager } = ctx;
		const places = findPlaces({ cwd: ctx.cwd, agentDir: getAgentDir(), sessionFile: sessionManager.getSessionFile() });
		this.pi = pi;
		this.models = ctx.modelRegistry;
		this.shell = () => hookedShellOf(sessionManager);
		this.session = new Session({
			id: ctx.sessionManager.getSessionId(),
			places,
			config: loadHostConfig(places),
			store: (entry) => {
				if (entry.type === "reading") this.conversation.shareWords();
				pi.appendEntry(ENTRY_TYPE, toStored(entry));
			},
		});
		this.conversation = new Conversation(this.session);
		const { handOver } = this.conversation;
		this.flags = new Flags(pi, handOver.isChild);
		this.session.config = this.flags.over(this.session.config);
		this.session.parentLevel = () => handOver.parentLevel();
		this.session.occasion = occasionsOf(ctx.sessionManager, handOver.isChild);
		this.#hiddenTools = new HiddenTools(pi);
		this.#display = display;
		this.restore(ctx);
	}

	/** Whether a human can be asked. A child agent's client, if it has one, is another agent. */
	hasHuman(ctx: ExtensionContext): boolean {
		return ctx.hasUI && !this.conversation.handOver.isChild;
	}

	restore(ctx: ExtensionContext): void {
		this.conversation.restore(ctx);
		this.flags.applyTo(this.session, ctx);
		this.#hiddenTools.restore(ctx);
		this.refresh();
	}

	reloadConfig(): void {
		this.session.config = this.flags.over(loadHostConfig(this.session.places));
		this.outages.clear();
		this.session.journal.readings.retry();
		this.refresh();
	}

	/** Brings pi's tool list, child agents and the screen up to date with the state. */
	refresh(): void {
		this.conversation.handOver.offerLevel(this.session.enabled ? this.session.level : undefined);
		this.#hiddenTools.update(this.session);
		// The first call that needs the sandbox reports what went wrong.
		this.#probeSandbox().catch(() => undefined);
		this.#showStatus();
		const blocks = this.session.enabled ? this.session.denials.standing : [];
		this.#display?.showDenials(blocks.map(({ decision }) => ({ action: labelOf(decision), reason: decision.reason })));
	}

	async whileChecking<Result>(review: Promise<Result>): Promise<Result> {
		this.#openReviews += 1;
		this.#showStatus();
		try {
			return await review;
		} finally {
			this.#openReviews -= 1;
			this.#showStatus();
		}
	}

	/** Ends a run with nobody to ask, for good. */
	stop(reason: string, ctx: ExtensionContext): void {
		this.stoppedBecause = reason;
		tell(ctx, `auto-mode: stopping the run: ${reason}.`, "error");
		process.exitCode = 1;
		ctx.abort();
	}

	close(): void {
		this.startUp.abort();
		this.session.closing.abort();
		this.conversation.handOver.withdraw();
		this.#display?.dispose();
		this.#hiddenTools.showAll();
	}

	async #probeSandbox(): Promise<void> {
		const { enabled, sandboxEnabled, config, closing } = this.session;
		if (!this.#display || !enabled || !sandboxEnabled || this.#sandbox?.config === config) return;
		const sandbox = { ...this.#sandbox, config };
		this.#sandbox = sandbox;
		const engine = await (await import("./sandbox/state.ts")).engineFor(this);
		sandbox.state = "script" in engine ? "on" : "unavailable";
		if (!closing.signal.aborted) this.#showStatus();
	}

	#showStatus(): void {
		const { enabled, level, limitReached, denials, config, sandboxEnabled } = this.session;
		// Someone who keeps it off in the config needs no reminder.
		const wasSwitchedOff = config.sandbox.enabled || this.#sandbox !== undefined;
		const running = this.#openReviews > 0 ? "checking" : "on";
		this.#display?.showStatus({
			state: !enabled ? "off" : limitReached && level === "auto" ? "paused" : running,
			level,
			failOpen: config.settings.failOpen,
			sandbox: sandboxEnabled ? this.#sandbox?.state : wasSwitchedOff ? "off" : undefined,
			...denials.counts,
			maxConsecutive: config.settings.maxConsecutiveDenials,
			maxTotal: config.settings.maxTotalDenials,
		});
	}
}
