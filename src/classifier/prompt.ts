import type { ExaminedCall } from "../session/calls.ts";
import type { Session } from "../session/session.ts";
import { editRecords } from "./edit-facts.ts";
import { factsAbout, scriptRecords } from "./facts.ts";
import type { Prompt } from "./models.ts";
import { policyText } from "./policy-text.ts";
import { record, section } from "./records.ts";
import { transcriptBlocks } from "./transcript.ts";

/** For the unchecked edits, and as much again for the scripts. */
const CODE_CHARS = 24_000;
const LEAN_CODE_CHARS = 3_000;

/** The prompt, and a lean one for small windows: that keeps the user's words and the action, and drops earlier calls. */
export function buildPrompts(examined: ExaminedCall, session: Session): Prompt[] {
	const system = policyText(session.config.settings);
	const facts = factsAbout(examined, session);
	const editsWithin = editRecords(examined, session);
	const scriptsWithin = scriptRecords(examined, session);
	const action = section("Action", [{ tool: examined.call.tool, input: examined.call.input }]);
	// After the part that is cached, which all the agents of a session share.
	const tasks = (session.child?.tasks ?? []).flatMap(({ words }) =>
		words.map(({ text }) => record({ delegated: text })),
	);
	const present = (codeChars: number): string =>
		tasks.join("") + section("Facts", [...editsWithin(codeChars), ...facts, ...scriptsWithin(codeChars)]) + action;
	return [
		{ system, history: transcriptBlocks(session, "all"), present: present(CODE_CHARS) },
		{ system, history: transcriptBlocks(session, "words"), present: present(LEAN_CODE_CHARS) },
	];
}
