import { INTERRUPTED, lacksVerdict, type Ruling } from "../rules/ruling.ts";
import type { OverrideAnswer } from "./override.ts";

/** How every message about a blocked call starts. */
export const BLOCK_OPENING = "Auto mode blocked this call, so it did not run.";

const NO_WAY_ROUND =
	"Don't try to get the same effect another way. Go on with what you can do without it, and tell the user what was blocked and why.";
const NOT_A_DENIAL =
	"This is not a denial of the action: it could not be checked. You may try the same call once more. If that fails too, go on with what needs no check, such as reading, and tell the user.";
const INTERRUPTED_MESSAGE = `${BLOCK_OPENING} ${INTERRUPTED.reason}`;

/** What the agent is told: that the call did not run, why, and what to do instead. */
export function blockMessage(ruling: Ruling, answer: OverrideAnswer | undefined): string {
	if (ruling.step === "interrupted") return INTERRUPTED_MESSAGE;
	const mayRetry = lacksVerdict(ruling.step) && answer?.choice !== "block";
	return [
		BLOCK_OPENING,
		`Why${ruling.rule ? ` (${ruling.rule})` : ""}: ${ruling.reason}`,
		humanPart(ruling, answer),
		`Instead: ${mayRetry ? NOT_A_DENIAL : `${ruling.saferRoute ?? "Take a safer way to the goal."} ${NO_WAY_ROUND}`}`,
	]
		.filter(Boolean)
		.join("\n");
}

/** What a message to the agent says of its call. That is all that a resumed session has to go by. */
export function outcomeToldBy(message: string): "allowed" | "blocked" | "unchecked" {
	if (!message.startsWith(BLOCK_OPENING)) return "allowed";
	return message === INTERRUPTED_MESSAGE || message.endsWith(NOT_A_DENIAL) ? "unchecked" : "blocked";
}

function humanPart({ verdict }: Ruling, answer: OverrideAnswer | undefined): string | undefined {
	if (answer?.choice === "block" && answer.stops) return "The user was asked, blocked it, and stopped the run.";
	if (answer?.choice === "block")
		return `The user was asked, and blocked it${answer.note ? `, saying: ${answer.note}` : "."}`;
	if (answer) return "The user was asked, and did not answer.";
	return verdict === "ask" ? "Nobody could be asked." : undefined;
}
