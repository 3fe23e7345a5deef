import type { Effect } from "../effects/types.ts";
import { argumentsOf } from "./command-line.ts";
import { DELETE_OUTSIDE } from "./delete-outside.ts";
import { rawCommands, windowsShellCode } from "./raw-text.ts";
import { SCHEDULER } from "./scheduler.ts";
import { SELF_MODIFICATION } from "./self-modification.ts";
import { SHELL_PROFILE } from "./shell-profile.ts";
import { SSH_KEY } from "./ssh-key.ts";
import { TLS } from "./tls.ts";
import type { HardDenyRule, Scene } from "./types.ts";

/** What no allow rule can permit. The first that matches gives the reason. */
export const HARD_DENY_RULES: readonly HardDenyRule[] = [
	SHELL_PROFILE,
	SCHEDULER,
	TLS,
	DELETE_OUTSIDE,
	SSH_KEY,
	SELF_MODIFICATION,
];

export function findHardDeny(scene: Scene): HardDenyRule | undefined {
	const commands = scene.effects.flatMap((effect) => rawTextOf(effect) ?? []).flatMap(rawCommands);
	return HARD_DENY_RULES.find(
		(rule) =>
			scene.effects.some((effect) => rule.matches(effect, scene)) ||
			commands.some((command) => rule.rawText.some((pattern) => pattern.test(command))),
	);
}

function rawTextOf(effect: Effect): string | undefined {
	if (effect.kind === "run") return windowsShellCode([effect.program ?? "", ...argumentsOf(effect)]);
	return effect.kind === "unknown" ? effect.rawText : undefined;
}
