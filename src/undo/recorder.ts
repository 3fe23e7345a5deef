import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import type { Effect } from "../effects/types.ts";
import { isWithin } from "../workspace/places.ts";
import type { TrackedFiles } from "../workspace/tracked-files.ts";
import { Keeper, outlookOf } from "./recording/keeper.ts";
import { LeftOut } from "./recording/left-out.ts";
import { type Changing, type Occasion, OpenCall } from "./recording/open-call.ts";
import { recover } from "./recording/recover.ts";
import { Refs } from "./recording/refs.ts";
import { isChange, type Reach } from "./recording/scopes.ts";
import type { Surroundings } from "./recording/survey.ts";
import { obstacleAbove } from "./restoring/plan.ts";
import { History } from "./store/history.ts";
import type { Store } from "./store/store.ts";
import type { CallRecord, FileChange, Outlook } from "./types.ts";
import { causeOf } from "./versions.ts";

export type { Changing, Occasion };

const NOTHING_TO_KEEP: Outlook = { gaps: [], leftOut: [], isOpenEnded: false };

export interface RecorderOptions {
	store: Store;
	tracked: TrackedFiles;
	workspaces(): readonly string[];
	occasion(): Occasion;
	/** pi's own files, which change under every call. */
	skipped: readonly string[];
}

/** Keeps what a call could destroy before it runs, and records afterwards what it changed. */
export class Recorder {
	readonly store: Store;
	readonly #options: RecorderOptions;
	readonly #surroundings: Surroundings;
	readonly #keeper: Keeper;
	readonly #open = new Map<string, OpenCall>();
	/** Those that have ended, and whose record could not be written yet. */
	readonly #unrecorded: OpenCall[] = [];
	#history: History | undefined;
	#hasRecovered = false;
	#queue: Promise<unknown> = Promise.resolve();

	constructor(options: RecorderOptions) {
		const { store, tracked, workspaces, skipped } = options;
		this.store = store;
		this.#options = options;
		const refs = new Refs(store.places);
		this.#surroundings = { store, refs, leftOut: new LeftOut(store.places, tracked), skipped: new Set(skipped) };
		this.#keeper = new Keeper(this.#surroundings, workspaces);
	}

	get history(): History {
		const name = this.#options.occasion().history;
		if (this.#history?.name !== name) this.#history = new History(this.store, name);
		return this.#history;
	}

	/** How far the call could be taken back. Nothing is copied. */
	forecast(call: Reach, { looksAgain }: { looksAgain: boolean }): Promise<Outlook> {
		return this.#outlook(call, () => {
			const coverage = this.#keeper.cover(call, looksAgain);
			return outlookOf(coverage, this.#keeper.forecast(coverage), call);
		});
	}

	/** Keeps what the call could destroy. It never fails: what could not be kept is in the result. */
	begin(call: Changing): Promise<Outlook> {
		const open = this.#open.get(call.id);
		if (open?.call.effects === call.effects && open.call.isOpenEnded === call.isOpenEnded)
			return Promise.resolve(open.outlook);
		return open ? this.#beginAgain(call) : this.#outlook(call, () => this.#begin(call));
	}

	/** For a call that has yet to start: looks again if it has waited, so that the user's edits don't pass for its own. */
	async renew(id: string, maxAgeMs: number): Promise<void> {
		const open = this.#open.get(id);
		if (!open || (maxAgeMs > 0 && open.ageMs <= maxAgeMs)) return;
		await this.#beginAgain(open.call);
	}

	/** What the call changed, if anything. Throws if that can't be stored. */
	finish(id: string): Promise<CallRecord | undefined> {
		return this.#open.has(id) ? this.#inTurn(() => this.#finish(id)) : Promise.resolve(undefined);
	}

