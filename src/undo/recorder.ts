import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import type { Effect } from "../effects/types.ts";
import { isWithin } from "../workspace/places.ts";
import type { TrackedFiles } from "../workspace/tracked-files.ts";
import { allLost, type Coverage, gapsOf, Keeper, outlookOf } from "./recording/keeper.ts";
import { LeftOut } from "./recording/left-out.ts";
import { type CallFields, preciseNow, recordOf } from "./recording/record.ts";
import { recover } from "./recording/recover.ts";
import { movesBetween, Refs, type RefValues } from "./recording/refs.ts";
import { markRunning } from "./recording/running.ts";
import { isChange, type Reach } from "./recording/scopes.ts";
import type { Surroundings, Watch } from "./recording/survey.ts";
import { obstacleAbove } from "./restoring/plan.ts";
import { History } from "./store/history.ts";
import type { Store } from "./store/store.ts";
import type { CallRecord, FileChange, Outlook } from "./types.ts";
import { causeOf } from "./versions.ts";

/** A sweep by another process may take a copy before the call that needs it is on record. */
const MAX_ATTEMPTS = 3;
const NOTHING_TO_KEEP: Outlook = { gaps: [], leftOut: [], isOpenEnded: false };

export interface Changing extends Reach {
	id: string;
	label(): string;
}

/** Where a call's record belongs. */
export interface Occasion {
	history: string;
	turn: string;
	bySubagent: boolean;
}

export interface RecorderOptions {
	store: Store;
	tracked: TrackedFiles;
	workspaces(): readonly string[];
	occasion(): Occasion;
	/** pi's own files, which change under every call. */
	skipped: readonly string[];
}

interface OpenCall {
	call: Changing;
	fields: CallFields;
	history: History;
	lastNumber: number;
	coverage: Coverage;
	watches: Watch[];
	refs: RefValues | undefined;
	outlook: Outlook;
	/** A sibling has left a change to it, so it must be recorded even if it never ran. */
	isOwed?: boolean;
	unmark?(): void;
}

/** Keeps what a call could destroy before it runs, and records afterwards what it changed. */
export class Recorder {
	readonly store: Store;
	readonly #options: RecorderOptions;
	readonly #surroundings: Surroundings;
	readonly #keeper: Keeper;
	readonly #refs: Refs;
	readonly #open = new Map<string, OpenCall>();
	#history: History | undefined;
	#hasRecovered = false;
	#queue: Promise<unknown> = Promise.resolve();

	constructor(options: RecorderOptions) {
		const { store, tracked, workspaces, skipped } = options;
		this.store = store;
		this.#options = options;
		this.#surroundings = { store, leftOut: new LeftOut(store.places, tracked), skipped: new Set(skipped) };
		this.#keeper = new Keeper(this.#surroundings, workspaces);
		this.#refs = new Refs(store.places);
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
		this.discard(call.id);
		return this.#outlook(call, () => this.#begin(call));
	}

