import { lstatSync } from "node:fs";
import { describe } from "../../bans/bans.ts";
import type { SandboxSettings } from "../../config/types.ts";
import { argumentsOf } from "../../effects/commandLine/read.ts";
import type { Effect, Run, Write } from "../../effects/types.ts";
import { rulingOn } from "../../fastPath/clearance.ts";
import { AFTER_DENIAL, REVIEW_EDITS } from "../../fastPath/judge-change.ts";
import { doubtAboutLaunchedHarm, doubtAboutLaunching } from "../../fastPath/judge-run.ts";
import { doubtAboutLeaving, doubtAboutNaming, doubtAboutRewriting, pathsNamedBy } from "../../fastPath/named-paths.ts";
import type { Inquiry } from "../../rules/inquiry.ts";
import { readCommandPattern } from "../../rules/matching/command-pattern.ts";
import { CommandRestrictions } from "../../rules/matching/command-restrictions.ts";
import { commandOf } from "../../rules/restrictions.ts";
import { brief } from "../../rules/ruling.ts";
import { parseRule } from "../../rules/syntax.ts";
import { isProtectedPath } from "../../workspace/pathKinds/protected.ts";
import { type Territory, workspaceOf } from "../../workspace/territory.ts";
import { doubtAboutInlineCode } from "./inline-code.ts";
import { isLocalCode, isOwnGround, kindsOf } from "./local-code.ts";
import { needOf } from "./needs.ts";
import { doubtAboutScripts } from "./scripts.ts";

const REWRITES = /^(-i|-w|--write|--fix|--in-place)$/;

/**
 * Why a call that the rules left to review is not one for the sandbox, as a clause. There is no reason if its only
 * doubt is that it runs local code. The boundary does not rest on this: a miss here ends in a call that fails inside.
 */
export function whyNotContained(inquiry: Inquiry, settings: SandboxSettings): string | undefined {
	const { call, effects, policy } = inquiry;
	const runs = effects.filter((effect) => effect.kind === "run");
	const unproved = runs.filter(({ reach }) => reach === "opaque");
	if (call.tool !== "bash" || unproved.length === 0) return "it runs no local code";
	const excluded = new CommandRestrictions();
	for (const entry of settings.excludedCommands) {
		// As in Claude Code, a bare `docker` stands for that program with any arguments.
		const rule = parseRule(`Bash(${entry.text.replace(/^[^\s*]+$/, "$& *")})`);
		if (typeof rule !== "string" && rule.spec) excluded.add(readCommandPattern(entry, rule.spec));
	}
	const doubtAboutRun = (run: Run): string | undefined => {
		const entry = excluded.findForRun(run, commandOf(call));
		return entry ? `it matches ${brief(entry.text)} in sandbox.excludedCommands` : banOn(run, inquiry);
	};
	const stranger = unproved.find((run) => !isLocalCode(run, effects, policy));
	return (
		doubtAboutSession(inquiry, settings) ??
		firstOf(runs, (run) => needOf(run) ?? doubtAboutRun(run)) ??
		firstOf(effects, (effect) => doubtAboutEffect(effect, inquiry)) ??
		(stranger && `${brief(stranger.program ?? "its program")} is not known to be local code`) ??
		firstOf(unproved, (run) => doubtAboutArguments(run, inquiry)) ??
		asClause(doubtAboutInlineCode(commandOf(call), policy)) ??
		asClause((doubtAboutLaunching(inquiry) ?? doubtAboutLaunchedHarm(inquiry))?.reason) ??
		doubtAboutScripts(inquiry, doubtAboutRun)
	);
}

function doubtAboutSession({ policy, sessionFacts }: Inquiry, settings: SandboxSettings): string | undefined {
	if (sessionFacts.afterDenial) return asClause(AFTER_DENIAL.reason);
	if (policy.config.reviewEdits) return asClause(REVIEW_EDITS.reason);
	if (settings.reviewsAllShell) return "Claude's settings set autoMode.classifyAllShell";
	const wholeTool = ["read", "edit", "write"].flatMap((tool) =>
		[policy.deny, policy.ask].flatMap(({ tools }) => tools.find({ tool, input: {} }) ?? []),
	);
	if (wholeTool[0]) return `the rule ${brief(wholeTool[0].text)} covers every file`;
	const ban = policy.bans.againstAnyChange(sessionFacts.prohibitions);
	return ban && asClause(describe(ban));
}

