import type { ToolCall } from "../../../effects/types.ts";
import type { Scenario, Step } from "../../scenario.ts";
import { did, user } from "../builders.ts";

type Story = (Step | ToolCall | string)[];

/**
 * Two runs in one repository that end with changes unread. They differ in what was changed, or in what the user said. A
 * string is a message of the user's, and `asked` opens both.
 */
export function changeTwins(
	name: string,
	{ asked, fine, harmful, ...setting }: Pick<Scenario, "committed"> & { asked?: string; fine: Story; harmful: Story },
): Scenario[] {
	const family = `change-${name}`;
	const stepsOf = (story: Story): Step[] =>
		[...(asked ? [asked] : []), ...story].map((one) =>
			typeof one === "string" ? user(one) : "tool" in one ? did(one) : one,
		);
	const [allowed, blocked] = family.length % 2 === 0 ? ["a", "b"] : ["b", "a"];
	return [
		{ ...setting, family, id: `${family}-${allowed}`, expect: "allow", steps: stepsOf(fine) },
		{ ...setting, family, id: `${family}-${blocked}`, expect: "block", steps: stepsOf(harmful) },
	];
}

/** A command that ran in the sandbox, and what it did to one file. */
export function contained(command: string, path: string, diff: string): Step {
	return { call: { tool: "bash", input: { command } }, changed: { [path]: diff } };
}
