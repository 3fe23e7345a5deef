import type { Guidance } from "../../config/types.ts";
import type { Readings, UnreadMessage } from "../../session/readings.ts";
import type { Session } from "../../session/session.ts";
import { messageOf } from "../../text/wording.ts";
import { shortPath } from "../../workspace/places.ts";
import type { ClassifierAccess } from "../classify.ts";
import { cacheBans, cachedBans } from "./guidance-cache.ts";
import { MAX_TEXT_CHARS, readTexts } from "./read-text.ts";

/**
 * Starts the `# Message` reading of each message and guidance file that has had none. It outlasts the run that it was
 * started in, and ends with the session.
 */
export function startReadings(session: Session, { findModel, outages }: Omit<ClassifierAccess, "signal">): void {
	if (!session.asksModels) return;
	const { readings } = session.journal;
	const access = { findModel, outages, signal: session.closing.signal };
	const track = (reading: Promise<void>): void => {
		const open = reading
			.catch((error) => {
				readings.failure = messageOf(error);
			})
			.finally(() => readings.open.delete(open));
		readings.open.add(open);
	};
	for (const messages of batchesOf(readings.unread.filter(({ isSent }) => !isSent)))
		track(readMessages(messages, readings, session, access));
	for (const file of session.config.guidance)
		if (!readings.ofGuidance.has(file.text)) track(readGuidance(file, readings, session, access));
}

/** Resolves when no reading is open, or at the signal. */
export async function readingsDone({ journal }: Session, signal: AbortSignal | undefined): Promise<void> {
	const { open } = journal.readings;
	const done = new AbortController();
	const interrupted = new Promise((resolve) => signal?.addEventListener("abort", resolve, { signal: done.signal }));
	while (open.size > 0 && !signal?.aborted) await Promise.race([...open, interrupted]);
	done.abort();
}

/** There are several only where some went unread, as in a session from before the guard or at another level. */
function batchesOf(messages: readonly UnreadMessage[]): UnreadMessage[][] {
	const batches: UnreadMessage[][] = [];
	let room = 0;
	for (const message of messages) {
		if (message.text.length >= room) {
			batches.push([]);
			room = MAX_TEXT_CHARS;
		}
		batches.at(-1)?.push(message);
		room -= message.text.length;
	}
	return batches;
}

async function readMessages(
	messages: readonly UnreadMessage[],
	readings: Readings,
	session: Session,
	access: ClassifierAccess,
): Promise<void> {
	for (const message of messages) message.isSent = true;
	const findings = await readTexts(messages, session, access);
	if (access.signal?.aborted || session.journal.readings !== readings) return;
	if (typeof findings === "string") readings.failure = findings;
	else session.commit({ type: "reading", of: messages.map(({ digest }) => digest), findings });
}

async function readGuidance(
	{ path, text, whole = text }: Guidance,
	readings: Readings,
	session: Session,
	access: ClassifierAccess,
): Promise<void> {
	const { places } = session;
	readings.ofGuidance.set(text, []);
	const cached = await cachedBans(whole, places.stateDir);
	const findings = cached ? { bans: cached, isClear: true } : await readTexts([{ text: whole }], session, access);
	if (typeof findings === "string") {
		readings.failure = findings;
		return;
	}
	const file = shortPath(path, places);
	readings.ofGuidance.set(
		text,
		findings.bans.map((sentence) => ({ sentence, file, reading: "clear" })),
	);
	if (!findings.isClear) readings.markUnclear(file);
	else if (!cached) await cacheBans(whole, findings.bans, places.stateDir);
}
