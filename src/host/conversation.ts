import type { AssistantMessage, ToolResultMessage, UserMessage } from "@mariozechner/pi-ai";
import type { ExtensionContext, InputEvent, SessionEntry } from "@mariozechner/pi-coding-agent";
import type { ToolCall } from "../effects/types.ts";
import { outcomeToldBy } from "../guard/block-message.ts";
import { ENTRY_TYPE, type Entry, fromStored, isSessionWide } from "../session/entries.ts";
import { HandOver } from "../session/hand-over.ts";
import type { Session } from "../session/session.ts";
import { answersOf, proposalFor, withoutAttachments } from "../session/speech.ts";
import { callsIn, textOf } from "./messages.ts";
import { type TypedInput, TypedInputs } from "./typed-input.ts";

/** Most commands that change a file with no review have one of these. Analysing them all would slow pi's start. */
const MAY_WRITE = />|\b(?:tee|sed|awk|cp|mv|sort|uniq|dd|install|patch)\b/;

const LOOSENING_ENTRIES: readonly Entry["type"][] = ["mode", "level", "approval", "note", "created"];

type ToolResult = Pick<ToolResultMessage, "content" | "isError"> & { details?: unknown };

/** Keeps a session's journal in step with pi's conversation: live from events, and from the stored branch on opening. */
export class Conversation {
	readonly handOver: HandOver;
	readonly #session: Session;
	readonly #inputs = new TypedInputs();
	#agentMessage = "";

	constructor(session: Session) {
		this.#session = session;
		this.handOver = new HandOver(session.places.stateDir);
	}

	/** Rebuilds the session's state. Compaction removes nothing from a branch, so the first words are still on it. */
	restore({ sessionManager }: ExtensionContext): void {
		const session = this.#session;
		session.leaveBranch();
		this.#agentMessage = "";
		const { words, findings } = this.handOver.receive();
		for (const { speaker, text, proposal } of words) session.journal.addWords(speaker, text, proposal);
		if (findings) session.journal.readings.inherit(findings);
		// The agent picks the session that a child opens, so nothing stored there may loosen the guard.
		const entriesIn = (stored: SessionEntry): Entry[] =>
			ownEntry(stored).filter(({ type }) => !(this.handOver.isChild && LOOSENING_ENTRIES.includes(type)));
		for (const entry of sessionManager.getEntries().flatMap(entriesIn).filter(isSessionWide)) session.apply(entry);

		let input: Extract<Entry, { type: "input" }> | undefined;
		for (const stored of sessionManager.getBranch()) {
			for (const entry of entriesIn(stored).filter((own) => !isSessionWide(own))) {
				if (entry.type === "input") input = entry;
				else session.apply(entry);
			}
			if (stored.type !== "message") continue;
			const { message } = stored;
			if (message.role === "user") {
				this.#addUserMessage(message, input?.at === message.timestamp ? input : undefined);
				input = undefined;
			}
			if (message.role === "assistant") this.onAgentMessage(message);
			if (message.role === "toolResult") this.#restoreCall(message);
		}
		session.batch = new Map();
		session.journal.unseenEdits.keepStoredStatus(session.places);
		this.shareWords();
	}

	onInput(event: InputEvent, isIdle: boolean): void {
		this.#inputs.note(event, isIdle);
		this.#session.queuedWords = this.#inputs.waiting;
		if (isIdle) return;
		const typed = event.source !== "extension" && withoutAttachments(event.text);
		if (typed) this.#session.journal.readings.addQueued(typed);
		this.shareWords();
	}

	onUserMessage(message: UserMessage): void {
		const taken = this.#inputs.take(textOf(message.content));
		this.#session.queuedWords = this.#inputs.waiting;
		// A child's task is stored as not typed, so that it grants nothing when someone else opens that session.
		if (taken && !this.handOver.isChild) this.#session.commit({ type: "input", at: message.timestamp, ...taken });
		this.#addUserMessage(message, taken);
		this.shareWords();
	}

	onAgentMessage({ content }: AssistantMessage): void {
		const calls = callsIn(content);
		// Prose that comes with a tool call is narration: the agent did not stop for an answer.
		this.#agentMessage = calls.size === 0 ? textOf(content) : "";
		this.#session.batch = new Map([...calls].map(([id, call]) => [id, { call, checked: false }]));
	}

	/** What the human chose in a question tool counts as their own words. */
	onToolResult({ tool, input }: ToolCall, { content, details, isError }: ToolResult): void {
		const { config, journal } = this.#session;
		const isQuestion = config.settings.questionTools.some((name) => name.toLowerCase() === tool.toLowerCase());
		if (!isQuestion || isError || this.handOver.isChild) return;
		for (const { text, proposal } of answersOf({ input, details, text: textOf(content) }))
			journal.addWords("user", text, proposal);
		this.shareWords();
	}

	/** Passes the human's words on to the agents that this one may start. */
	shareWords(): void {
		const { journal, queuedWords } = this.#session;
		// What still waits in pi's queue can forbid, but not yet grant.
		const queued = queuedWords.map((text) => ({ kind: "words", speaker: "unverified", text }) as const);
		this.handOver.offer([...journal.words, ...queued], journal.readings.findings);
	}

	#addUserMessage({ content }: UserMessage, input: TypedInput | undefined): void {
		const { journal } = this.#session;
		const speaker = this.handOver.isChild ? "delegated" : input ? "user" : "unverified";
		const text = input && speaker === "user" ? input.typed : withoutAttachments(textOf(content));
		const isReply = speaker === "user" && !input?.queued;
		if (text !== "") journal.addWords(speaker, text, isReply ? proposalFor(text, this.#agentMessage) : undefined);
		this.#agentMessage = "";
	}

	#restoreCall(result: ToolResultMessage): void {
		const { batch, journal, config, places } = this.#session;
		const call = batch.get(result.toolCallId)?.call;
		if (!call) return;
		const outcome = result.isError ? outcomeToldBy(textOf(result.content)) : "allowed";
		journal.addCall({ call, outcome, reviewed: false }, config.settings.maxTranscriptLines);
		if (outcome === "allowed" && mayEdit(call)) journal.unseenEdits.add({ id: result.toolCallId, call, places });
		this.onToolResult(call, result);
	}
}

function mayEdit({ tool, input }: ToolCall): boolean {
	return tool === "write" || tool === "edit" || (tool === "bash" && MAY_WRITE.test(String(input.command)));
}

function ownEntry(stored: SessionEntry): Entry[] {
	const entry = stored.type === "custom" && stored.customType === ENTRY_TYPE ? fromStored(stored.data) : undefined;
	return entry ? [entry] : [];
}
