import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { GuardedSession } from "../host/guarded-session.ts";
import type { Flag } from "../session/flags.ts";
import { clipList } from "../text/clip.ts";
import { printableLine } from "../text/printable.ts";
import { announced } from "./announce.ts";
import { choose } from "./plain-dialogs.ts";

const TITLE = "Auto mode flagged a change that is already made";
const KEEP = "Keep";
const UNDO = "Undo";
/** With the rest, it fits a terminal of 24 rows. */
const MAX_DIFF_LINES = 8;
const LINE_CHARS = 160;
const REASON_CHARS = 600;
/** Of a diff, only the changed lines are shown. A new file or a command is shown as it is. */
const IS_DIFF = /^(?:[-+ @\\].*(?:\n|$))+$/;

/** Shows flagged changes. Keep comes first, so that a stray Enter undoes nothing. */
export async function askAboutChanges(
	{ decision, changes, undoNumbers: numbers }: Flag,
	guarded: GuardedSession,
	ctx: ExtensionContext,
): Promise<"keep" | "undo" | undefined> {
	const lines = changes.flatMap(({ edit, change }, index) => [
		...(changes[index - 1]?.edit === edit ? [] : [`${edit}:`]),
		...change
			.split("\n")
			.flatMap((line) => (/^(?: |@@|[+-]?\s*$)/.test(line) && IS_DIFF.test(change) ? [] : `  ${line}`)),
	]);
	const text = [
		TITLE,
		printableLine(`${decision.rule ? `[${decision.rule}] ` : ""}${decision.reason}`, REASON_CHARS),
		...clipList(lines, MAX_DIFF_LINES).map((line) => printableLine(line, LINE_CHARS)),
		numbers.length > 0
			? `Undo takes back ${clipList(
					numbers.map((number) => `#${number}`),
					MAX_DIFF_LINES,
				).join(", ")} of /auto-mode changes, with all their files.`
			: "No copy was kept, so revert it yourself if it is unwanted.",
	].join("\n");
	const choice = await announced(guarded, ctx, { kind: "changes", title: TITLE, subject: decision.action }, () =>
		choose(guarded, ctx, text, numbers.length > 0 ? [KEEP, UNDO] : [KEEP]),
	);
	return choice === undefined ? undefined : choice === UNDO ? "undo" : "keep";
}
