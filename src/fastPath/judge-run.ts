import { plainGitRun } from "../effects/commandLine/plain-git.ts";
import { argumentsOf } from "../effects/commandLine/read.ts";
import { PACKAGE_MANAGERS } from "../effects/projectScripts/package-scripts.ts";
import type { Effect, Run } from "../effects/types.ts";
import type { Inquiry } from "../rules/inquiry.ts";
import type { CommandPattern } from "../rules/matching/command-pattern.ts";
import type { Policy } from "../rules/policy.ts";
import type { Ruling } from "../rules/ruling.ts";
import { brief, byRule } from "../rules/ruling.ts";
import { routinePatternOf } from "../rules/suggesting/routine-commands.ts";
import { holdsCredential } from "../text/credentials.ts";
import { workspaceOf } from "../workspace/territory.ts";
import { namesGuardVariable } from "../workspace/variables.ts";
import { doubtAboutContent } from "./credentials.ts";
import { doubtAboutGitSecrets, judgeGit } from "./git/judge-git.ts";
import { doubtAboutUnseenChanges } from "./judge-bans.ts";
import { doubtAboutLeaving, doubtAboutNaming, doubtAboutRewriting, pathsNamedBy } from "./named-paths.ts";
import { READ_ONLY, review } from "./rulings.ts";

const SETS_VARIABLES = /^(export|unset|env|declare|typeset|readonly|local|read|printf)$/;

/** Judges the program alone. The paths that it touches are effects of their own. */
export function judgeRun(run: Run, inquiry: Inquiry): Ruling {
	const guardDoubt = doubtAboutGuard(run, inquiry.policy);
	if (guardDoubt) return guardDoubt;
	const proof = prove(run, inquiry);
	const rule = proof.verdict === "allow" ? undefined : inquiry.ruleFor(run);
	if (!rule) return proof;
	return (rule.shape === "exact" ? undefined : doubtAboutWildcard(rule, run, inquiry)) ?? byRule(rule.entry);
}

/** What the words in the place of a rule's wildcard could make the program do. */
function doubtAboutWildcard(rule: CommandPattern, run: Run, inquiry: Inquiry): Ruling | undefined {
	const { policy } = inquiry;
	const plain = plainGitRun(run);
	// A `-C` that leads out of the workspace stays a path that the command names.
	const named = plain.cwd !== undefined && workspaceOf(plain.cwd, policy) ? plain : run;
	const unwritten = argumentsOf(named).filter((word) => !rule.headWords.includes(word));
	const paths = pathsNamedBy(unwritten, named.cwd ?? policy.places.cwd, policy);
	return (
		doubtAboutNaming(paths, policy) ??
		doubtAboutContent(
			paths.map(({ real }) => real),
			inquiry,
		) ??
		doubtAboutUnseenChanges(run, paths, inquiry) ??
		// What git rewrites is among its effects.
		(run.program === "git" ? undefined : doubtAboutRewriting(paths, policy)) ??
		// A wildcard in the middle, as in `git -C * log`, may be meant for another folder.
		(rule.shape === "glob" ? undefined : doubtAboutLeaving(paths, policy)) ??
		(run.program === "git" ? doubtAboutGitSecrets(plain, inquiry) : undefined)
	);
}

/** Whether what a program may launch is an agent, or a command that a rule stops. */
export function doubtAboutLaunching(inquiry: Inquiry): Ruling | undefined {
	const { deny, ask } = inquiry.policy;
	const possible = inquiry.possibleEffects();
	if (possible.some((effect) => effect.kind === "unknown" && effect.overLimit)) {
		return review("unknown", "Its arguments are too many to check for commands.");
	}
	for (const run of possible.filter((effect) => effect.kind === "run")) {
		if (run.traits.includes("starts-agent"))
			return review("starts-agent", `It may start another agent (${brief(run.source)}).`);
		const entry = deny.bash.findForRun(run, run.source) ?? ask.bash.findForRun(run, run.source);
		if (entry) return review("unknown", `It may start a command that matches ${brief(entry.text)}.`);
	}
	return undefined;
}

/** Whether what a program may launch does what no wildcard reaches. */
export function doubtAboutLaunchedHarm(inquiry: Inquiry): Ruling | undefined {
	return inquiry.possibleEffects().map(doubtAboutHarm).find(Boolean);
}

function doubtAboutHarm(effect: Effect): Ruling | undefined {
	if (effect.kind === "run" && effect.traits.includes("shows-environment") && effect.program?.endsWith("env")) {
		return review("secret", "It may show variables that hold credentials.");
	}
	const losesWork =
		effect.kind === "run" ? effect.traits.includes("irreversible") : effect.kind === "delete" && effect.recursive;
	return losesWork ? review("irreversible", "It may start a command that loses work.") : undefined;
}

/** Whether a run changes the guard's variables, or may be one that a rule stops. No allow lifts this. */
export function doubtAboutGuard(run: Run, policy: Policy): Ruling | undefined {
	const setWords = SETS_VARIABLES.test(run.program ?? "") ? argumentsOf(run) : [];
	if ([...Object.keys(run.env), ...setWords].some(namesGuardVariable)) {
		return review("guard-variable", "It changes a variable that the guard reads.");
	}
	const possible = policy.deny.bash.findPossible(run) ?? policy.ask.bash.findPossible(run);
	return possible && review("unknown", `A word only known at run time could make it match ${brief(possible.text)}.`);
}

function prove(run: Run, inquiry: Inquiry): Ruling {
	const name = brief(run.program ?? run.argv[0]?.text ?? "a command");
	const { traits } = run;
	if (traits.includes("starts-agent")) return review("starts-agent", `It starts another agent (${name}).`);
	if (traits.includes("irreversible"))
		return review("irreversible", `It may lose work that git can't restore (${name}).`);
	if (traits.includes("shows-environment")) return review("secret", "It shows variables that may hold credentials.");
	if (traits.includes("elevates")) return review("elevates", `It runs as another user (${name}).`);
	if (run.reach === "opaque") return review("not-proved", whyNotProved(run, name, inquiry.policy));
	if (traits.includes("asks-service") && argumentsOf(run).some(holdsCredential)) {
		return review("secret", `It sends what looks like a credential to a service (${name}).`);
	}
	return run.program === "git" ? judgeGit(plainGitRun(run), inquiry) : READ_ONLY;
}

/** Only the wording differs: tests and builds are everyday work, and should not sound like a threat. */
function whyNotProved(run: Run, name: string, policy: Policy): string {
	const { program = "", script, source } = run;
	const runsProjectCode =
		(program !== "git" && routinePatternOf(run) !== undefined) ||
		(PACKAGE_MANAGERS.includes(program) && /^(run|start)$/.test(argumentsOf(run)[0] ?? "")) ||
		(script?.real !== undefined && workspaceOf(script.real, policy) !== undefined);
	return runsProjectCode
		? `It runs project code (${brief(source)}), which no rule can see into.`
		: `It runs ${name} in a way that is not known to be harmless.`;
}
