import { printableLine } from "../../text/printable.ts";
import { aligned } from "../../text/table.ts";
import { counted, messageOf } from "../../text/wording.ts";
import type { Finding } from "../doctor/finding.ts";
import { checkModels } from "../doctor/models.ts";
import { checkSandbox, checkUndo } from "../doctor/safety-nets.ts";
import { checkConfig, checkExtensions, checkSwitch } from "../doctor/set-up.ts";
import type { Invocation, Subcommand } from "./subcommand.ts";

const TEXT_CHARS = 700;

const CHECKS: Readonly<Record<string, (invocation: Invocation) => Finding[] | Promise<Finding[]>>> = {
	Guard: checkSwitch,
	Classifier: checkModels,
	Sandbox: checkSandbox,
	Undo: checkUndo,
	Config: checkConfig,
	Extensions: checkExtensions,
};

export const doctor: Subcommand = {
	name: "doctor",
	summary: "check the set-up, and say how to mend it",
	details: ["It sends one real request to each model that is set. With no UI, a fault gives the exit code 1."],
	async run(invocation) {
		const findings = (await Promise.all(Object.entries(CHECKS).map((entry) => findingsOf(entry, invocation)))).flat();
		const faults = findings.filter(({ state }) => state === "fault").length;
		if (faults > 0 && !invocation.ctx.hasUI) process.exitCode = 1;
		const notes = findings.filter(({ state }) => state === "note").length;
		const verdict = `${faults === 0 ? "no fault" : counted(faults, "fault")}${notes === 0 ? "" : `, and ${counted(notes, "note")}`}`;
		const rows = findings.flatMap(({ state, subject, text, remedy }) => [
			[state === "fault" ? "FAULT" : state, subject, printableLine(text, TEXT_CHARS)],
			...(remedy ? [["", "", printableLine(remedy, TEXT_CHARS)]] : []),
		]);
		return [`Auto mode's set-up has ${verdict}.`, ...aligned(rows)].join("\n");
	},
};

/** One check that breaks must not hide what the others found. */
async function findingsOf(
	[subject, check]: [string, (typeof CHECKS)[string]],
	invocation: Invocation,
): Promise<Finding[]> {
	try {
		return await check(invocation);
	} catch (error) {
		return [{ subject, state: "fault", text: `the check failed: ${messageOf(error)}` }];
	}
}
