import { programFamily } from "../effects/commandLine/launchers.ts";
import { argumentsOf, hasOption, readCommandLine, valuesOf } from "../effects/commandLine/read.ts";
import type { Run } from "../effects/types.ts";
import { CURL_VALUED, TRUSTED_HOST, WGET_VALUED } from "./tls-switches.ts";

/** Whom a command talks to. */

const LOOPBACK = /^(([\w-]+\.)*localhost\.?|127(\.\d{1,3}){1,3}|0\.0\.0\.0|\[::1?\])(:.*)?$/i;
const KNOWN_AT_RUN_TIME = /^["']?[$`]/;
const URL_IN_TEXT = /(?:https?|wss?):\/\/[^\s"']+/gi;
/** A proxy on loopback only passes the connection on. */
const NAMES_PROXY = /^[\w.-]{0,30}proxy(=|$)/i;

function hostOf(target: string): string {
	const authority = target.replace(/^["']?(\w+:\/\/)?/, "").split(/[/?#\\]/, 1)[0] ?? "";
	return authority.slice(authority.lastIndexOf("@") + 1);
}

/** A host that is only known at run time may be loopback, so it too is left to review. */
export function staysLocal(targets: readonly string[]): boolean {
	return targets.length > 0 && targets.map(hostOf).every((host) => LOOPBACK.test(host) || KNOWN_AT_RUN_TIME.test(host));
}

/** The URLs and hosts that a command names, in its arguments or else in the variables set for it. */
export function targetsOf(run: Run): string[] {
	const words = argumentsOf(run);
	const program = programFamily(run.program ?? "");
	if (program === "curl") return downloadTargets(words, CURL_VALUED);
	if (program === "wget") return downloadTargets(words, WGET_VALUED);
	const named = [...urlsIn(words), ...valuesOf(readCommandLine(words, TRUSTED_HOST), TRUSTED_HOST)];
	// git and the installers take no address from a project's own variables.
	if (named.length > 0 || /^(git|pip)$/.test(program) || /^(i|install|ci|add)$/.test(words[0] ?? "")) return named;
	return urlsIn(Object.entries(run.env).map(([name, value]) => `${name}=${value ?? ""}`));
}

function urlsIn(words: readonly string[]): string[] {
	const isProxy = (word: string, before = "") =>
		NAMES_PROXY.test(word) || (NAMES_PROXY.test(before) && !before.includes("="));
	return words.flatMap((word, index) => (isProxy(word, words[index - 1]) ? [] : (word.match(URL_IN_TEXT) ?? [])));
}

function downloadTargets(words: readonly string[], valued: RegExp): string[] {
	const line = readCommandLine(words, valued);
	if (hasOption(line, /^--(abstract-)?unix-socket$/)) return ["localhost"];
	// What follows a long option that is not listed may be its value.
	const mayBeValue = new Set(
		words.filter((word, index) => words[index - 1]?.startsWith("--") && !word.includes("://")),
	);
	const operands = line.operands.filter((word) => !/^\d+$/.test(word));
	const certain = operands.filter((word) => !mayBeValue.has(word));
	const redirected = new Map(valuesOf(line, /^--(resolve|connect-to)$/).map(redirection));
	return [...(certain.length > 0 ? certain : operands), ...valuesOf(line, /^--url$/)].map(
		(target) => redirected.get(hostOf(target).split(":", 1)[0] ?? "") ?? target,
	);
}

/** Reads curl's `host:port:address`. */
function redirection(value: string): [host: string, address: string] {
	const [host = "", , ...address] = value.split(":");
	return [host, address.join(":")];
}
