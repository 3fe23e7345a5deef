import { type Direction, pastOf, prepareRedo, prepareUndo, takeBack } from "../../host/take-back.ts";
import { nameOfCalls, planLines } from "../../undo/restoring/report.ts";
import type { Reversal } from "../../undo/restoring/undo.ts";
import { choose } from "../plain-dialogs.ts";
import { nothingRecorded, numberIn } from "./changes.ts";
import { type Invocation, requireRealUser, type Subcommand, takeFlag } from "./subcommand.ts";

const FORCE = "--force";
const CANCEL = "Cancel";
const MAX_PREVIEWED = 12;

export const undo: Subcommand = {
	name: "undo",
	usage: `[<n>…] [${FORCE}]`,
	summary: "take back the agent's file changes",
	details: [
		"Alone, it takes back all since your last message that led to changes. Again, it goes one message further.",
		"With numbers from /auto-mode changes, it takes back those calls.",
		`A file that has changed since is left alone. ${FORCE} takes it too, and redo gives it back.`,
	],
	completions: () => [FORCE],
	async run(invocation) {
		const { args, guarded } = invocation;
		const { isSet: force, rest } = takeFlag(args, FORCE);
		const numbers = rest
			.split(/[\s,]+/)
			.filter(Boolean)
			.map((word) => numberIn(word, `undo takes the numbers of calls, and ${FORCE}`));
		requireIdleUser(invocation);
		const past = await pastOf(guarded.session);
		const reversal = await prepareUndo(numbers, force, past, guarded.session);
		if (reversal) return confirmed("undo", reversal, invocation);
		return `There is nothing to undo. ${past.calls.length > 0 ? "" : nothingRecorded(past, guarded.session)}`.trim();
	},
};

export const redo: Subcommand = {
	name: "redo",
	summary: "take back the last undo",
	async run(invocation) {
		const { session } = invocation.guarded;
		requireIdleUser(invocation);
		const reversal = await prepareRedo(await pastOf(session), session);
		return reversal ? confirmed("redo", reversal, invocation) : "There is no undo to take back.";
	},
};

function requireIdleUser({ guarded, ctx }: Invocation): void {
	requireRealUser(guarded);
	if (!ctx.isIdle()) throw new Error("the agent is still at work. Stop it first, or wait until it is done.");
}

async function confirmed(direction: Direction, reversal: Reversal, { guarded, ctx }: Invocation): Promise<string> {
	const go = direction === "undo" ? "Undo" : "Redo";
	if (ctx.hasUI && reversal.plan.steps.length > 0) {
		const files = planLines(reversal.plan, "planned", guarded.session.places, MAX_PREVIEWED);
		// pi puts its countdown at the end of the last line, which should not be a file's.
		const title = [`${go} ${nameOfCalls(reversal.calls)}:`, ...files, "Go ahead?"].join("\n");
		if ((await choose(guarded, ctx, title, [go, CANCEL])) !== go) return "No file was touched.";
	}
	const { text, isWhole } = await takeBack(direction, reversal, guarded);
	if (!isWhole && !ctx.hasUI) process.exitCode = 1;
	return text;
}
