import { randomUUID } from "node:crypto";
import type { ExtensionContext } from "@mariozechner/pi-coding-agent";
import type { GuardedSession } from "../host/guarded-session.ts";
import { forRecord } from "../session/decision.ts";
import { alertSequence } from "./parts/notification.ts";
import { terminalOf } from "./parts/terminal-of.ts";

/** The `pi.events` channel on which a prompt's opening and closing are emitted. */
const PROMPT_CHANNEL = "auto-mode:prompt";

export interface Announcement {
	kind: "override" | "changes";
	title: string;
	/** The call, or the files, that it is about. */
	subject: string;
	/** The name of the child agent that it is about. */
	child?: string;
}

/** Runs a dialog that opens unasked, and lets a human who is away, and other extensions, know that it waits. */
export async function announced<Answer>(
	{ pi, session }: GuardedSession,
	{ ui }: ExtensionContext,
	{ kind, title, subject, child }: Announcement,
	dialog: () => Promise<Answer>,
): Promise<Answer> {
	const prompt = { version: 1, id: randomUUID(), session: session.id, kind, title, subject: forRecord(subject), child };
	terminalOf(ui)?.terminal.write(
		alertSequence(`${title}${child ? ` (${child})` : ""}: ${prompt.subject}`, process.env),
	);
	const { events } = pi;
	events.emit(PROMPT_CHANNEL, { ...prompt, state: "open" });
	try {
		return await dialog();
	} finally {
		events.emit(PROMPT_CHANNEL, { ...prompt, state: "closed" });
	}
}
