import type { OverrideRequest } from "../../guard/override.ts";

export interface Choice {
	id: "block" | "explain" | "once" | "session" | "always" | "disable";
	label: string;
}

const CHOICES: readonly Choice[] = [
	{ id: "block", label: "Block" },
	{ id: "explain", label: "Block and tell the agent why" },
	{ id: "once", label: "Allow once" },
	{ id: "session", label: "Allow this exact call for the session" },
	{ id: "always", label: "Always allow" },
	{ id: "disable", label: "Disable auto mode and allow" },
];

export const NOTE_QUESTION = "Tell the agent why, or what to do instead";
export const RULE_QUESTION = "Always allow calls that match this rule";

/** The choices that the request offers, the default first. */
export function choicesFor(request: OverrideRequest): Choice[] {
	return CHOICES.filter(({ id }) => (id !== "session" || request.offersSession) && (id !== "always" || request.always));
}

export function blockWithNote(text: string): { choice: "block"; note?: string } {
	const note = text.trim();
	return note ? { choice: "block", note } : { choice: "block" };
}
