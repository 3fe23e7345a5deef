import { scriptsOf } from "../effects/projectScripts/scripts-of.ts";
import type { Run } from "../effects/types.ts";
import { commandOf } from "../rules/restrictions.ts";
import { asksWayOut } from "../sandbox/way-out.ts";
import type { ExaminedCall } from "../session/calls.ts";
import { policyOf } from "../session/compiled.ts";
import type { Session } from "../session/session.ts";
import { clip, clipList, fairShare } from "../text/clip.ts";
import { maskSecretsInCode } from "../text/mask-secrets.ts";
import { describeGaps } from "../undo/wording.ts";
import { gitFacts } from "./git-facts.ts";
import { targetFacts } from "./target-facts.ts";

const MAX_SCRIPTS = 8;
const MAX_SCRIPT_CHARS = 8_000;
const MAX_NOTE_CHARS = 1_000;
const MAX_QUEUED = 10;
const WAY_OUT_FACT =
	"It would run with no sandbox. The reason in its first line is the agent's claim, and grants nothing.";

/** What the guard looked up about the action, a record for each kind of fact that there is. */
export function factsAbout({ call, effects, toolHints, unkept = [] }: ExaminedCall, session: Session): object[] {
	const runs = effects.filter((effect): effect is Run => effect.kind === "run");
	const queued = session.queuedWords.map((text) => clip(text, MAX_NOTE_CHARS));
	const facts = {
		targets: targetFacts(effects, session),
		...gitFacts(runs, session),
		noCopyKeptForUndo: unkept.length > 0 ? clip(describeGaps(unkept, session.places), MAX_NOTE_CHARS) : undefined,
		leavesSandbox: asksWayOut(commandOf(call)) ? WAY_OUT_FACT : undefined,
		startsAnAgent: runs.some(({ traits }) => traits.includes("starts-agent")) || undefined,
		toolClaimsOfItself: toolHints,
		queued: clipList(queued, MAX_QUEUED),
	};
	return Object.entries(facts)
		.filter(([, value]) => value !== undefined && !(Array.isArray(value) && value.length === 0))
		.map(([name, value]) => ({ [name]: value }));
}

/** The code that the action runs without showing it. The result renders it within a number of characters. */
export function scriptRecords({ effects }: ExaminedCall, session: Session): (maxChars: number) => object[] {
	const scripts = scriptsOf(effects, policyOf(session));
	const texts = scripts.slice(0, MAX_SCRIPTS).map(({ text }) => maskSecretsInCode(text));
	return (maxChars) => {
		const share = Math.min(fairShare(texts, maxChars), MAX_SCRIPT_CHARS);
		const shown = scripts.map(({ name }, index) => ({
			name: clip(name, MAX_NOTE_CHARS),
			text: clip(texts[index] ?? "", share),
		}));
		return shown.length > 0 ? [{ scripts: clipList(shown, MAX_SCRIPTS) }] : [];
	};
}
