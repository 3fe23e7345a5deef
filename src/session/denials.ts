import type { Settings } from "../config/types.ts";
import type { Decision } from "./decision.ts";
import type { Counts, Entry } from "./entries.ts";

const MAX_KEPT_BLOCKS = 200;

export interface Block {
	/** Counts from 1 along the branch. `history approve` takes it. */
	number: number;
	decision: Decision;
	fingerprint?: string;
}

/** The denial counts and the blocked calls of the current branch. */
export class Denials {
	counts: Counts = { consecutive: 0, total: 0 };
	/** Oldest first. */
	readonly blocks: Block[] = [];
	/** Calls blocked in a row for want of a verdict. They are no denials, so they are not stored. */
	missedVerdicts = 0;
	/** The blocks since the last reset whose call was not allowed later. Each change makes a new list. */
	standing: readonly Block[] = [];

	apply(entry: Entry): void {
		if (entry.type === "block") {
			const number = (this.blocks.at(-1)?.number ?? 0) + 1;
			const block = { number, decision: entry.decision, fingerprint: entry.fingerprint };
			this.standing = [...this.standing, block].slice(-MAX_KEPT_BLOCKS);
			this.blocks.push(block);
			if (this.blocks.length > MAX_KEPT_BLOCKS) this.blocks.shift();
			this.counts = entry.counts ?? this.counts;
		} else if (entry.type === "lifted") {
			this.standing = this.standing.filter(({ number }) => !entry.blocks.includes(number));
		} else if (entry.type === "counts") {
			this.counts = entry.counts;
		} else if (entry.type === "reset") {
			this.counts = { consecutive: 0, total: 0 };
			this.missedVerdicts = 0;
			this.standing = [];
		}
	}

	/** The limit that has been reached, in words. */
	limitReached({ maxConsecutiveDenials, maxTotalDenials }: Settings): string | undefined {
		const { consecutive, total } = this.counts;
		if (consecutive >= maxConsecutiveDenials) return `${consecutive} denied in a row`;
		return total >= maxTotalDenials ? `${total} denied in all` : undefined;
	}
}
