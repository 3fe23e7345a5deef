import type { KeyId } from "@mariozechner/pi-tui";
import type { ConfigScope } from "../../config/types.ts";
import type { OverrideAnswer, OverrideRequest } from "../../guard/override.ts";
import { printableLine } from "../../text/printable.ts";

export interface Choice<Id> {
	id: Id;
	/** A digit, since a message that is typed blind seldom starts with one. It is the same in every prompt. */
	key: KeyId;
	label: string;
	/** For a small terminal. */
	short: string;
	/** Where choices share rows, this one starts a new row. */
	startsRow?: true;
}

export type ChoiceId = "block" | "explain" | "stop" | "once" | "session" | "always" | "disable";

const CHOICES: readonly Choice<ChoiceId>[] = [
	{ id: "block", key: "1", label: "Block", short: "Block" },
	{ id: "explain", key: "2", label: "Block and tell the agent why", short: "Block, say why" },
	{ id: "stop", key: "3", label: "Block and stop", short: "Block and stop" },
	{ id: "once", key: "4", label: "Allow once", short: "Allow once", startsRow: true },
	{ id: "session", key: "5", label: "Allow this exact call for the session", short: "Session" },
	{ id: "always", key: "6", label: "Always allow", short: "Always" },
	{ id: "disable", key: "7", label: "Disable auto mode and allow", short: "Disable" },
];

/** The narrower one first. */
export const SCOPES: readonly Choice<ConfigScope>[] = [
	{ id: "project", key: "1", label: "For this project", short: "This project" },
	{ id: "user", key: "2", label: "For all projects", short: "All projects" },
];

export const NOTE_QUESTION = "Tell the agent why, or what to do instead";
export const RULE_QUESTION = "Always allow calls that match this rule";
export const BLOCK_AND_STOP: OverrideAnswer = { choice: "block", stops: true };

export function scopeQuestion(rule: string): string {
	return `Always allow ${printableLine(rule)}`;
}

/** The choices that the request offers, the default first. */
export function choicesFor(request: OverrideRequest): Choice<ChoiceId>[] {
	return CHOICES.filter(({ id }) => (id !== "session" || request.offersSession) && (id !== "always" || request.always));
}

export function blockWithNote(text: string): { choice: "block"; note?: string } {
	const note = text.trim();
	return note ? { choice: "block", note } : { choice: "block" };
}
