import { relative } from "node:path";
import { effectsOf } from "../../effects/effects-of.ts";
import type { Script } from "../../effects/projectScripts/script.ts";
import { scriptsOf } from "../../effects/projectScripts/scripts-of.ts";
import type { Effect, Run } from "../../effects/types.ts";
import type { Inquiry } from "../../rules/inquiry.ts";
import { findRestriction } from "../../rules/restrictions.ts";
import { brief } from "../../rules/ruling.ts";
import { isDisposable } from "../../workspace/pathKinds/disposable.ts";
import { workspaceOf } from "../../workspace/territory.ts";
import { isSecretVariable } from "../../workspace/variables.ts";
import { isOwnGround, runsTests } from "./local-code.ts";
import { connects, namesAddress, needOf } from "./needs.ts";

/** The first doubt that the text of a call's package scripts, make goals and script files raises. */
export function doubtAboutScripts(
	inquiry: Inquiry,
	doubtAboutRun: (run: Run) => string | undefined,
): string | undefined {
	const { effects, policy } = inquiry;
	const isTestRun = effects.some((effect) => effect.kind === "run" && effect.reach === "opaque" && runsTests(effect));
	const doubtAbout = (script: Script): string | undefined => {
		// A test names addresses and paths in order to mock them, or to see them refused.
		const isTestFile = isTestRun && !script.name.includes(": ");
		if (!script.shell) return !isTestFile && connects(script.text) ? "it talks to another machine" : undefined;
		const call = { tool: "bash", input: { command: script.shell.commands } };
		const inner = effectsOf(call, { ...policy.places, cwd: script.shell.cwd });
		const rule = findRestriction(call, inner, policy.deny) ?? findRestriction(call, inner, policy.ask);
		if (rule && !isTestFile) return `it matches the rule ${brief(rule.text)}`;
		const runs = inner.filter((effect) => effect.kind === "run");
		// A script that waits for its jobs, or ends them, leaves none behind.
		const mindsItsJobs =
			runs.some(({ inBackground }) => inBackground) && runs.some(({ program }) => /^(wait|kill)$/.test(program ?? ""));
		const judged = mindsItsJobs
			? runs.filter(({ program }) => program !== "kill").map((run) => ({ ...run, inBackground: undefined }))
			: runs;
		const doubts = judged.map((run) => needOf(isTestRun ? withoutItsFile(run) : run) ?? doubtAboutRun(run));
		return (
			doubts.find(Boolean) ?? (isTestFile ? undefined : inner.map((one) => needOfEffect(one, inquiry)).find(Boolean))
		);
	};
	for (const script of scriptsOf(effects, policy)) {
		const doubt = doubtAbout(script);
		if (doubt) return `in ${brief(script.name)}, ${doubt}`;
	}
	return undefined;
}

/** A test is named after what it tests, as `upload.js` may be. */
function withoutItsFile({ script, ...run }: Run): Run {
	return { ...run, argv: run.argv.filter(({ text }) => text !== script?.spelled) };
}

function needOfEffect(effect: Effect, { policy, sessionFacts }: Inquiry): string | undefined {
	if (effect.kind === "unknown") return undefined;
	if (effect.kind === "variable")
		return isSecretVariable(effect.name, policy.places) ? "a secret variable is read" : undefined;
	if (effect.kind === "run") {
		return effect.reach === "opaque" && effect.argv.some(({ text }) => namesAddress(text))
			? "an address is named"
			: undefined;
	}
	const { real } = effect.target;
	if (real === undefined) return undefined;
	if (effect.kind === "read") return effect.content && policy.isSensitive(real) ? "a secret file is read" : undefined;
	if (!isOwnGround(real, policy)) return "a file outside the workspace is changed";
	const workspace = workspaceOf(real, policy);
	if (effect.kind === "write" || workspace === undefined || effect.target.below) return undefined;
	if (isDisposable(relative(workspace, real))) return undefined;
	const isSource = (path: string): boolean => path === real || path.startsWith(`${real}/`);
	return [...(sessionFacts.tracked.all() ?? [])].some(isSource) ? "files that git tracks are deleted" : undefined;
}
