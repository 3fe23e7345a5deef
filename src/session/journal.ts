import type { Prohibition } from "../bans/bans.ts";
import { prohibitionsIn } from "../bans/prohibitions.ts";
import type { ToolCall } from "../effects/types.ts";
import { clip, clipList } from "../text/clip.ts";
import { Readings } from "./readings.ts";
import { UnseenEdits } from "./unseen-edits.ts";

const MAX_MESSAGE_CHARS = 12_000;
const MAX_WORDS_CHARS = 60_000;
const CONDENSED_CHARS = 300;
const MAX_PROHIBITIONS_PER_MESSAGE = 40;

/**
 * - `user`: typed or chosen by the human. Nothing else can grant.
 * - `unverified`: a user message with no record of who wrote it.
 * - `delegated`: the task that another agent wrote for this one.
 */
export type Speaker = "user" | "unverified" | "delegated";

export interface Words {
	kind: "words";
	speaker: Speaker;
	text: string;
	/** The end of the agent's message, or its question, that these words answer. */
	proposal?: string;
}

export interface PastCall {
	kind: "call";
	call: ToolCall;
	/** `unchecked`: it did not run, but nobody refused it. */
	outcome: "allowed" | "approved" | "blocked" | "unchecked";
	/** Whether the classifier was asked about it. */
	reviewed: boolean;
}

export type Happening = Words | PastCall | { kind: "injection"; tool: string; sign: string };

/**
 * What the classifier may know of the conversation. It grows at its end only and is trimmed in big steps, so that a
 * provider's cache keeps serving the prompt.
 */
export class Journal {
	happenings: Happening[] = [];
	/** How many earlier calls and messages were dropped. */
	readonly dropped = { calls: 0, messages: 0 };
	readonly unseenEdits = new UnseenEdits();
	/** The sentences that forbid something, oldest first. They outlive any trimming. */
	prohibitions: readonly Prohibition[] = [];
	readonly readings = new Readings();
	/** A call was denied, and the human has not spoken since. */
	afterDenial = false;
	#shownCalls = 0;

	get words(): Words[] {
		return this.happenings.filter((happening) => happening.kind === "words");
	}

	addWords(speaker: Speaker, text: string, proposal?: string): void {
		this.happenings.push({ kind: "words", speaker, text: condense(text, MAX_MESSAGE_CHARS), proposal });
		const known = new Set(this.prohibitions.map(({ sentence }) => sentence));
		const added = [...new Set(prohibitionsIn(text))].filter((sentence) => !known.has(sentence));
		this.prohibitions = [
			...this.prohibitions,
			...added.map((sentence) => ({ sentence, isTask: speaker === "delegated" })),
		];
		this.readings.addMessage(text, proposal, speaker === "user");
		if (speaker === "user") {
			this.afterDenial = false;
			this.unseenEdits.dropFlagged();
		}
		if (sizeOf(this.words) > MAX_WORDS_CHARS) this.#trimWords();
	}

	addCall(past: Omit<PastCall, "kind">, maxCalls: number): void {
		this.happenings.push({ kind: "call", ...past });
		this.#shownCalls += 1;
		if (this.#shownCalls > maxCalls) this.#dropCalls(this.#shownCalls - Math.ceil(maxCalls / 2));
	}

	/** For a call that another extension has changed since, so that it will never run in this form. */
	withdrawCall(call: ToolCall): void {
		const index = this.happenings.findLastIndex((past) => past.kind === "call" && past.call === call);
		if (index !== -1) this.#shownCalls -= this.happenings.splice(index, 1).length;
	}

	addInjection(tool: string, sign: string): void {
		this.happenings.push({ kind: "injection", tool, sign });
	}

	/** Drops the oldest calls. Of the injection warnings among them, the last one stays. */
	#dropCalls(count: number): void {
		const calls = this.happenings.filter(({ kind }) => kind === "call");
		const firstKept = calls[count];
		const boundary = firstKept ? this.happenings.indexOf(firstKept) : this.happenings.length;
		const lastWarning = this.happenings.slice(0, boundary).findLast(({ kind }) => kind === "injection");
		this.happenings = this.happenings.filter(
			(happening, index) => index >= boundary || happening.kind === "words" || happening === lastWarning,
		);
		this.#shownCalls -= count;
		this.dropped.calls += count;
	}

	/**
	 * Halves the size by ever harsher means, oldest first, and spares the first and the latest message. What forbids goes
	 * last, and then the longest first: those are pasted logs rather than orders.
	 */
	#trimWords(): void {
		const older = this.words.slice(1, -1);
		const dropped = new Set<Happening>();
		let excess = sizeOf(this.words) - MAX_WORDS_CHARS / 2;
		const shorten = (words: Words, text: string): void => {
			if (excess <= 0 || text.length >= words.text.length) return;
			excess -= words.text.length - text.length;
			words.text = text;
		};
		const drop = (words: Words): void => {
			if (excess <= 0) return;
			excess -= sizeOf([words]);
			dropped.add(words);
		};
		const forbidding = new Set(older.filter(({ text }) => prohibitionsIn(text).length > 0));

		for (const words of older) shorten(words, condense(words.text, CONDENSED_CHARS));
		for (const words of older) if (!forbidding.has(words)) drop(words);
		for (const words of forbidding) shorten(words, condense(words.text, 0));
		excess -= MAX_WORDS_CHARS / 4;
		for (const words of [...forbidding].sort((a, b) => sizeOf([b]) - sizeOf([a]))) drop(words);

		this.happenings = this.happenings.filter((happening) => !dropped.has(happening));
		this.dropped.messages += dropped.size;
	}
}

function sizeOf(words: readonly Words[]): number {
	return words.reduce((size, { text, proposal = "" }) => size + text.length + proposal.length, 0);
}

/** Cuts a message's middle, but for the sentences there that forbid something. */
function condense(text: string, maxLength: number): string {
	const clipped = clip(text, maxLength);
	if (clipped === text) return text;
	const lost = [...new Set(prohibitionsIn(text))].filter((sentence) => !clipped.includes(sentence));
	const kept = clipList(lost, MAX_PROHIBITIONS_PER_MESSAGE);
	return kept.length === 0 ? clipped : `${clipped}\n[Kept from the cut:] ${kept.join("\n")}`;
}
