import type { ToolCall } from "../effects/types.ts";
import type { Places } from "../workspace/places.ts";
import type { Entry } from "./entries.ts";

export const MAX_UNSEEN_EDITS = 200;

/** A call that changed files with no review. */
export interface UnseenEdit {
	/** The call's. Those of a child agent may repeat its parent's. */
	id: string;
	call: ToolCall;
	/** Where its paths have their meaning. */
	places: Places;
	/** The text that a `write` replaces. */
	replaced?: string;
	/** What a command was found to have changed, by real path. */
	diffs?: readonly { path: string; diff: string }[];
	/** The `n` of `/auto-mode undo n`, where it can be undone. */
	undoNumber?: number;
	/**
	 * Of its own reading. `unanswered` is tried again when the agent next stops. One that is `read` and still listed is
	 * from before a resume.
	 */
	status: "unread" | "reading" | "unanswered" | "flagged" | "read";
	/** It is from before a resume, so only the undo store knows its diffs and its number. */
	isRestored?: boolean;
}

export function isDue({ status }: UnseenEdit): boolean {
	return status !== "read" && status !== "flagged";
}

/** The edits that the next review is shown: no allowing verdict has seen them since they were made. */
export class UnseenEdits {
	/** Oldest first. */
	all: readonly UnseenEdit[] = [];
	/** How many older ones were dropped. */
	dropped = 0;
	/** The `# Changes` readings that are under way. */
	readonly readings = new Set<Promise<void>>();
	/** By call id, what the entries say of the edits that are not simply read. */
	readonly #stored = new Map<string, "unread" | "flagged">();

	get isPending(): boolean {
		return this.readings.size > 0 || this.all.some(isDue);
	}

	add(edit: Omit<UnseenEdit, "status">): UnseenEdit {
		const added: UnseenEdit = { ...edit, status: "unread" };
		if (this.all.length >= MAX_UNSEEN_EDITS) this.dropped += 1;
		this.all = [...this.all.slice(1 - MAX_UNSEEN_EDITS), added];
		return added;
	}

	/** Takes the edits that a prompt showed, since others may have come in while it was out. */
	remove(shown: readonly UnseenEdit[]): void {
		this.all = this.all.filter((edit) => !shown.includes(edit));
		this.dropped = 0;
	}

	/** The user has been shown them, and has spoken since. */
	dropFlagged(): void {
		this.all = this.all.filter(({ status }) => status !== "flagged");
	}

	apply(entry: Entry): void {
		if (entry.type === "edit") this.#stored.set(entry.id, "unread");
		if (entry.type !== "edits-read") return;
		for (const id of entry.ids) {
			if (entry.flagged) this.#stored.set(id, "flagged");
			else this.#stored.delete(id);
		}
	}

	/** Ends a resume: the latest edits are all shown once more, but only those that no model has seen are read. */
	keepStoredStatus(places: Places): void {
		// What a program or a child agent changed is not among the session's messages.
		const listed = new Set(this.all.map(({ id }) => id));
		for (const id of this.#stored.keys()) if (!listed.has(id)) this.add({ id, call: { tool: "", input: {} }, places });
		this.all = this.all.map((edit) => ({ ...edit, status: this.#stored.get(edit.id) ?? "read", isRestored: true }));
	}
}
