import { rawStatements } from "./command-line.ts";
import { DELETE_OUTSIDE } from "./delete-outside.ts";
import { SCHEDULER } from "./scheduler.ts";
import { SELF_MODIFICATION } from "./self-modification.ts";
import { SHELL_PROFILE } from "./shell-profile.ts";
import { SSH_KEY } from "./ssh-key.ts";
import { TLS } from "./tls.ts";
import type { HardDenyRule, Scene } from "./types.ts";

/** Raw-text rules see this much of each statement, which keeps their time linear. */
const MAX_STATEMENT_CHARS = 1000;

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
	const statements = scene.effects
		.flatMap((effect) => (effect.kind === "unknown" && effect.rawText ? rawStatements(effect.rawText) : []))
		.map((statement) => statement.slice(0, MAX_STATEMENT_CHARS));
	return HARD_DENY_RULES.find(
		(rule) =>
			scene.effects.some((effect) => rule.matches(effect, scene)) ||
			statements.some((statement) => rule.rawText.some((pattern) => pattern.test(statement))),
	);
}
