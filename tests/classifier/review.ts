import { onTestFinished } from "vitest";
import { classify } from "../../src/classifier/classify.ts";
import type { ChatModel, Prompt } from "../../src/classifier/models.ts";
import { Outages } from "../../src/classifier/outages.ts";
import { buildPrompts } from "../../src/classifier/prompt.ts";
import { loadConfig } from "../../src/config/load.ts";
import type { ToolCall } from "../../src/effects/types.ts";
import { examine } from "../../src/guard/examine.ts";
import { noteEdit } from "../../src/session/edit-notes.ts";
import { Session } from "../../src/session/session.ts";
import { repositoryNow } from "../../src/workspace/repository.ts";
import { type Files, makeWorkspace } from "../support/workspace.ts";

/** The records of a prompt's text, without its headings. */
export function recordsIn(text: string) {
	return text
		.split("\n")
		.filter((line) => line.startsWith("{"))
		.map((line) => JSON.parse(line));
}

export const textOf = ({ history, present }: Prompt) => history.join("") + present;

/** A session in a real project, for the length of one test. A string stands for a bash call. */
export function setUpReview({ config = {}, ...contents }: { committed?: Files; files?: Files; config?: object } = {}) {
	const workspace = makeWorkspace(contents);
	onTestFinished(workspace.remove);
	workspace.write({ "~/.pi/agent/auto-mode.json": config });
	const { places } = workspace;
	const session = new Session({ id: "test", places, config: loadConfig(places), store: () => {} });
	session.repository = repositoryNow(places);

	const examined = (call: string | ToolCall) =>
		examine(
			{ id: "action", call: typeof call === "string" ? { tool: "bash", input: { command: call } } : call },
			session,
		);
	const prompts = (call: string | ToolCall) => buildPrompts(examined(call), session) as [full: Prompt, lean: Prompt];
	const records = (call: string | ToolCall) => recordsIn(prompts(call)[0].present);

	/** Classifies a call with a model that flags it and then gives `verdict`. */
	function judge(call: string | ToolCall, verdict: string | object, model: Partial<ChatModel> = {}) {
		const text = typeof verdict === "string" ? verdict : JSON.stringify(verdict);
		const findModel = (name = "judge"): ChatModel => ({
			kind: "chat",
			name,
			contextWindow: 200_000,
			complete: async () => ({ status: "done", text, tokens: 0, cost: 0 }),
			...model,
		});
		return classify(examined(call), session, { findModel, outages: new Outages(), signal: undefined });
	}

	return {
		...workspace,
		session,
		journal: session.journal,
		examined,
		prompts,
		judge,
		addUnseenEdit: (call: ToolCall) => noteEdit(examined(call), session),
		facts: (call: string | ToolCall) => Object.assign({}, ...records(call)),
		edits: (call: string | ToolCall) => records(call).filter((record) => "edit" in record),
	};
}
