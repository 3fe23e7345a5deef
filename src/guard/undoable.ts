import { review } from "../fastPath/rulings.ts";
import type { ExaminedCall } from "../session/calls.ts";
import type { Session } from "../session/session.ts";
import { changing, undoOf } from "../session/undo.ts";
import { isChange } from "../undo/recording/scopes.ts";
import { describeGaps, describeOutlook } from "../undo/wording.ts";

/** A change skips review because it can be taken back, so its copies are made first. If that fails, it is reviewed. */
export async function requireUndoable(examined: ExaminedCall, session: Session): Promise<ExaminedCall> {
	const { ruling } = examined;
	if (ruling.verdict !== "allow" || ruling.step !== "fast-path" || !session.config.undo.enabled) return examined;
	const { gaps } = await undoOf(session).begin(changing(examined, session));
	if (gaps.length === 0) return examined;
	await undoOf(session).discard(examined.id);
	const reason = `It could not be undone: no copy can be kept of ${describeGaps(gaps, session.places)}.`;
	return { ...examined, unkept: gaps, ruling: review("not-undoable", reason) };
}

/** For the classifier, which is told what can't be taken back, and never what can. */
export async function withUnkept(examined: ExaminedCall, session: Session): Promise<ExaminedCall> {
	if (examined.unkept || !session.config.undo.enabled) return examined;
	const { gaps } = await undoOf(session).forecast(changing(examined, session), { looksAgain: false });
	return { ...examined, unkept: gaps };
}

/** For the override prompt. `undefined` where the call changes no file. */
export async function whetherUndoable(examined: ExaminedCall, session: Session): Promise<string | undefined> {
	const call = changing(examined, session);
	if (!call.isOpenEnded && !call.effects.some(isChange)) return undefined;
	if (!session.config.undo.enabled) return "Not possible: undo is switched off";
	const outlook = await undoOf(session).forecast(call, { looksAgain: true });
	return describeOutlook(
		{ ...outlook, gaps: examined.unkept?.length && !call.isOpenEnded ? [...examined.unkept] : outlook.gaps },
		session.places,
	);
}
