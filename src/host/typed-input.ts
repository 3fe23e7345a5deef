import type { InputEvent } from "@mariozechner/pi-coding-agent";
import { withoutAttachments } from "../session/speech.ts";

const MAX_PENDING = 50;
/** pi's flags that take no value, so that the word after one is a prompt. */
const BARE_FLAG = /^(?:--|-[pcra]|-n[a-z]+|--no-.+|--.+=.*|--(?:print|continue|resume|verbose|offline|approve))$/;

export interface TypedInput {
	/** What the human typed. Empty for a message that an extension sent. */
	typed: string;
	/** Typed while the agent was at work, so not in answer to its latest message. */
	queued: boolean;
}

/**
 * Tells which part of a user message the human typed. Only pi's `input` event knows, and it comes before skills and
 * templates are expanded, and before a steering message has waited for its turn.
 */
export class TypedInputs {
	#pending: (TypedInput & { text: string })[] = [];

	/** What has been typed and not yet handed to the agent. */
	get waiting(): string[] {
		return this.#pending.flatMap(({ typed, queued }) => (queued && typed ? [typed] : []));
	}

	note({ text, source }: InputEvent, isIdle: boolean): void {
		// What still waits once the agent is idle was taken back.
		if (isIdle) this.#pending = this.#pending.filter(({ queued }) => !queued);
		const typed = source === "extension" ? "" : withoutAttachments(withoutPipedText(text));
		this.#pending = [...this.#pending.slice(1 - MAX_PENDING), { text, typed, queued: !isIdle }];
	}

	/** The input that became this message. `undefined` if pi reported none. */
	take(message: string): TypedInput | undefined {
		const input =
			this.#pending.findLast(({ text, queued }) => text === message && !queued) ??
			this.#pending.find(({ text }) => text === message) ??
			this.#pending.findLast(({ queued }) => !queued) ??
			this.#pending.find(({ text }) => text.startsWith("/"));
		// Any other input from idle time was taken over by an extension, and will never be a message.
		this.#pending = this.#pending.filter((other) => other !== input && other.queued);
		return input && { typed: input.typed, queued: input.queued };
	}
}

/** `cat notes | pi -p "sum up"` joins the two with nothing between them. With no prompt given, the pipe is the prompt. */
function withoutPipedText(text: string): string {
	const words = process.argv.slice(2);
	const prompts = words.filter((word, index) => {
		const previous = words[index - 1] ?? "";
		const isFlagValue = /^-\S*$/.test(previous) && !BARE_FLAG.test(previous);
		return /\s/.test(word) || (word !== "" && !word.startsWith("-") && !isFlagValue);
	});
	const isRpc = words.some((word, index) => word === "--mode" && words[index + 1] === "rpc");
	if (process.stdin.isTTY || isRpc || prompts.includes(text)) return text;
	return prompts.find((prompt) => text.endsWith(prompt)) ?? text;
}
