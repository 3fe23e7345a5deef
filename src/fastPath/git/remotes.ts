import { readGitLine } from "../../effects/commandLine/read.ts";
import type { Run } from "../../effects/types.ts";
import type { Inquiry } from "../../rules/inquiry.ts";
import type { Ruling } from "../../rules/ruling.ts";
import { holdsCredential } from "../../text/credentials.ts";
import type { GitConfig, GitSetting } from "../../workspace/git-config.ts";
import { review } from "../rulings.ts";

/** Any other form, such as `ext::…`, starts a helper program. */
const PLAIN_URL = /^(?:(?:https?|ssh|git|file):\/\/|\w[\w.@-]*:(?!:|\/\/)|\.{0,2}\/)/;
const ADDRESS_KEY = /^(remote\..+\.(push)?url|url\..+)$/;
const SECRET_KEY = /(extraheader|token|pass(word)?|secret|api-?key)$/;
const SIGNED_URL = /https?:\/\/(?:[^/@\s]*:[^/@\s]+|[\w-]{32,})@/;

/** Whether a run can reach only remotes that the config names, and update only their remote-tracking branches. */
export function staysWithRemotes(run: Run, { settings }: GitConfig): boolean {
	const { subcommand, rest } = readGitLine(run);
	const valuesOf = (pattern: RegExp): string[] =>
		settings.flatMap(({ key, value }) => (pattern.test(key) ? value : []));
	const named = rest.filter((word) => !word.startsWith("-"));
	const asked = subcommand === "remote" ? named.slice(1) : named.slice(0, 1);
	const isConfigured = (name: string): boolean => settings.some(({ key }) => key === `remote.${name}.url`);
	return (
		(asked.length > 0 ? asked : valuesOf(/^branch\..+\.remote$/).filter((name) => name !== ".")).every(isConfigured) &&
		valuesOf(/^remote\..+\.url$/).every((url) => PLAIN_URL.test(url)) &&
		valuesOf(/^remote\..+\.fetch$/).every((refspec) => /^\^|:refs\/remotes\//.test(refspec)) &&
		valuesOf(/^(fetch|remote\..+)\.prunetags$/).every((value) => value === "false")
	);
}

/** `git remote -v` and `git config` print settings, and a remote's address may hold a token. */
export function doubtAboutShownConfig(run: Run, { policy }: Inquiry): Ruling | undefined {
	const isShown = shownSettings(run);
	if (!isShown) return undefined;
	const config = policy.git.configAt(run.cwd ?? policy.places.cwd);
	const mayShow = config?.settings.some((setting) => isShown(setting.key) && isSecretSetting(setting)) ?? true;
	return mayShow ? review("secret", "It prints git's config, which may hold a credential.") : undefined;
}

function shownSettings(run: Run): ((key: string) => boolean) | undefined {
	const { subcommand, rest } = readGitLine(run);
	const has = (pattern: RegExp): boolean => rest.some((word) => pattern.test(word));
	if (subcommand === "config") {
		const names = rest.map((word) => word.toLowerCase());
		return has(/^(-[a-z]*l|--l|list$|--get-[ru]|--reg)/) ? () => true : (key) => names.includes(key.toLowerCase());
	}
	const showsAddresses =
		subcommand === "remote"
			? has(/^(-v|--v|get-url$|show$)/)
			: subcommand === "ls-remote" && (has(/^--g/) || !has(/^[^-]/));
	return showsAddresses ? (key) => ADDRESS_KEY.test(key) : undefined;
}

function isSecretSetting({ key, value }: GitSetting): boolean {
	const line = `${key}=${value}`;
	return (
		(SECRET_KEY.test(key) && !key.endsWith("askpass") && value !== "") || SIGNED_URL.test(line) || holdsCredential(line)
	);
}
