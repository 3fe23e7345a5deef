import type { OverrideRequest } from "../../guard/override.ts";
import { printableLine } from "../../text/printable.ts";

/** Something that the guard says about a call, in printable lines. */
export interface Fact {
	label: string;
	lines: string[];
	/** It stays in view, however small the terminal and however far the call is scrolled. */
	isPinned?: boolean;
}

export function factsOf({ child, targets, rule, reason, undo, resumes }: OverrideRequest): Fact[] {
	const facts = [
		{ label: targets.length === 1 ? "Target" : "Targets", lines: targets },
		{ label: "Undo", lines: undo ? [undo] : [] },
		{ label: "Rule", lines: rule ? [rule] : [] },
		{ label: "Reason", lines: reason.split("\n").filter((line) => line.trim()), isPinned: true },
		{ label: "Subagent", lines: child ? [child] : [], isPinned: true },
		{ label: "Paused", lines: resumes ? ["Approving this call resumes auto mode."] : [], isPinned: true },
	];
	return facts
		.filter(({ lines }) => lines.length > 0)
		.map((fact) => ({ ...fact, lines: fact.lines.map((line) => printableLine(line)) }));
}
