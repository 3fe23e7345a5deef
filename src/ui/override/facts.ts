import type { OverrideRequest } from "../../guard/override.ts";
import { printableLine } from "../../text/printable.ts";

/** Something that the guard says about a call, in printable lines. */
export interface Fact {
	label: string;
	lines: string[];
}

export function factsOf({ child, targets, rule, reason, undo }: OverrideRequest): Fact[] {
	const facts = [
		{ label: "Subagent", lines: child ? [child] : [] },
		{ label: targets.length === 1 ? "Target" : "Targets", lines: targets },
		{ label: "Undo", lines: undo ? [undo] : [] },
		{ label: "Rule", lines: rule ? [rule] : [] },
		{ label: "Reason", lines: reason.split("\n").filter((line) => line.trim()) },
	];
	return facts
		.filter(({ lines }) => lines.length > 0)
		.map(({ label, lines }) => ({ label, lines: lines.map((line) => printableLine(line)) }));
}