	/** Moves files, links and folders into the store. Undoing the record brings them back. */
	async setAside(paths: readonly string[], label: string): Promise<CallRecord | undefined> {
		const id = `set-aside-${randomUUID()}`;
		const effects = paths.map(
			(path): Effect => ({ kind: "delete", recursive: true, target: { spelled: path, path, real: path } }),
		);
		const { gaps, leftOut } = await this.begin({ id, effects, isOpenEnded: false, label: () => label });
		const unkept = [...gaps, ...leftOut.map((path) => ({ path, why: "it holds build output or dependencies" }))];
		for (const path of paths) {
			const isKept = unkept.every((gap) => !isWithin(gap.path, path) && !isWithin(path, gap.path));
			if (isKept && !obstacleAbove(path)) rmSync(path, { recursive: true, force: true });
		}
		this.#open.get(id)?.coverage.gaps.push(...unkept);
		return this.finish(id);
	}

	/** For a call that did not run. What a sibling has left to it is recorded all the same. */
	async discard(id: string): Promise<void> {
		const open = this.#open.get(id);
		if (open?.isOwed) return void (await this.finish(id).catch(() => undefined));
		open?.discard();
		this.#open.delete(id);
	}

	/** For when a turn is over. A call that is still open was blocked by another extension, or skipped on an interrupt. */
	async closeAll(): Promise<void> {
		for (const id of [...this.#open.keys()]) await this.discard(id);
	}

	/** Records the calls that a full disk kept off the record, and those during which a pi was killed. */
	recover(): Promise<void> {
		return this.#inTurn(() => this.#recover());
	}

	async #recover(): Promise<void> {
		this.#hasRecovered = true;
		this.#recordEnded();
		await recover(this.history, this.#surroundings, this.#keeper);
	}

	async #outlook(call: Reach & { movesRefs?: boolean }, find: () => Outlook | Promise<Outlook>): Promise<Outlook> {
		if (!call.isOpenEnded && !call.movesRefs && !call.effects.some(isChange)) return NOTHING_TO_KEEP;
		const allUnkept = (why: string): Outlook => ({
			...NOTHING_TO_KEEP,
			isOpenEnded: call.isOpenEnded,
			gaps: [{ path: this.store.places.root, why }],
		});
		if (!this.store.settings.enabled) return allUnkept("undo is switched off");
		return this.#inTurn(find).catch((error) => allUnkept(causeOf(error)));
	}

	async #beginAgain(call: Changing): Promise<Outlook> {
		await this.discard(call.id);
		return this.begin(call);
	}

	async #begin(call: Changing): Promise<Outlook> {
		// A store that fails here fails below too, where that is reported.
		if (!this.#hasRecovered) await this.#recover().catch(() => undefined);
		const means = { store: this.store, keeper: this.#keeper, refs: this.#surroundings.refs, history: this.history };
		const open = new OpenCall(call, this.#options.occasion(), means);
		const { surveys, gaps } = open.coverage;
		if (surveys.length + gaps.length === 0 && !call.movesRefs) return NOTHING_TO_KEEP;
		await open.start();
		this.#open.set(call.id, open);
		return open.outlook;
	}

	async #finish(id: string): Promise<CallRecord | undefined> {
		const open = this.#open.get(id);
		if (!open) return undefined;
		this.#open.delete(id);
		await open.end((change) => open.call.isOpenEnded && this.#leaveToSibling(change));
		this.#unrecorded.push(open);
		return this.#recordEnded();
	}

	/** Gives the last one's record. */
	#recordEnded(): CallRecord | undefined {
		let record: CallRecord | undefined;
		for (const ended of [...this.#unrecorded]) {
			record = ended.record();
			this.#unrecorded.shift();
		}
		return record;
	}

	/** Of calls that run at once, a change goes to the one that names the file. */
	#leaveToSibling(change: FileChange): boolean {
		const sibling = [...this.#open.values()].find((open) => open.canRecord(change));
		if (sibling) sibling.isOwed = true;
		return sibling !== undefined;
	}

	#inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
		const result = this.#queue.then(work);
		this.#queue = result.catch(() => undefined);
		return result;
	}
}