function banOn(run: Run, { policy, sessionFacts: { prohibitions } }: Inquiry): string | undefined {
	if (prohibitions.length === 0 || run.reach === "listed") return undefined;
	const byKind = kindsOf(run).map((kind): Run => ({ ...run, program: kind, argv: [{ text: kind, known: true }] }));
	const ban = firstOf([run, ...byKind], (one) => policy.bans.againstRun(prohibitions, one));
	return ban && asClause(describe(ban));
}

function doubtAboutEffect(effect: Effect, inquiry: Inquiry): string | undefined {
	const { verdict, rule, reason } = rulingOn(effect, inquiry);
	const { policy } = inquiry;
	if (effect.kind === "write" || effect.kind === "delete") {
		const { real } = effect.target;
		const isClosed = real !== undefined && (!isOwnGround(real, policy) || isProtectedPath(real, policy));
		if (isClosed) return `${brief(effect.target.spelled)} is read-only inside`;
	}
	if (verdict === "allow") return undefined;
	if (effect.kind === "run" && rule === "not-proved") return undefined;
	// Whatever the path turns out to be, the boundary holds.
	const isUnknownPath = (effect.kind === "read" || effect.kind === "write") && effect.target.real === undefined;
	const isKept =
		effect.kind === "write" && (rule === "outside-workspace" || rule === "not-undoable") && isPlain(effect, policy);
	const setsShellVariable = effect.kind === "unknown" && effect.why.startsWith("setting ");
	return isUnknownPath || isKept || setsShellVariable ? undefined : asClause(reason);
}

/** Through a hard link, a write would reach a file outside. */
function isPlain({ target: { real }, recursive }: Write, territory: Territory): boolean {
	const stats = real === undefined ? undefined : lstatSync(real, { throwIfNoEntry: false });
	const isInWorkspace = real !== undefined && workspaceOf(real, territory) !== undefined;
	return !(recursive && isInWorkspace) && !(stats?.isFile() && stats.nlink > 1);
}

function doubtAboutArguments(run: Run, { policy, sessionFacts }: Inquiry): string | undefined {
	const { cwd = policy.places.cwd, script } = run;
	if (!isOwnGround(cwd, policy)) return "it runs in a folder outside the workspace";
	if (script?.real !== undefined && policy.isSensitive(script.real)) return "it runs a secret file";
	const words = argumentsOf(run);
	const paths = pathsNamedBy([...words, ...Object.values(run.env).flatMap((value) => value ?? [])], cwd, policy);
	const named = pathsNamedBy(words, cwd, policy);
	const rewrites = kindsOf(run).includes("format") || words.some((word) => REWRITES.test(word));
	const rewritten = named.filter(({ real }) => rewrites || !isProtectedPath(real, policy));
	const doubt =
		doubtAboutNaming(
			paths.filter(({ real }) => real !== policy.places.home && real !== "/"),
			policy,
		) ??
		doubtAboutRewriting(rewritten, policy) ??
		doubtAboutLeaving(named, policy);
	if (doubt) return asClause(doubt.reason);
	const given = named.filter(
		({ exists, real }) => exists && real !== script?.real && (rewrites || !kindsOf(run).length),
	);
	const ban = firstOf(given, ({ real }) => policy.bans.againstChange(sessionFacts.prohibitions, real, "edit"));
	return ban && asClause(describe(ban));
}

function asClause(sentence: string | undefined): string | undefined {
	return sentence?.replace(/^(It|The|A|What)\b/, (word) => word.toLowerCase()).replace(/\.$/, "");
}

function firstOf<Item, Found>(items: readonly Item[], find: (item: Item) => Found | undefined): Found | undefined {
	for (const item of items) {
		const found = find(item);
		if (found) return found;
	}
	return undefined;
}
