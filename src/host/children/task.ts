import type { AgentSession } from "@mariozechner/pi-coding-agent";
import type { ClassifierAccess } from "../../classifier/classify.ts";
import { startReadings } from "../../classifier/readings/messages.ts";
import { Journal } from "../../session/journal.ts";
import type { Session } from "../../session/session.ts";
import { withoutAttachments } from "../../session/speech.ts";
import { viewOf } from "../../session/view.ts";
import { textOf } from "../messages.ts";

/** What a child agent was told. It is kept apart from the user's words, since its bans bind neither parent nor sibling. */
export class Task {
	readonly journal = new Journal();
	readonly #seen = new Set<string>();

	/** Takes in the messages that are new, those in pi's queue too. A forked child also has the user's, which are known. */
	update(agent: AgentSession, { journal }: Session): void {
		const delivered = agent.messages.flatMap((message) => (message.role === "user" ? [textOf(message.content)] : []));
		for (const message of [...delivered, ...agent.getSteeringMessages(), ...agent.getFollowUpMessages()]) {
			if (this.#seen.has(message)) continue;
			this.#seen.add(message);
			const text = withoutAttachments(message);
			if (text !== "" && !journal.words.some((words) => words.text === text)) this.journal.addWords("delegated", text);
		}
	}

	/** Starts the `# Message` reading of what is new. Changes wait for it, as they do for the user's. */
	read(session: Session, access: Omit<ClassifierAccess, "signal">): void {
		const { readings } = this.journal;
		const taskAlone = viewOf(session, {
			journal: this.journal,
			config: { ...session.config, guidance: [] },
			commit(entry) {
				if (entry.type === "reading") readings.apply(entry.of, entry.findings);
			},
		});
		startReadings(taskAlone, access);
		const { open } = session.journal.readings;
		for (const reading of [...readings.open].filter((one) => !open.has(one))) {
			open.add(reading);
			void reading.then(() => open.delete(reading));
		}
	}
}
