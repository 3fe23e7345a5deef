import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { readGit } from "../../workspace/git.ts";
import { type GitConfig, type GitSetting, lastValueOf } from "../../workspace/git-config.ts";
import { linksIn } from "../../workspace/pathKinds/linked.ts";
import { isWithin, type Places, realOf } from "../../workspace/places.ts";

export type GitAct = "commit" | "switch" | "branch" | "fetch" | "ask-remote";

const HOOKS: Record<GitAct, string> = {
	commit: "pre-commit prepare-commit-msg commit-msg post-commit post-index-change pre-auto-gc reference-transaction",
	switch: "post-checkout post-index-change reference-transaction",
	branch: "reference-transaction",
	fetch: "pre-auto-gc reference-transaction",
	"ask-remote": "",
};
const OFF = /^(false|no|off|0|)$/i;
const SWITCH = /^(false|no|off|0|true|yes|on|1|)$/i;
const ALWAYS_RUNS = /^(hook\..+\.command|core\.alternaterefscommand|gc\.recentobjectshook)$/;
const REMOTE_RUNS = /^remote\..+\.(uploadpack|vcs)$|^protocol\.(ext\.)?allow$/;
/** How to reach a host is the user's to say, in their own config. A repository that says it picks the program. */
const CONNECTS = /^(core\.(sshcommand|gitproxy|askpass)|credential\.(.+\.)?helper|url\..+\.insteadof)$/;
/** Git starts these even for a `status`, a `diff` or an `add`. */
const RUNS_FOR_FILES = /^(filter\..+\.(clean|smudge|process)|diff\.(external|.+\.(textconv|command))|core\.fsmonitor)$/;
/** With `log.showSignature` or a format that shows signatures, a plain `log` starts this. */
const CHECKS_SIGNATURES = /^gpg\.(.+\.)?program$/;
const HOOK_NAME = /^(?:(?:pre|post|prepare|commit|applypatch|reference|sendemail|push|proc)-[a-z-]+|update)$/;

/** Whether git takes a file for config or for a hook, as it can any file by an include, a link or `core.hooksPath`. */
export function setsUpGit(path: string, { sources, hooksFolder }: GitConfig): boolean {
	const leadsTo = (name: string, place: string): boolean => name === place || realOf(name) === place;
	const isHook = HOOK_NAME.test(basename(path)) && leadsTo(hooksFolder, dirname(path));
	return isHook || [...sources, ...linksIn(hooksFolder)].some((name) => leadsTo(name, path));
}

/** The files of the checkout at `root` that git's config has it run unasked, or would once `written`. */
export function scriptsRunByGit(
	{ settings }: GitConfig,
	root: string,
	written: readonly string[],
	connects: boolean,
): string[] {
	const runs = (key: string): boolean =>
		RUNS_FOR_FILES.test(key) || CHECKS_SIGNATURES.test(key) || (connects && CONNECTS.test(key));
	return settings
		.flatMap(({ key, value }) => (runs(key) ? (value.match(/[^\s"';|&!]+/g) ?? []) : []))
		.map((word) => resolve(root, word.replace(/^.*\)\//, "")))
		.filter((path) => path !== root && isWithin(path, root) && (written.includes(path) || existsSync(path)));
}

/** The hook or the setting by which an act would run a program other than git, as a phrase for people. */
export function programRunBy(act: GitAct, config: GitConfig, places: Places): string | undefined {
	const { settings, hooksFolder } = config;
	const hook = HOOKS[act].match(/\S+/g)?.find((name) => existsSync(join(hooksFolder, name)));
	if (hook) return `the ${hook} hook`;
	if (act === "commit" && !OFF.test(lastValueOf("commit.gpgsign", settings) ?? "")) return "a signing program";
	const setting = settings.find((one) => runsProgram(one, act));
	if (setting) return `the program of the setting ${setting.key}`;
	return act === "commit" || act === "switch" ? filterInUse(settings, places) : undefined;
}

function runsProgram({ key, value, isLocal }: GitSetting, act: GitAct): boolean {
	if (ALWAYS_RUNS.test(key) || (key === "core.fsmonitor" && !SWITCH.test(value))) return true;
	if (act === "commit") return /^trailer\..+\.(cmd|command)$/.test(key);
	return (act === "fetch" || act === "ask-remote") && (REMOTE_RUNS.test(key) || (isLocal && CONNECTS.test(key)));
}

/** Many machines have Git LFS set up for all repositories, so that filter counts only where a file asks for it. */
function filterInUse(settings: readonly GitSetting[], places: Places): string | undefined {
	const names = settings.flatMap(({ key }) => /^filter\.(.+)\.(?:clean|smudge|process)$/.exec(key)?.[1] ?? []);
	const listLfsFiles = ["--no-literal-pathspecs", "ls-files", "-co", "--exclude-standard", ":(attr:filter=lfs)"];
	const name = [...new Set(names)].find((one) => one !== "lfs" || readGit(places, listLfsFiles) !== "");
	return name && `the ${name} filter`;
}
