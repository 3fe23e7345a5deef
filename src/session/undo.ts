import { LOCAL_GIT } from "../fastPath/rulings.ts";
import { clip } from "../text/clip.ts";
import { type Changing, Recorder } from "../undo/recorder.ts";
import { isUnforeseeable } from "../undo/recording/scopes.ts";
import { Store } from "../undo/store/store.ts";
import { MIB } from "../undo/types.ts";
import { causeOf } from "../undo/versions.ts";
import { shortPath } from "../workspace/places.ts";
import type { ExaminedCall } from "./calls.ts";
import { policyOf } from "./compiled.ts";
import { actionOf, forRecord, labelOf } from "./decision.ts";
import type { Session } from "./session.ts";

const LABEL_CHARS = 300;

// Apart from `Session`, so that pi's start does not load undo.
const recorders = new WeakMap<Session, Recorder>();

export function undoOf(session: Session): Recorder {
	const known = recorders.get(session);
	if (known) return known;
	const { places, tracked } = session;
	const recorder = new Recorder({
		store: new Store(places, () => session.config.undo),
		tracked,
		workspaces: () => policyOf(session).workspaces,
		occasion: () => (session.child ? { ...session.occasion(), bySubagent: true } : session.occasion()),
		skipped: [places.stateDir, `${places.agentDir}/sessions`, ...(places.sessionFile ? [places.sessionFile] : [])],
	});
	recorders.set(session, recorder);
	return recorder;
}

/** A call as the recorder takes it. */
export function changing({ id, call, effects, ruling }: ExaminedCall, { config }: Session): Changing {
	const isProved = ruling.step === "fast-path" && ruling.verdict === "allow";
	// What changes while a question waits for its answer is the user's own work.
	const isQuestion = config.settings.questionTools.some((name) => name.toLowerCase() === call.tool.toLowerCase());
	// A script has no access of its own, and each of its calls is recorded by itself.
	const isScript = call.tool === "codemode";
	return {
		id,
		effects,
		isOpenEnded: !isProved && !isQuestion && !isScript && effects.some(isUnforeseeable),
		movesRefs: ruling.rule === LOCAL_GIT.rule,
		label: () => clip(labelOf({ tool: call.tool, action: forRecord(actionOf(call)) }), LABEL_CHARS),
	};
}

export async function undoHealth(session: Session): Promise<{ ok: boolean; text: string; remedy?: string }> {
	const { store } = undoOf(session);
	const { enabled, maxStoreMiB } = store.settings;
	if (!enabled) return { ok: true, text: "off, by undo.enabled" };
	const folder = shortPath(store.folder, session.places);
	try {
		store.tryWriting(0);
		return { ok: true, text: `on; ${Math.ceil(store.usage().bytes / MIB)} of ${maxStoreMiB} MiB used in ${folder}` };
	} catch (error) {
		return {
			ok: false,
			text: `${folder} can't be written, as ${causeOf(error)}. No call can be undone, so edits are reviewed`,
			remedy: "Free some space on that disk, or make the folder writable.",
		};
	}
}
