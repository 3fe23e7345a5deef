import { ENTRY_TYPE } from "../session/entries.ts";
import type { Session } from "../session/session.ts";
import { undoOf } from "../session/undo.ts";
import { counted } from "../text/wording.ts";
import { beyondFiles, nameOfCalls, planLines } from "../undo/restoring/report.ts";
import { callsToUndo, planRedo, planUndo, type Reversal } from "../undo/restoring/undo.ts";
import type { Past } from "../undo/store/history.ts";
import type { CallRecord } from "../undo/types.ts";
import { causeOf } from "../undo/versions.ts";
import type { GuardedSession } from "./guarded-session.ts";

export type Direction = "undo" | "redo";

export interface Outcome {
	text: string;
	/** Whether every file is now as it should be. */
	isWhole: boolean;
}

/** The conversation's records, with those of a pi that was killed. */
export async function pastOf(session: Session): Promise<Past> {
	const recorder = undoOf(session);
	const fault = await recorder.recover().then(() => undefined, causeOf);
	try {
		return { ...recorder.history.read(), fault };
	} catch (error) {
		throw new Error(`the undo store in ${recorder.store.folder} can't be read: ${causeOf(error)}.`);
	}
}

export function callNumbered(number: number, past: Past, { config }: Session): CallRecord {
	const call = past.calls.find((one) => one.number === number);
	if (call) return call;
	const damaged = past.damaged.find((one) => one.kind === "call" && one.number === number);
	if (damaged) throw new Error(`the record of #${number} is damaged: ${damaged.path}.`);
	const { keepDays, maxStoreMiB } = config.undo;
	const wasDropped = number > 0 && past.calls.some((one) => one.number > number);
	throw new Error(
		wasDropped
			? `#${number} is no longer kept: the store holds ${counted(keepDays, "day")} and ${maxStoreMiB} MiB at most.`
			: `there is no change #${number}. /auto-mode changes lists them.`,
	);
}

/** With no numbers, for all since the last message that led to changes. `undefined` if there is nothing to undo. */
export async function prepareUndo(
	numbers: readonly number[],
	force: boolean,
	past: Past,
	session: Session,
): Promise<Reversal | undefined> {
	const { history, store } = undoOf(session);
	for (const number of numbers) callNumbered(number, past, session);
	// The latest call may not be on record yet, and then the message before would be taken back unasked.
	if (past.fault && numbers.length === 0) {
		throw new Error(`no file was touched: the undo store can't be brought up to date, as ${past.fault}.`);
	}
	const calls = callsToUndo(past, numbers, force);
	// The same goes for a record that is damaged.
	const unread = past.damaged.find(
		({ kind, number }) => kind === "call" && calls.every((call) => call.number < number),
	);
	if (unread && numbers.length === 0) {
		throw new Error(
			`the record of #${unread.number} is damaged: ${unread.path}. Name the other calls to undo, as in /auto-mode undo <n>.`,
		);
	}
	if (calls.length === 0) return undefined;
	const known = new Set(past.calls.map(({ number }) => number));
	const missing = calls.map(({ number }) => number - 1).filter((number) => number > 0 && !known.has(number));
	const noteOn = (number: number): string =>
		past.damaged.some((one) => one.kind === "call" && one.number === number)
			? `The record of #${number} is damaged, so what that call changed stays.`
			: `#${number} and earlier calls are no longer kept, so what they changed stays.`;
	return { ...(await planUndo(calls, force, history, store)), notes: numbers.length === 0 ? missing.map(noteOn) : [] };
}

export function prepareRedo(past: Past, session: Session): Promise<Reversal | undefined> {
	const { history, store } = undoOf(session);
	const unread = past.damaged.find(
		({ kind, number }) => kind === "undo" && past.undos.every((undo) => undo.number < number),
	);
	if (unread) throw new Error(`the record of the last undo is damaged: ${unread.path}.`);
	return planRedo(past, history, store);
}

/** Carries out an undo or a redo, and tells the agent. */
export async function takeBack(
	direction: Direction,
	{ calls, notes = [], carryOut }: Reversal,
	{ pi, session }: GuardedSession,
): Promise<Outcome> {
	const done = await carryOut();
	const causes = new Set(done.leftAlone.map(({ cause }) => cause));
	const files = planLines(done, "done", session.places);
	if (done.steps.length > 0) {
		const what =
			direction === "undo"
				? `undone the file changes of ${nameOfCalls(calls)}`
				: `redone the file changes of ${nameOfCalls(calls)}, which were undone`;
		const content = [
			`[Auto mode: the user has ${what}. Read these files again before you rely on them, and leave them so unless asked.]`,
			...files,
		].join("\n");
		pi.sendMessage({ customType: ENTRY_TYPE, content, display: false });
	}
	const verb = direction === "undo" ? "Undid" : "Redid";
	const headline =
		done.steps.length > 0
			? `${verb} ${causes.size > 0 ? "part of " : ""}${nameOfCalls(calls)}:`
			: `No file was ${causes.size > 0 ? "" : "left to be "}put back for ${nameOfCalls(calls)}.`;
	const again = direction === "undo" && calls.length === 1 ? `undo ${calls[0]?.number}` : direction;
	const hints = [
		...(causes.has("changed") && direction === "undo"
			? [`/auto-mode ${again} --force takes the changed files too.`]
			: []),
		...(causes.has("failed") ? [`Once that is mended, /auto-mode ${again} does the rest.`] : []),
		...(done.steps.length > 0 && direction === "undo" ? ["/auto-mode redo takes this undo back."] : []),
	];
	const rest = direction === "undo" ? beyondFiles(calls, session.places) : [];
	return { text: [headline, ...files, ...notes, ...rest, ...hints].join("\n"), isWhole: causes.size === 0 };
}

/** For a caller that has asked the human already. Gives the text to show. */
export async function undoCalls(numbers: readonly number[], guarded: GuardedSession): Promise<string> {
	const reversal =
		numbers.length > 0 && (await prepareUndo(numbers, false, await pastOf(guarded.session), guarded.session));
	return reversal ? (await takeBack("undo", reversal, guarded)).text : "There is nothing to undo.";
}
