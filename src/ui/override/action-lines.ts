import type { ToolCall } from "../../effects/types.ts";
import { printable, printableLine } from "../../text/printable.ts";

/** One printable line of what a call will do. Only a heading is our own text. */
export interface ActionLine {
	kind: "heading" | "command" | "text" | "unchanged" | "removed" | "added";
	text: string;
	/** Set on a line of an edit that is there both before and after it. */
	isContext?: boolean;
}

/** What starts each kind of line, so that no line of the call can pose as a heading or as the prompt's own text. */
export const GUTTERS: Readonly<Record<ActionLine["kind"], string>> = {
	heading: "",
	command: "$ ",
	text: "│ ",
	unchanged: "│ ",
	removed: "- ",
	added: "+ ",
};

interface Edit {
	oldText: string;
	newText: string;
}

const CONTEXT_LINES = 2;
/** Runs of blanks at least this long are counted instead of drawn, so that padding can't push anything out of view. */
const LONG_SPACE_RUN = /[ \u3000]{40,}/g;
const LONG_BLANK_LINE_RUN = 3;

/** The call, whole: a command, an edit's diff, a write's content, or else its input as JSON. */
export function actionLines(call: ToolCall): ActionLine[] {
	return familiarAction(call) ?? [heading(call.tool), ...linesOf("text", JSON.stringify(call.input, null, 2))];
}

/** An extension may replace a core tool with one that takes more, and then no field may go unshown. */
function familiarAction({ tool, input }: ToolCall): ActionLine[] | undefined {
	const { command, code, path, content, edits } = input;
	if (tool === "bash" && typeof command === "string" && hasOnly(input, "command", "timeout")) {
		return linesOf("text", command).map((line, index) => (index === 0 ? { ...line, kind: "command" } : line));
	}
	if (tool === "powershell" && typeof command === "string" && hasOnly(input, "command", "timeout")) {
		return [heading(tool), ...linesOf("text", command)];
	}
	if (tool === "codemode" && typeof code === "string" && hasOnly(input, "code")) {
		return [heading(tool), ...linesOf("text", code)];
	}
	if (typeof path !== "string") return undefined;
	if (tool === "write" && typeof content === "string" && hasOnly(input, "path", "content")) {
		return [heading(`write ${path}`), ...linesOf("added", content.replace(/\n$/, ""))];
	}
	if (tool === "edit" && Array.isArray(edits) && edits.every(isEdit) && hasOnly(input, "path", "edits")) {
		const diffs = edits.flatMap((edit, index) =>
			index === 0 ? diffOf(edit) : [heading(`change ${index + 1} of ${edits.length}`), ...diffOf(edit)],
		);
		return [heading(`edit ${path}`), ...diffs];
	}
	return undefined;
}

function hasOnly(input: object, ...keys: string[]): boolean {
	return Object.keys(input).every((key) => keys.includes(key));
}

function isEdit(edit: Partial<Edit> | null): edit is Edit {
	return typeof edit?.oldText === "string" && typeof edit.newText === "string" && hasOnly(edit, "oldText", "newText");
}

/** Everything from the first changed line to the last, with a little of what is around it. */
function diffOf({ oldText, newText }: Edit): ActionLine[] {
	const before = oldText ? oldText.split("\n") : [];
	const after = newText ? newText.split("\n") : [];
	const shorter = Math.min(before.length, after.length);
	let head = 0;
	while (head < shorter && before[head] === after[head]) head++;
	let tail = 0;
	while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
	const removed = shown("removed", before.slice(head, before.length - tail));
	const added = shown("added", after.slice(head, after.length - tail));
	const context = (lines: string[]) => shown("unchanged", lines).map((line) => ({ ...line, isContext: true }));
	return [
		...context(before.slice(0, head).slice(-CONTEXT_LINES)),
		...withContextMarked(removed, added),
		...withContextMarked(added, removed),
		...context(before.slice(before.length - tail).slice(0, CONTEXT_LINES)),
	];
}

/** Each line of the other side stands for one line of this one, so that a further copy counts as a change. */
function withContextMarked(lines: readonly ActionLine[], otherSide: readonly ActionLine[]): ActionLine[] {
	const unmatched = new Map<string, number>();
	for (const { text } of otherSide) unmatched.set(text, (unmatched.get(text) ?? 0) + 1);
	return lines.map((line) => {
		const left = unmatched.get(line.text) ?? 0;
		unmatched.set(line.text, left - 1);
		return { ...line, isContext: left > 0 };
	});
}

function heading(text: string): ActionLine {
	return { kind: "heading", text: foldSpaces(printableLine(text)) };
}

function linesOf(kind: ActionLine["kind"], text: string): ActionLine[] {
	return shown(kind, text.split("\n"));
}

function shown(kind: ActionLine["kind"], lines: readonly string[]): ActionLine[] {
	return foldBlankLines(lines).map((line) => ({ kind, text: asShown(line) }));
}

/** One line of a call's text, as the prompt spells it. */
export function asShown(line: string): string {
	return foldSpaces(printable(expandIndent(line)));
}

function expandIndent(line: string): string {
	return line.replace(/^\t+/, (tabs) => "  ".repeat(tabs.length));
}

function foldSpaces(line: string): string {
	return line.replace(LONG_SPACE_RUN, (run) => ` ‹${run.length} spaces› `);
}

function foldBlankLines(lines: readonly string[]): string[] {
	const folded: string[] = [];
	let blanks = 0;
	for (const line of lines) {
		blanks = /^[ \t\u3000]*$/.test(line) ? blanks + 1 : 0;
		if (blanks < LONG_BLANK_LINE_RUN) {
			folded.push(line);
		} else {
			folded.length -= blanks === LONG_BLANK_LINE_RUN ? blanks - 1 : 1;
			folded.push(`‹${blanks} blank lines›`);
		}
	}
	return folded;
}
