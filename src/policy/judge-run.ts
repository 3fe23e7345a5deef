import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import type { Run } from "../effects/types.ts";
import { argumentsOf } from "../hardDeny/command-line.ts";
import { isGuardFile } from "../hardDeny/self-modification.ts";
import type { Inquiry } from "./inquiry.ts";
import { AFTER_DENIAL, forbiddenBy, REVIEW_EDITS } from "./judge-change.ts";
import { isReadRestricted, type Policy, workspaceOf } from "./policy.ts";
import { isProtectedPath } from "./protected-paths.ts";
import { brief, byRule, READ_ONLY, review, UNDOABLE_EDIT } from "./rulings.ts";
import { holdsSecretPlace, isSecretPath } from "./secret-paths.ts";
import type { Ruling } from "./types.ts";
import { namesGuardVariable } from "./variables.ts";

const MAX_PATH_WORD_CHARS = 4096;
const NOT_A_PATH = /\n|^(?!file:)[a-z+]{2,20}:\/\//;
const SETS_VARIABLES = /^(export|unset|env|declare|typeset|readonly|local|read|printf)$/;
const MULTIPLEXERS = /^(tmux|screen|zellij)$/;
const STARTS_PI = /(^|[\s/;&|])pi(\s|$)/;

/** Judges the program alone. The paths that it touches are effects of their own. */
export function judgeRun(run: Run, inquiry: Inquiry): Ruling {
	const { policy, circumstances } = inquiry;
	const guardDoubt = doubtAboutGuard(run, policy);
	if (guardDoubt) return guardDoubt;
	const proof = prove(run, inquiry);
	const rule = proof.verdict === "allow" ? undefined : inquiry.ruleFor(run);
	if (!rule) return proof;
	const sentence = policy.bans.againstRun(circumstances.prohibitions, run);
	if (sentence !== undefined) return forbiddenBy(sentence);
	if (rule.shape === "exact") return byRule(rule.entry);
	const unwritten = argumentsOf(run).filter((word) => !rule.headWords.includes(word));
	return doubtAboutWords(unwritten, run.cwd ?? policy.places.cwd, policy) ?? byRule(rule.entry);
}

/** Whether a run changes the guard's variables, or may be one that a rule stops. No allow lifts this. */
export function doubtAboutGuard(run: Run, policy: Policy): Ruling | undefined {
	const setWords = SETS_VARIABLES.test(run.program ?? "") ? argumentsOf(run) : [];
	if ([...Object.keys(run.env), ...setWords].some(namesGuardVariable)) {
		return review("guard-variable", "It changes a variable that the guard reads.");
	}
	if (MULTIPLEXERS.test(run.program ?? "") && argumentsOf(run).some((word) => STARTS_PI.test(word))) {
		return review("starts-agent", "It may start another agent (pi).");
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
	if (run.reach === "opaque") return review("not-proved", `It runs ${name} in a way that is not known to be harmless.`);
	return traits.includes("stages") ? judgeStaging(run, inquiry) : READ_ONLY;
}

function judgeStaging(run: Run, { policy, circumstances }: Inquiry): Ruling {
	const { prohibitions, afterDenial } = circumstances;
	const words = argumentsOf(run);
	const { cwd } = run;
	if (cwd === undefined || [".", ...words].some((word) => workspaceOf(resolve(cwd, word), policy) === undefined)) {
		return review("outside-workspace", "It stages files outside the workspace.");
	}
	const sentence = policy.bans.againstAnyChange(prohibitions) ?? policy.bans.againstRun(prohibitions, run);
	if (sentence !== undefined) return forbiddenBy(sentence);
	if (afterDenial) return AFTER_DENIAL;
	return doubtAboutWords(words, cwd, policy) ?? (policy.config.reviewEdits ? REVIEW_EDITS : UNDOABLE_EDIT);
}

/** What an unknown program does with its arguments can't be seen, so any that names a sensitive path is a doubt. */
export function doubtAboutWords(words: readonly string[], cwd: string, policy: Policy): Ruling | undefined {
	const { places } = policy;
	for (const word of words) {
		// As in `--file=.env`, `-d @.env` and `-v ~/.ssh:/keys`.
		const pieces = word.length > MAX_PATH_WORD_CHARS || NOT_A_PATH.test(word) ? [] : word.split(/[=@:,]/);
		for (const piece of pieces.filter((one) => one !== "" && (!one.includes(" ") || /^[/~.]/.test(one)))) {
			const named = resolve(cwd, piece.replace(/^~(?=\/|$)/, places.home).replaceAll("*", ""));
			const path = existsSync(named) ? realpathSync.native(named) : named;
			const isOutside = workspaceOf(path, policy) === undefined;
			const holdsSecrets = isOutside && piece === word && path !== places.cwd && holdsSecretPlace(path, places);
			if (holdsSecrets || isSecretPath(path, places) || isReadRestricted(path, policy)) {
				return review("secret", `It names ${brief(piece)}, which may hold credentials.`);
			}
			if (isOutside ? isProtectedPath(path, policy) : isGuardFile(path, policy) || /\/\.git(\/|$)/.test(path)) {
				return review("protected-path", `It names ${brief(piece)}, which can make something run or steer an agent.`);
			}
		}
	}
	return undefined;
}
