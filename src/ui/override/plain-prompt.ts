import type { ExtensionUIContext } from "@mariozechner/pi-coding-agent";
import type { OverrideAnswer, OverrideRequest } from "../../guard/override.ts";
import { printableLine } from "../../text/printable.ts";
import { boundedDialog, type Reply } from "../parts/bounded-dialog.ts";
import { actionLines, GUTTERS } from "./action-lines.ts";
import {
	BLOCK_AND_STOP,
	blockWithNote,
	choicesFor,
	NOTE_QUESTION,
	RULE_QUESTION,
	SCOPES,
	scopeQuestion,
} from "./choices.ts";
import { factsOf } from "./facts.ts";

/** A client that answers by script could go round the follow-ups for ever. Past this many dialogs, the call is blocked. */
const MAX_DIALOGS = 20;

type Step =
	| { dialog: "choices" }
	| { dialog: "note" }
	| { dialog: "rule"; rule: string; fault?: string }
	| { dialog: "scope"; rule: string };

/** The override prompt as a series of pi's plain dialogs, each with the whole timeout. */
export async function askPlainly(
	ui: ExtensionUIContext,
	request: OverrideRequest,
	signal: AbortSignal | undefined,
): Promise<OverrideAnswer> {
	let step: Step = { dialog: "choices" };
	for (let dialogs = 0; dialogs < MAX_DIALOGS; dialogs++) {
		const reply = await show(step, ui, request, signal);
		if ("silence" in reply) return { choice: "unanswered", why: reply.silence };
		const next = advance(step, reply.text, request);
		if ("choice" in next) return next;
		step = next;
	}
	return { choice: "block" };
}

function show(step: Step, ui: ExtensionUIContext, request: OverrideRequest, signal?: AbortSignal): Promise<Reply> {
	return boundedDialog(
		(limits) => {
			if (step.dialog === "note") return ui.input(NOTE_QUESTION, undefined, limits);
			if (step.dialog === "rule") {
				const title = step.fault === undefined ? RULE_QUESTION : `${RULE_QUESTION}\n${printableLine(step.fault)}`;
				return ui.editor(title, printableLine(step.rule));
			}
			const isScope = step.dialog === "scope";
			const labels = (isScope ? SCOPES : choicesFor(request)).map(({ label }) => label);
			return ui.select(isScope ? scopeQuestion(step.rule) : titleOf(request), labels, limits);
		},
		request.timeoutSeconds,
		signal,
	);
}

function advance(step: Step, text: string | undefined, request: OverrideRequest): Step | OverrideAnswer {
	if (step.dialog === "choices") {
		const id = choicesFor(request).find(({ label }) => label === text)?.id ?? "block";
		if (id === "explain") return { dialog: "note" };
		if (id === "always") return { dialog: "rule", rule: request.always?.rule ?? "" };
		return id === "stop" ? BLOCK_AND_STOP : { choice: id };
	}
	if (step.dialog === "scope") {
		const scope = SCOPES.find(({ label }) => label === text)?.id;
		return scope ? { choice: "always", rule: step.rule, scope } : { dialog: "choices" };
	}
	if (text === undefined) return { dialog: "choices" };
	if (step.dialog === "note") return blockWithNote(text);
	const rule = text.trim();
	const fault = request.always?.faultOf(rule);
	return fault === undefined ? { dialog: "scope", rule } : { dialog: "rule", rule, fault };
}

/** The action comes last, so that a long one can't push the reason out of a client's view. */
function titleOf(request: OverrideRequest): string {
	const facts = factsOf(request).map(({ label, lines }) => `${label}: ${lines.join("\n  ")}`);
	const action = actionLines(request.call).map(({ kind, text }) => GUTTERS[kind] + text);
	return [printableLine(request.headline), ...facts, "", ...action].join("\n");
}
