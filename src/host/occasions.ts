import type { ExtensionContext, SessionEntry } from "@mariozechner/pi-coding-agent";
import type { Occasion } from "../undo/recorder.ts";

/** Tells a child pi where its changes are recorded, as `<history>.<turn>`. */
const OCCASION_VARIABLE = "PI_AUTO_MODE_UNDO";

/** Says which conversation, and which message of the user's, a call belongs to. */
export function occasionsOf(manager: ExtensionContext["sessionManager"], isChild: boolean): () => Occasion {
	const [, inherited, turnAbove] =
		(isChild && /^([\w-]{1,100})\.([\w-]{1,100})$/.exec(process.env[OCCASION_VARIABLE] ?? "")) || [];
	if (inherited && turnAbove) return () => ({ history: inherited, turn: turnAbove, bySubagent: true });

	// A fork copies the entries, and works on the same files. Named after the first entry, the history goes with it.
	let first: SessionEntry | undefined;
	let last: { leaf: string | undefined; turn: string } = { leaf: undefined, turn: "none" };
	return () => {
		first ??= manager.getEntries()[0];
		const leaf = manager.getLeafEntry();
		let entry = leaf;
		while (entry && entry.id !== last.leaf && !(entry.type === "message" && entry.message.role === "user")) {
			entry = manager.getEntry(entry.parentId ?? "");
		}
		last = { leaf: leaf?.id, turn: entry && entry.id !== last.leaf ? asName(entry.id) : last.turn };
		const history = asName(first ? `${first.timestamp}-${first.id}` : manager.getSessionId());
		process.env[OCCASION_VARIABLE] = `${history}.${last.turn}`;
		return { history, turn: last.turn, bySubagent: false };
	};
}

function asName(text: string): string {
	return text.replace(/[^\w-]/g, "-").slice(0, 100);
}
