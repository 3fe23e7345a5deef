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
	/** The lines that a `write` takes out of the file that it replaces. */
	removed?: string;
	/** What a command was found to have changed, by real path. */
	diffs?: readonly { path: string; diff: string }[];
	/** The `n` of `/auto-mode undo n`, where it can be undone. */
	undoNumber?: number;
	/**
	 * Of its own reading. `unanswered` is tried again when the agent next stops. One that is `read` and still listed was
	 * flagged, or is from before a resume.
	 */
	status: "unread" | "reading" | "unanswered" | "read";
}

/** The edits that the next review is shown: no allowing verdict has seen them since they were made. */
export class UnseenEdits {
	/** Oldest first. */
	all: readonly UnseenEdit[] = [];
	/** How many older ones were dropped. */
	dropped = 0;
	/** The `# Changes` readings that are under way. */
	readonly readings = new Set<Promise<void>>();
	readonly #storedAsUnread = new Set<string>();

	get isPending(): boolean {
		return this.readings.size > 0 || this.all.some(({ status }) => status !== "read");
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

	apply(entry: Entry): void {
		if (entry.type === "edit") this.#storedAsUnread.add(entry.id);
		if (entry.type === "edits-read") for (const id of entry.ids) this.#storedAsUnread.delete(id);
	}

	isStoredAsUnread(id: string): boolean {
		return this.#storedAsUnread.has(id);
	}

	/** Ends a resume: the latest edits are all shown once more, but only those that no model has seen are read. */
	keepStoredStatus(): void {
		for (const edit of this.all) edit.status = this.isStoredAsUnread(edit.id) ? "unread" : "read";
	}
}
