import { callNumbered, pastOf } from "../../host/take-back.ts";
import type { Session } from "../../session/session.ts";
import { undoOf } from "../../session/undo.ts";
import { maskSecretsInCode } from "../../text/mask-secrets.ts";
import { printableLine } from "../../text/printable.ts";
import { counted } from "../../text/wording.ts";
import { diffsOf } from "../../undo/diff.ts";
import { beyondFiles, listed, nameOfFile } from "../../undo/restoring/report.ts";
import { isUndone } from "../../undo/restoring/undo.ts";
import type { Past } from "../../undo/store/history.ts";
import type { CallRecord, FileChange } from "../../undo/types.ts";
import { statusOf } from "../../undo/versions.ts";
import { describeGaps } from "../../undo/wording.ts";
import { isSecretPath } from "../../workspace/pathKinds/secret.ts";
import { type Places, shortPath } from "../../workspace/places.ts";
import type { Subcommand } from "./subcommand.ts";

const MAX_CALLS = 50;
const MAX_FILES_NAMED = 4;
const MAX_FILES_DIFFED = 50;
const MAX_DIFF_LINES = 200;
const LINE_CHARS = 300;
const LABEL_CHARS = 100;

export const changes: Subcommand = {
	name: "changes",
	usage: "[<n>]",
	summary: "list the calls that changed files, or show a diff",
	async run({ args, guarded: { session } }) {
		const number = args ? numberIn(args, "changes takes nothing, or the number of a call") : undefined;
		const past = await pastOf(session);
		return number === undefined ? listing(past, session) : details(callNumbered(number, past, session), past, session);
	},
};

export function numberIn(word: string, usage: string): number {
	if (!/^#?\d{1,9}$/.test(word)) throw new Error(`${usage}, not "${printableLine(word, LABEL_CHARS)}".`);
	return Number(word.replace("#", ""));
}

export function nothingRecorded({ fault }: Past, { config }: Session): string {
	if (fault) return `The undo store can't be used, as ${fault}.`;
	return config.undo.enabled
		? "No change to a file is on record in this session."
		: "Undo is switched off, by undo.enabled.";
}

function listing(past: Past, session: Session): string {
	const { places } = session;
	const damaged = listed(past.damaged, ({ path }) => `This record is damaged: ${path}`);
	if (past.calls.length === 0) return [nothingRecorded(past, session), ...damaged].join("\n");
	const shown = past.calls.slice(-MAX_CALLS);
	const hidden = past.calls.length - shown.length;
	return [
		`Calls that changed files${hidden > 0 ? `, without ${counted(hidden, "earlier one")}` : ""}`,
		...shown.flatMap((call, index) => [
			...(index > 0 && call.turn !== shown[index - 1]?.turn ? [""] : []),
			`  ${headOf(call, past, LABEL_CHARS)}`,
			...summaryOf(call, places).map((line) => `      ${printableLine(line, 2 * LINE_CHARS)}`),
		]),
		...damaged,
		...(past.fault ? [`A call during which pi ended may be missing, as ${past.fault}.`] : []),
		"/auto-mode changes <n> shows a diff, and /auto-mode undo <n> takes a call back.",
	].join("\n");
}

function headOf(call: CallRecord, past: Past, labelChars: number): string {
	const time = new Date(call.startedAt).toTimeString().slice(0, 5);
	const marks = [
		isUndone(call, past) && "undone",
		call.bySubagent && "by a subagent",
		call.wasCutOff && "pi ended while it ran",
	].filter(Boolean);
	return `#${call.number}  ${time}  ${printableLine(call.label, labelChars)}${marks.length > 0 ? `  (${marks.join("; ")})` : ""}`;
}

function summaryOf({ files, refs, gaps, leftOut }: CallRecord, places: Places): string[] {
	const groups = (["deleted", "changed", "created"] as const).flatMap((status) => {
		const group = files.filter((change) => statusOf(change) === status);
		const names = group.slice(0, MAX_FILES_NAMED).map((change) => nameOfFile(change, places));
		const more = group.length - names.length;
		return group.length > 0
			? [`${status} ${names.join(", ")}${more > 0 ? ` and ${more.toLocaleString("en-US")} more` : ""}`]
			: [];
	});
	const unkept = [...gaps, ...leftOut.map((path) => ({ path, why: "build output or dependencies" }))];
	return [
		...groups,
		...(refs.length > 0 ? [refs.map(({ what }) => what).join("; ")] : []),
		...(unkept.length > 0 ? [`not kept: ${describeGaps(unkept, places)}`] : []),
	];
}

function details(call: CallRecord, past: Past, session: Session): string {
	const { places } = session;
	const hasContent = ({ before, after }: FileChange): boolean =>
		statusOf({ path: "", before, after }) === "changed" || (before.kind !== "folder" && after.kind !== "folder");
	const diffed = new Set(call.files.filter(hasContent).slice(0, MAX_FILES_DIFFED));
	const diffs = diffsOf([...diffed], undoOf(session).store).flatMap(({ path, status, diff }) => {
		const lines = isSecretPath(path, places)
			? ["[not shown: it may hold credentials]"]
			: maskSecretsInCode(diff).split("\n");
		const shown = listed(lines, (line) => printableLine(line.replaceAll("\t", "    "), LINE_CHARS), MAX_DIFF_LINES);
		return [`${status} ${printableLine(shortPath(path, places))}`, ...shown];
	});
	const others = call.files.filter((change) => !diffed.has(change));
	const lost = call.gaps.filter((gap) => call.files.some(({ path }) => path === gap.path));
	return [
		headOf(call, past, LINE_CHARS),
		...diffs,
		...listed(others, (change) => `${statusOf(change)} ${nameOfFile(change, places)}`).map((line) => line.trimStart()),
		...(lost.length > 0 ? [`Not kept: ${printableLine(describeGaps(lost, places))}.`] : []),
		...beyondFiles([call], places),
	].join("\n");
}
