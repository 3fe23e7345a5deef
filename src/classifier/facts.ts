import type { Examined } from "../examine.ts";
import { scriptsOf } from "../scripts/scripts-of.ts";
import type { Session } from "../session/session.ts";
import { clip, clipList } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
import { currentBranch } from "../workspace/repository.ts";
import { targetFacts, uncommittedWork } from "./target-facts.ts";

const MAX_SCRIPTS = 8;
const MAX_SCRIPT_CHARS = 8_000;
const MAX_NOTE_CHARS = 1_000;

/** What the guard looked up about the action, a record for each kind of fact that there is. */
export function factsAbout(examined: Examined, session: Session): object[] {
	const { effects, toolHints } = examined;
	const traits = effects.flatMap((effect) => (effect.kind === "run" ? effect.traits : []));
	const scripts = scriptsOf(effects, session).map(({ name, text }) => ({
		name: clip(name, MAX_NOTE_CHARS),
		text: clip(maskSecrets(text), MAX_SCRIPT_CHARS),
	}));
	const branch = currentBranch(session.places);
	const facts = {
		targets: targetFacts(effects, session),
		scripts: clipList(scripts, MAX_SCRIPTS),
		uncommittedWork: traits.includes("irreversible") ? uncommittedWork(session) : undefined,
		startsAnAgent: traits.includes("starts-agent") || undefined,
		branchNow: branch === session.repository?.branch ? undefined : (branch ?? "detached"),
		toolClaimsOfItself: toolHints,
		queued: session.queuedWords.map((text) => clip(text, MAX_NOTE_CHARS)),
	};
	return Object.entries(facts)
		.filter(([, value]) => value !== undefined && !(Array.isArray(value) && value.length === 0))
		.map(([name, value]) => ({ [name]: value }));
}
