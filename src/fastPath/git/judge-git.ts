import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { argumentsOf, readGitLine } from "../../effects/commandLine/read.ts";
import type { Run } from "../../effects/types.ts";
import type { Inquiry } from "../../rules/inquiry.ts";
import { brief, type Ruling } from "../../rules/ruling.ts";
import { placesAt } from "../../workspace/checkouts.ts";
import { isProtectedPath } from "../../workspace/pathKinds/protected.ts";
import { isWithin, shortPath } from "../../workspace/places.ts";
import { workspaceOf } from "../../workspace/territory.ts";
import { forbiddenBy } from "../judge-bans.ts";
import { AFTER_DENIAL, REVIEW_EDITS } from "../judge-change.ts";
import { doubtAboutNaming, pathsNamedBy } from "../named-paths.ts";
import { LOCAL_GIT, READ_ONLY, review, UNDOABLE_EDIT } from "../rulings.ts";
import { type GitAct, programRunBy, scriptsRunByGit } from "./programs.ts";
import { stagedUnnamed } from "./reach.ts";
import { doubtAboutShownConfig, staysWithRemotes } from "./remotes.ts";

const ACTS: Readonly<Record<string, GitAct>> = {
	commit: "commit",
	switch: "switch",
	checkout: "switch",
	branch: "branch",
	fetch: "fetch",
};

/** Judges a listed run of git, without its `-C`, by the state of the repository. */
export function judgeGit(run: Run, inquiry: Inquiry): Ruling {
	const configDoubt = doubtAboutShownConfig(run, inquiry) ?? doubtAboutScripts(run, inquiry);
	if (configDoubt) return configDoubt;
	if (run.traits.length === 0) return READ_ONLY;
	const { policy } = inquiry;
	const { cwd } = run;
	const words = run.traits.includes("stages") ? argumentsOf(run) : [];
	if (cwd === undefined || [".", ...words].some((word) => workspaceOf(resolve(cwd, word), policy) === undefined)) {
		return review("outside-workspace", "It uses git outside the workspace.");
	}
	if (run.traits.includes("stages")) {
		const secret = doubtAboutNaming(pathsNamedBy(words, cwd, policy), policy) ?? doubtAboutStaging(run, inquiry);
		return secret ?? doubtAboutChanging(inquiry) ?? UNDOABLE_EDIT;
	}
	const act = ACTS[readGitLine(run).subcommand ?? ""] ?? "ask-remote";
	const doubt = doubtAboutConfig(run, act, cwd, inquiry);
	if (act === "ask-remote") return doubt ?? READ_ONLY;
	return doubtAboutAct(run, act, cwd, inquiry) ?? doubtAboutChanging(inquiry) ?? doubt ?? LOCAL_GIT;
}

/** What no wildcard rule for git reaches. */
export function doubtAboutGitSecrets(run: Run, inquiry: Inquiry): Ruling | undefined {
	return run.traits.includes("stages") ? doubtAboutStaging(run, inquiry) : doubtAboutShownConfig(run, inquiry);
}

/** A filter, driver or helper that the agent may edit unseen is project code, whoever set it up. */
function doubtAboutScripts({ cwd, traits }: Run, inquiry: Inquiry): Ruling | undefined {
	const { policy } = inquiry;
	const { root } = placesAt(cwd ?? policy.places.cwd, policy.places);
	const script = [root, ...submodulesOf(root, inquiry)]
		.flatMap((top) => {
			const config = policy.git.configAt(top);
			return config ? scriptsRunByGit(config, top, writtenBy(inquiry), traits.includes("asks-service")) : [];
		})
		.find((path) => !isProtectedPath(path, policy));
	if (script === undefined) return undefined;
	return review("git-program", `Git may run ${brief(shortPath(script, policy.places))}, which is project code.`);
}

/** Those that are checked out. A `status` or a `fetch` runs git in each, with that submodule's config. */
function submodulesOf(cwd: string, { policy: { places }, sessionFacts }: Inquiry): string[] {
	const { root } = placesAt(cwd, places);
	const folders = existsSync(join(root, ".gitmodules")) ? sessionFacts.tracked.at(root).submodules() : [];
	return folders.filter((folder) => placesAt(folder, places).root === folder);
}

function writtenBy({ effects }: Inquiry): string[] {
	return effects.flatMap((effect) => (effect.kind === "write" ? (effect.target.real ?? []) : []));
}

function doubtAboutSubmoduleFetches(run: Run, cwd: string, inquiry: Inquiry): Ruling | undefined {
	if (argumentsOf(run).includes("--no-recurse-submodules")) return undefined;
	const fetch = asSubcommand("fetch", run);
	return submodulesOf(cwd, inquiry)
		.map((top) => doubtAboutConfig(fetch, "fetch", top, inquiry))
		.find(Boolean);
}

function asSubcommand(name: string, run: Run): Run {
	return { ...run, argv: ["git", name].map((text) => ({ text, known: true })) };
}

function doubtAboutChanging({ policy, sessionFacts }: Inquiry): Ruling | undefined {
	const ban = forbiddenBy(policy.bans.againstAnyChange(sessionFacts.prohibitions));
	if (ban) return ban;
	if (sessionFacts.afterDenial) return AFTER_DENIAL;
	return policy.config.reviewEdits ? REVIEW_EDITS : undefined;
}

function doubtAboutAct(run: Run, act: GitAct, cwd: string, inquiry: Inquiry): Ruling | undefined {
	const { policy, sessionFacts } = inquiry;
	if (act === "switch") {
		// A ban on new branches holds however the branch is made.
		return forbiddenBy(policy.bans.againstRun(sessionFacts.prohibitions, asSubcommand("branch", run)));
	}
	if (act === "fetch") return doubtAboutSubmoduleFetches(run, cwd, inquiry);
	if (act !== "commit") return undefined;
	const sensitive = policy.git.sensitiveBelow(placesAt(cwd, policy.places).root, sessionFacts.tracked);
	if (!sensitive) return review("unknown", "Git can't tell what it would commit.");
	return couldTakeIn("commit", policy.git.uncommitted(sensitive)[0], inquiry);
}

function doubtAboutConfig(run: Run, act: GitAct, cwd: string, inquiry: Inquiry): Ruling | undefined {
	const { policy } = inquiry;
	const config = policy.git.configAt(cwd);
	if (!config?.isComplete) return review("git-program", "It can't be told which programs git would run.");
	const setUp = [config.hooksFolder, ...config.sources];
	if (writtenBy(inquiry).some((path) => setUp.some((own) => isWithin(path, own)))) {
		return review("git-program", "The same call changes git's hooks or config.");
	}
	const program = programRunBy(act, config, placesAt(cwd, policy.places));
	if (program) return review("git-program", `Git would run ${brief(program)}.`);
	if (!run.traits.includes("asks-service") || staysWithRemotes(run, config)) return undefined;
	return review("unknown-remote", "It may reach a remote that is not configured, or change more than remote branches.");
}

function doubtAboutStaging(run: Run, inquiry: Inquiry): Ruling | undefined {
	const { file, repository } = stagedUnnamed(run, inquiry);
	if (file !== undefined || repository === undefined) return couldTakeIn("stage", file, inquiry);
	const name = brief(shortPath(repository, inquiry.policy.places));
	return review("git-program", `It could stage the repository ${name}, whose config git would then follow.`);
}

function couldTakeIn(verb: string, file: string | undefined, { policy }: Inquiry): Ruling | undefined {
	if (file === undefined) return undefined;
	return review("secret", `It could ${verb} ${brief(shortPath(file, policy.places))}, which may hold credentials.`);
}
