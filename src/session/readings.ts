import { createHash } from "node:crypto";
import { z } from "zod/v3";
import type { Prohibition } from "../bans/bans.ts";

/** What a model read in a text. `isClear` is false when its reply was neither NO nor a list of bans. */
export const findingsSchema = z.object({ bans: z.array(z.string()), isClear: z.boolean() });
export type Findings = z.infer<typeof findingsSchema>;

export interface UnreadMessage {
	digest: string;
	text: string;
	proposal?: string;
	/** It still waits in pi's queue. */
	isQueued?: boolean;
	/** A model has been asked. If none replied, the message stays here, and is sent again after a resume or a reload. */
	isSent?: boolean;
}

export function digestOf(text: string): string {
	return createHash("sha256").update(text).digest("hex").slice(0, 32);
}

/** The `# Message` readings of one branch: what is yet to be read, what is under way, and the bans that were found. */
export class Readings {
	unread: UnreadMessage[] = [];
	readonly open = new Set<Promise<void>>();
	/** By the text of a guidance file. Empty until its reading is in. */
	readonly ofGuidance = new Map<string, readonly Prohibition[]>();
	/** Why the latest reading that got no reply got none. */
	failure: string | undefined;
	readonly #bans = new Map<string, Prohibition>();
	#unclear: Prohibition | undefined;
	/** By digest, whether the reading of a message that has yet to be delivered was clear. */
	readonly #ahead = new Map<string, boolean>();

	get prohibitions(): Prohibition[] {
		return [...(this.#unclear ? [this.#unclear] : []), ...this.#bans.values()];
	}

	get findings(): Findings {
		return { bans: [...this.#bans.keys()], isClear: !this.#unclear };
	}

	addQueued(text: string): void {
		this.unread.push({ digest: digestOf(text), text, isQueued: true });
	}

	addMessage(text: string, proposal: string | undefined, isFromUser: boolean): void {
		if (isFromUser) this.#unclear = undefined;
		const digest = digestOf(text);
		if (this.#ahead.get(digest) === false) this.markUnclear();
		if (this.#ahead.delete(digest)) return;
		const queued = this.unread.find((message) => message.isQueued && message.digest === digest);
		if (queued) queued.isQueued = false;
		else this.unread.push({ digest, text, proposal });
	}

	/** Takes in the reading of the messages with these digests. */
	apply(digests: readonly string[], { bans, isClear }: Findings): void {
		for (const digest of digests) {
			const message = this.unread.find((unread) => unread.digest === digest);
			if (!message || message.isQueued) this.#ahead.set(digest, isClear);
			this.unread = this.unread.filter((unread) => unread !== message);
		}
		for (const sentence of bans) this.#bans.set(sentence, { sentence, reading: "clear" });
		if (!isClear) this.markUnclear();
	}

	/** For a child agent: its parent has read the messages so far. */
	inherit(findings: Findings): void {
		this.unread = [];
		this.apply([], findings);
	}

	/** Lets the texts that got no reply be sent again. */
	retry(): void {
		if (this.failure === undefined || this.open.size > 0) return;
		this.failure = undefined;
		for (const message of this.unread) message.isSent = false;
		for (const [text, bans] of this.ofGuidance) if (bans.length === 0) this.ofGuidance.delete(text);
	}

	/** What was forbidden is not known, so every change counts as forbidden until the user speaks again. */
	markUnclear(file?: string): void {
		this.#unclear = { sentence: "Do not change any files.", file, reading: "unclear" };
	}
}