	/** For a call that has yet to start: looks again if it has waited, so that the user's edits don't pass for its own. */
	async renew(id: string, maxAgeMs: number): Promise<void> {
		const open = this.#open.get(id);
		if (!open || Date.now() - open.fields.startedAt <= maxAgeMs) return;
		this.discard(id);
		await this.begin(open.call);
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

	/** For a call that did not run. */
	discard(id: string): void {
		const open = this.#open.get(id);
		if (!open) return;
		this.#changesUnder(open);
		this.#open.delete(id);
		open.unmark?.();
	}

	/** For when a turn is over. A call that is still open was blocked by another extension, or skipped on an interrupt. */
	async closeAll(): Promise<void> {
		for (const [id, { isOwed }] of [...this.#open]) {
			if (isOwed) await this.finish(id).catch(() => undefined);
			else this.discard(id);
		}
	}

	/** Records the calls during which a pi was killed. */
	recover(): Promise<void> {
		return this.#inTurn(() => recover(this.history, this.#surroundings, this.#keeper, this.#refs));
	}

	async #outlook(call: Reach, find: () => Outlook | Promise<Outlook>): Promise<Outlook> {
		if (!call.isOpenEnded && !call.effects.some(isChange)) return NOTHING_TO_KEEP;
		const allUnkept = (why: string): Outlook => ({
			...NOTHING_TO_KEEP,
			isOpenEnded: call.isOpenEnded,
			gaps: [{ path: this.store.places.root, why }],
		});
		if (!this.store.settings.enabled) return allUnkept("undo is switched off");
		return this.#inTurn(find).catch((error) => allUnkept(causeOf(error)));
	}

	async #begin(call: Changing): Promise<Outlook> {
		if (!this.#hasRecovered) {
			this.#hasRecovered = true;
			// A store that fails here fails below too, where that is reported.
			await recover(this.history, this.#surroundings, this.#keeper, this.#refs).catch(() => undefined);
		}
		const { history, turn, bySubagent } = this.#options.occasion();
		const coverage = this.#keeper.cover(call, true);
		if (coverage.surveys.length + coverage.gaps.length === 0) return NOTHING_TO_KEEP;
		const refs = call.isOpenEnded ? this.#refs.now() : undefined;
		const fields: CallFields = {
			version: 1,
			callId: call.id,
			label: call.label(),
			turn,
			bySubagent,
			startedAt: preciseNow(),
		};
		let unmark: (() => void) | undefined;
		let outlook: Outlook;
		let lastNumber = 0;
		try {
			lastNumber = this.history.lastNumber("call");
			for (let attempt = 1; ; attempt++) {
				const { sweep } = this.store.usage();
				await this.#keeper.keep(coverage);
				const snapshots = coverage.surveys.map((survey) => survey.snapshot());
				fields.startedAt = preciseNow();
				unmark?.();
				unmark = markRunning(this.store, { ...fields, history, pid: process.pid, snapshots, refs });
				if (sweep === this.store.usage().sweep || attempt === MAX_ATTEMPTS) break;
			}
			outlook = outlookOf(coverage, gapsOf(coverage), call);
		} catch (error) {
			outlook = { ...outlookOf(coverage, allLost(coverage, error), call), storeFault: causeOf(error) };
		}
		const watches = coverage.surveys.map((survey) => survey.watch());
		this.#open.set(call.id, {
			call,
			fields,
			history: this.history,
			lastNumber,
			coverage,
			watches,
			refs,
			outlook,
			unmark,
		});
		return outlook;
	}

	async #finish(id: string): Promise<CallRecord | undefined> {
		const open = this.#open.get(id);
		if (!open) return undefined;
		const { coverage, history } = open;
		try {
			for (const survey of coverage.surveys) survey.look();
			// The old content is safe already. The new is only for the diff, and for the next call.
			await this.#keeper.keep(coverage).catch(() => undefined);
			const record = recordOf(open.fields, {
				changes: this.#changesUnder(open).filter(({ path }) => !this.#leavesToSibling(path, open)),
				refs: open.refs ? movesBetween(open.refs, this.#refs.now()) : [],
				gaps: [...coverage.gaps, ...coverage.surveys.flatMap((survey) => survey.unseenFolders())],
				others: history.callsAfter(open.lastNumber),
			});
			return record && history.add("call", record);
		} finally {
			this.discard(id);
		}
	}

	/** Of calls that run at once, a change goes to the one that names the file. */
	#leavesToSibling(path: string, { call }: OpenCall): boolean {
		const names = ({ coverage }: OpenCall): boolean =>
			coverage.surveys.some(({ scope }) =>
				scope.reach === "itself" ? path === scope.root : isWithin(path, scope.root),
			);
		const sibling = call.isOpenEnded
			? [...this.#open.values()].find((open) => !open.call.isOpenEnded && names(open))
			: undefined;
		if (sibling) sibling.isOwed = true;
		return sibling !== undefined;
	}

	#changesUnder({ coverage, watches }: OpenCall): FileChange[] {
		return watches.splice(0).flatMap((watch, index) => coverage.surveys[index]?.unwatch(watch) ?? []);
	}

	#inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
		const result = this.#queue.then(work);
		this.#queue = result.catch(() => undefined);
		return result;
	}
}
