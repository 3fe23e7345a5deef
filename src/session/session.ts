import { type Level, stricter } from "../config/levels.ts";
import type { Config } from "../config/types.ts";
import type { ToolCall } from "../effects/types.ts";
import type { Occasion } from "../undo/recorder.ts";
import type { Places } from "../workspace/places.ts";
import type { Repository } from "../workspace/repository.ts";
import { TrackedFiles } from "../workspace/tracked-files.ts";
import { Denials } from "./denials.ts";
import type { Entry } from "./entries.ts";
import { Journal } from "./journal.ts";

export interface SessionOptions {
	id: string;
	places: Places;
	config: Config;
	/** Keeps an entry for the next time that the session is opened. */
	store(entry: Entry): void;
}

/** What sets a child agent inside pi's process apart from the session that it works for. */
export interface Delegation {
	name: string;
	/** What each child above it was told, and last what it was told itself. These words can forbid, but not grant. */
	tasks: readonly Journal[];
}

/** Everything that the guard knows about one pi session. */
export class Session {
	readonly id: string;
	readonly places: Places;
	readonly tracked: TrackedFiles;
	/** Ends the requests that are under way in the background. */
	readonly closing = new AbortController();
	/** What the readings in the background have cost since pi opened the session. */
	readonly readingsUse = { requests: 0, tokens: 0, cost: 0 };
	/** Present in a child agent's view of the session. */
	readonly child?: Delegation;
	config: Config;

	journal = new Journal();
	denials = new Denials();
	/** Real paths of the files and folders that the agent created. */
	createdByAgent = new Set<string>();
	/** By real path, the stamp that a file had when the agent last wrote or read all of it. */
	knownContents = new Map<string, string>();
	/** By fingerprint, the calls that the human approved. */
	readonly approvals = new Map<string, "session" | "once" | "spent">();
	/** As it was before the agent's first turn. */
	repository: Repository | undefined;

	/** By id, the calls of the agent's latest message. pi checks them one by one, then runs them together. */
	batch = new Map<string, { call: ToolCall; checked: boolean }>();
	/** What the human has typed that pi has yet to hand to the agent. */
	queuedWords: readonly string[] = [];

	/** The level of the agent that started this one, which it may not fall below. None while that one is unguarded. */
	parentLevel: () => Level | undefined = () => undefined;

	/** Where the changes of a call that starts now are recorded. */
	occasion: () => Occasion = () => ({ history: this.id, turn: "none", bySubagent: false });

	readonly #store: (entry: Entry) => void;
	#enabledForSession: boolean | undefined;
	#levelForSession: Level | undefined;
	#sandboxForSession: boolean | undefined;

	constructor({ id, places, config, store }: SessionOptions) {
		this.id = id;
		this.places = places;
		this.config = config;
		this.tracked = new TrackedFiles(places);
		this.#store = store;
	}

	get enabled(): boolean {
		return (this.#enabledForSession ?? this.config.settings.enabled) || this.parentLevel() !== undefined;
	}

	get level(): Level {
		return stricter(this.#levelForSession ?? this.config.settings.level, this.parentLevel());
	}

	get sandboxEnabled(): boolean {
		return this.#sandboxForSession ?? this.config.sandbox.enabled;
	}

	/** Whether the guard may send a model anything, for a call or in the background. */
	get asksModels(): boolean {
		return this.enabled && this.level === "auto";
	}

	/** The denial limit that has been reached, in words. */
	get limitReached(): string | undefined {
		return this.denials.limitReached(this.config.settings);
	}

	/** For when the human approves a call. The total starts again only if it is at its limit. */
	endPause(): void {
		if (!this.limitReached) return;
		const { total } = this.denials.counts;
		const totalLeft = total >= this.config.settings.maxTotalDenials ? 0 : total;
		this.commit({ type: "counts", counts: { consecutive: 0, total: totalLeft } });
	}

	noteReadingUse({ requests, tokens, cost }: Session["readingsUse"]): void {
		this.readingsUse.requests += requests;
		this.readingsUse.tokens += tokens;
		this.readingsUse.cost += cost;
	}

	/** Makes a change and stores it. */
	commit(entry: Entry): void {
		this.apply(entry);
		try {
			this.#store(entry);
		} catch {
			// A full disk must not break a tool call. The change holds in memory, and pi reports its own failing writes.
		}
	}

	/** Makes a change that is already stored. */
	apply(entry: Entry): void {
		this.denials.apply(entry);
		this.journal.unseenEdits.apply(entry);
		switch (entry.type) {
			case "block":
				this.journal.afterDenial ||= entry.counts !== undefined;
				break;
			case "note": {
				// Words that come with a block don't end the caution that follows it.
				const { afterDenial } = this.journal;
				this.journal.addWords("user", entry.text);
				this.journal.afterDenial = afterDenial;
				break;
			}
			case "reading":
				this.journal.readings.apply(entry.of, entry.findings);
				break;
			case "injection":
				this.journal.addInjection(entry.tool, entry.sign);
				break;
			case "created":
				for (const path of entry.paths) this.createdByAgent.add(path);
				break;
			case "mode":
				this.#enabledForSession = entry.enabled;
				break;
			case "sandbox":
				this.#sandboxForSession = entry.enabled;
				break;
			case "level":
				this.#levelForSession = entry.level;
				break;
			case "approval":
				this.approvals.set(entry.fingerprint, entry.lasts);
				break;
			case "repository":
				this.repository = entry.repository;
				break;
		}
	}

	/** Forgets what belongs to one branch of the conversation, before another is read in. */
	leaveBranch(): void {
		this.journal = new Journal();
		this.denials = new Denials();
		this.createdByAgent = new Set();
		this.knownContents = new Map();
		this.batch = new Map();
	}
}
