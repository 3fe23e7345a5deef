import { isWithin } from "../../workspace/places.ts";
import type { History } from "../store/history.ts";
import type { Store } from "../store/store.ts";
import type { CallRecord, FileChange, Outlook } from "../types.ts";
import { causeOf, isSame } from "../versions.ts";
import { allLost, type Coverage, gapsOf, type Keeper, outlookOf } from "./keeper.ts";
import { type CallFields, preciseNow, recordOf } from "./record.ts";
import { movesBetween, type Refs, type RefValues } from "./refs.ts";
import { markRunning, type RunningMark } from "./running.ts";
import type { Reach } from "./scopes.ts";
import type { Watch } from "./survey.ts";

/** A sweep by another process may take a copy before the call that needs it is on record. */
const MAX_ATTEMPTS = 3;

export interface Changing extends Reach {
	id: string;
	/** It may move a git ref, though its files are known. */
	movesRefs?: boolean;
	label(): string;
}

/** Where a call's record belongs. */
export interface Occasion {
	history: string;
	turn: string;
	bySubagent: boolean;
}

export interface Means {
	store: Store;
	keeper: Keeper;
	refs: Refs;
	history: History;
}

/** One call, from its snapshot to its record. */
export class OpenCall {
	readonly call: Changing;
	readonly coverage: Coverage;
	outlook: Outlook;
	/** A sibling has left a change to it, so it must be recorded even if it never ran. */
	isOwed = false;
	readonly #means: Means;
	readonly #fields: CallFields;
	readonly #refsBefore: RefValues | undefined;
	#lastNumber = 0;
	#watches: Watch[] = [];
	#mark: RunningMark | undefined;
	#found: Omit<CallRecord, "number"> | undefined;

	constructor(call: Changing, { turn, bySubagent }: Occasion, means: Means) {
		this.call = call;
		this.#means = means;
		this.coverage = means.keeper.cover(call, true);
		this.outlook = outlookOf(this.coverage, [], call);
		this.#refsBefore = call.isOpenEnded || call.movesRefs ? means.refs.now() : undefined;
		this.#fields = { version: 1, callId: call.id, label: "", turn, bySubagent, startedAt: preciseNow() };
	}

	get ageMs(): number {
		return Date.now() - this.#fields.startedAt;
	}

	/** Makes the copies, and stores what a later pi would need if this one were killed. */
	async start(): Promise<void> {
		const { store, keeper, history } = this.#means;
		const { coverage, call } = this;
		this.#fields.label = call.label();
		try {
			this.#lastNumber = history.lastNumber("call");
			for (let attempt = 1; ; attempt++) {
				const sweep = await keeper.keep(coverage);
				const snapshots = coverage.surveys.map((survey) => survey.snapshot());
				this.#fields.startedAt = preciseNow();
				this.#mark?.remove();
				const running = { history: history.name, pid: process.pid, snapshots, refs: this.#refsBefore };
				this.#mark = markRunning(store, { ...this.#fields, ...running });
				if (sweep === store.usage().sweep || attempt === MAX_ATTEMPTS) break;
			}
			this.outlook = outlookOf(coverage, gapsOf(coverage), call);
		} catch (error) {
			this.outlook = { ...outlookOf(coverage, allLost(coverage, error), call), storeFault: causeOf(error) };
		}
		this.#watches = coverage.surveys.map((survey) => survey.watch());
	}

	/** Whether the path is one of its known targets, and it began in time to see what lay there before. */
	canRecord({ path, before }: FileChange): boolean {
		if (this.call.isOpenEnded) return false;
		return this.coverage.surveys.some((survey, index) => {
			const { root, reach } = survey.scope;
			const isNamed = reach === "itself" ? path === root : isWithin(path, root);
			return isNamed && isSame(survey.versionAt(path, this.#watches[index]), before);
		});
	}

	/** Finds what has changed, but for the paths that are another call's. */
	async end(isAnothers: (change: FileChange) => boolean): Promise<void> {
		const { keeper, refs, history } = this.#means;
		const { surveys, gaps } = this.coverage;
		try {
			for (const survey of surveys) survey.look();
			// The old content is safe already. The new is only for the diff, and for the next call.
			await keeper.keep(this.coverage).catch(() => undefined);
			this.#found = recordOf(this.#fields, {
				changes: this.#unwatch().filter((change) => !isAnothers(change)),
				refs: this.#refsBefore ? movesBetween(this.#refsBefore, refs.now()) : [],
				gaps: [...gaps, ...surveys.flatMap((survey) => survey.unseenFolders())],
				others: history.callsAfter(this.#lastNumber),
			});
		} finally {
			this.#unwatch();
			this.#mark?.stop();
		}
	}

	/** If it throws, as on a full disk, it can be tried again, and a later pi can still work the changes out. */
	record(): CallRecord | undefined {
		const record = this.#found && this.#means.history.add("call", this.#found);
		this.discard();
		return record;
	}

	discard(): void {
		this.#unwatch();
		this.#mark?.remove();
	}

	#unwatch(): FileChange[] {
		return this.#watches.splice(0).flatMap((watch, index) => this.coverage.surveys[index]?.unwatch(watch) ?? []);
	}
}
