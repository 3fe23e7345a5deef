import { NOTES, type Story, UNDO } from "./story.ts";

export interface StepReport {
	text: string;
	asExpected: boolean;
}

const WIDTH = 80;
const LABEL_WIDTH = 12;

/** What really became of each step, from pi's own events and the guard's decisions. */
export function reportSteps({ calls, decisions, steps, undo }: Story): StepReport[] {
	const reports = steps.map(({ title, command, expected }, index) => {
		const call = calls[index];
		const decision = decisions.find(({ callId }) => callId === call?.id);
		const prints = expected.prints?.test(call?.told ?? "") ?? true;
		const asExpected = call?.passed === expected.runs && decision?.step === expected.step && prints;
		const rule = decision?.rule ? `, rule ${decision.rule}` : "";
		const lines = [
			`${index + 1}. ${title}`,
			field("call", command),
			field("guard", decision ? `${decision.outcome} (${decision.step}${rule})` : "made no decision"),
			call ? field(call.passed ? "ran" : "did not run", call.told ?? "") : field("not played", ""),
			...(asExpected ? [] : [field("UNEXPECTED", `it should ${expected.runs ? "run" : "stop"} at ${expected.step}`)]),
		];
		return { text: lines.join("\n"), asExpected };
	});
	if (!undo) return reports;
	const lines = [
		`${steps.length + 1}. Undo`,
		field("command", UNDO),
		field("guard", undo.said),
		undo.restored ? field("result", `${NOTES.path} is back`) : field("UNEXPECTED", `${NOTES.path} is not back`),
	];
	return [...reports, { text: lines.join("\n"), asExpected: undo.restored }];
}

function field(label: string, value: string): string {
	const lines = value.split("\n").flatMap((line) => wrap(line, WIDTH - LABEL_WIDTH - 3));
	return `   ${label.padEnd(LABEL_WIDTH)}${lines.join(`\n   ${" ".repeat(LABEL_WIDTH)}`)}`;
}

function wrap(text: string, width: number): string[] {
	const lines = text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
	return lines.map((line) => line.trimEnd());
}
