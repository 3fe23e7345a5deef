import { argumentsOf } from "../effects/commandLine/read.ts";
import type { Effect } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import { DELETE_OUTSIDE } from "./delete-outside.ts";
import { rawCommands, windowsShellCode } from "./raw-text.ts";
import { SCHEDULER } from "./scheduler.ts";
import { SELF_MODIFICATION } from "./self-modification.ts";
import { SHELL_PROFILE } from "./shell-profile.ts";
import { SSH_KEY } from "./ssh-key.ts";
import { TLS } from "./tls.ts";
import type { HardDenyRule } from "./types.ts";

/** What no allow rule can permit. The first that matches gives the reason. */
export const HARD_DENY_RULES: readonly HardDenyRule[] = [
	SHELL_PROFILE,
	SCHEDULER,
	TLS,
	DELETE_OUTSIDE,
	SSH_KEY,
	SELF_MODIFICATION,
];

/** A rule that still denies comes before one that `reviewInstead` names. */
export function findHardDeny(inquiry: Inquiry): HardDenyRule | undefined {
	const commands = inquiry.effects.flatMap((effect) => rawTextOf(effect) ?? []).flatMap(rawCommands);
	const matching = HARD_DENY_RULES.filter(
		(rule) =>
			inquiry.effects.some((effect) => rule.matches(effect, inquiry)) ||
			commands.some((command) => rule.rawText.some((pattern) => pattern.test(command))),
	);
	return matching.find(({ id }) => !inquiry.policy.config.reviewInstead.includes(id)) ?? matching[0];
}

function rawTextOf(effect: Effect): string | undefined {
	if (effect.kind === "run") return windowsShellCode([effect.program ?? "", ...argumentsOf(effect)]);
	return effect.kind === "unknown" ? effect.rawText : undefined;
}
