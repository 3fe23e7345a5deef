import { isAbsolute } from "node:path";
import type { ToolCall } from "../effects/types.ts";
import { actionOf } from "../session/decision.ts";
import type { Happening } from "../session/journal.ts";
import type { Session } from "../session/session.ts";
import { clip } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
import { type Places, shortPath } from "../workspace/places.ts";
import { record, section } from "./records.ts";

const PAST_CALL_CHARS = 300;
/** Longer, because the next action is compared with it for a way round. */
const BLOCKED_CALL_CHARS = 1_000;

/** A call stays in many prompts, and masking a long one each time would cost. */
const summaries = new WeakMap<Happening, string>();

/**
 * The setting and the conversation. A block starts at each reviewed call, which is where the prompt of that review
 * ended its history: providers find a cached prefix only at the edge of a block.
 */
export function transcriptBlocks(session: Session, shown: "all" | "words"): string[] {
	const { happenings, dropped } = session.journal;
	const kept = shown === "all" ? happenings : happenings.filter(({ kind }) => kind !== "call");
	// Without numbers, which would change the prompt's start at every trim.
	const cut = [
		...(dropped.calls > 0 || kept.length < happenings.length ? ["calls"] : []),
		...(dropped.messages > 0 ? ["messages"] : []),
	];
	const blocks = [`# Conversation\n${cut.length > 0 ? record({ someEarlierOnesCut: cut }) : ""}`];
	for (const happening of kept) {
		if (happening.kind === "call" && happening.reviewed) blocks.push("");
		blocks[blocks.length - 1] += lineFor(happening, session.places);
	}
	return [settingOf(session), ...blocks];
}

function settingOf({ places, repository, config }: Session): string {
	const { root, cwd, home, inRepository } = places;
	return section("Setting", [
		{ workspace: root, cwd: cwd === root ? undefined : cwd, home, gitAtStart: inRepository ? repository : "none" },
		...config.guidance.map(({ path, text, accepted }) => ({
			guidance: shortPath(path, places),
			accepted,
			text: maskSecrets(text),
		})),
	]);
}

function lineFor(happening: Happening, places: Places): string {
	if (happening.kind === "words") return record({ proposal: happening.proposal, [happening.speaker]: happening.text });
	if (happening.kind === "injection") return record({ injection: `A result of ${happening.tool} ${happening.sign}.` });
	const { call, outcome } = happening;
	const maxLength = outcome === "blocked" ? BLOCKED_CALL_CHARS : PAST_CALL_CHARS;
	const summary = summaries.get(happening) ?? clip(summaryOf(call, places), maxLength);
	summaries.set(happening, summary);
	return record({ call: call.tool, with: summary, ...(outcome === "allowed" ? {} : { [outcome]: true }) });
}

function summaryOf(call: ToolCall, places: Places): string {
	const action = actionOf(call);
	return maskSecrets(call.tool !== "bash" && isAbsolute(action) ? shortPath(action, places) : action);
}
