import { additionsTo, planImport } from "../../../src/config/importing/plan.ts";
import { describePlan } from "../../../src/config/importing/report.ts";
import { savePlan } from "../../../src/config/importing/save-plan.ts";
import { loadConfig } from "../../../src/config/load.ts";
import { effectsOf } from "../../../src/effects/effects-of.ts";
import { decide } from "../../../src/guard/decide.ts";
import { compilePolicy } from "../../../src/rules/policy.ts";
import { TrackedFiles } from "../../../src/workspace/tracked-files.ts";
import { asCall } from "../../support/judge.ts";

export const SYSTEM = "~/.pi/agent/extensions/pi-permission-system/config.json";
export const SYSTEM_PROJECT = ".pi/extensions/pi-permission-system/config.json";
export const ORIGINAL = "~/.pi/agent/pi-permissions.jsonc";
export const ORIGINAL_PROJECT = ".pi/agent/pi-permissions.jsonc";
export const PERMISSIONS = "~/.pi/agent/permissions.json";
export const PERMISSIONS_PROJECT = ".pi/permissions.json";
export const MINIMAL = "~/.pi/agent/permissions.jsonc";
export const MINIMAL_PROJECT = ".pi/agent/permissions.jsonc";
export const LAYERS = "~/.pi/agent/settings.json";

/** Imports as `--yes` does, and judges calls by the config that is then on disk. Nothing is ever run. */
export async function importInto({ places }, { withUntrusted = false } = {}) {
	const plan = planImport(places);
	await savePlan(places, plan, { withUntrusted });
	const config = loadConfig(places);
	const policy = compilePolicy(config.policy, places);
	const tracked = new TrackedFiles(places);
	const facts = {
		places,
		tracked,
		createdByAgent: new Set(),
		knownToAgent: new Set(),
		prohibitions: [],
		afterDenial: false,
	};
	const judge = (call) => decide(asCall(call), effectsOf(asCall(call), places), policy, facts);
	const savedIn = (scope) => additionsTo(scope, plan, { withUntrusted }).map(({ list, rule }) => `${list} ${rule}`);
	return { config, judge, report: describePlan(plan, places), user: savedIn("user"), project: savedIn("project") };
}
