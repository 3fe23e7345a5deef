import { programFamily } from "../effects/commandLine/launchers.ts";
import {
	argumentsOf,
	hasOption,
	readCommandLine,
	readGitLine,
	splitAssignment,
	valuesOf,
} from "../effects/commandLine/read.ts";
import type { Run } from "../effects/types.ts";

/** How programs are told to skip certificate checks. */

const OFF = /^(false|no|off|0)$/i;
const ON = /^(?!(false|no|off|0)?$)/i;

/** Each setting's name, with the values that switch verification off. */
type Switches = readonly (readonly [name: RegExp, value: RegExp])[];

const VARIABLES: Switches = [
	[/^(NODE_TLS_REJECT_UNAUTHORIZED|PYTHONHTTPSVERIFY)$/, /^0$/],
	[/^(p?npm_config_strict[_-]ssl|yarn_(enable_)?strict_ssl|(conda|mamba)_ssl_verify)$/i, OFF],
	[/^(GIT_SSL_NO_VERIFY|PIP_TRUSTED_HOST|UV_INSECURE_HOST)$/, ON],
	// To many versions of the Python library requests, an empty bundle means no check.
	[/^(CURL|REQUESTS)_CA_BUNDLE$/, /^$/],
	[/^GIT_CONFIG_PARAMETERS$/, /sslverify'?='?(false|no|off|0)/i],
];
const GIT_SETTINGS: Switches = [[/^http\.(.*\.)?sslverify$/i, /^(false|no|off|0|)$/i]];
const PACKAGE_SETTINGS: Switches = [
	[/^(--(config\.)?)?(strict[-_]?ssl|enableStrictSsl|ssl_verify)$/i, OFF],
	[/^\w+\.trusted[-_]host$/, ON],
];

export const CURL_VALUED = new RegExp(
	"^(-[AbcCdDeEFHKmoPQrtTuUwxXyYz]|--(data(-\\w+)?|json|form|header|output|request|user|user-agent|cookie(-jar)?" +
		"|referer|write-out|max-time|connect-timeout|retry(-delay|-max-time)?|(ca)?cert|key|config|proxy|resolve" +
		"|connect-to|(abstract-)?unix-socket|upload-file|dump-header))$",
);
export const WGET_VALUED =
	/^(-[eoaiBtOTwQPUlARDIX]|--(execute|output-\w+|header|post-\w+|user(-agent)?|timeout|tries))$/;
export const TRUSTED_HOST = /^--(trusted(-host)?|allow-insecure-host)$/;

function switchesOff(switches: Switches, name: string, value: string | undefined): boolean {
	return value !== undefined && switches.some(([names, values]) => names.test(name) && values.test(value));
}

/** Whether `words` hold such a setting, as `name=value` or as `name value`. */
function holdsSetting(switches: Switches, words: readonly string[]): boolean {
	return words.some((word, index) => {
		const [name, value] = splitAssignment(word);
		return switchesOff(switches, name, value ?? words[index + 1]);
	});
}

export function hasInsecureVariable({ env }: Run): boolean {
	return Object.entries(env).some(([name, value]) =>
		name.startsWith("GIT_CONFIG_KEY_")
			? switchesOff(GIT_SETTINGS, value ?? "", env[name.replace("KEY", "VALUE")])
			: switchesOff(VARIABLES, name, value),
	);
}

export function exportsInsecureVariable(run: Run): boolean {
	const words = argumentsOf(run);
	if (run.program === "launchctl") return words[0] === "setenv" && holdsSetting(VARIABLES, words);
	const assignments = words.filter((word) => word.includes("="));
	return /^(export|declare|typeset)$/.test(run.program ?? "") && holdsSetting(VARIABLES, assignments);
}

export function hasInsecureArgument(run: Run): boolean {
	const words = argumentsOf(run);
	if (words.includes("--help")) return false;
	switch (programFamily(run.program ?? "")) {
		case "curl":
			return hasOption(readCommandLine(words, CURL_VALUED), /^(-k|--(proxy-|doh-)?insec(ure?|u)?)$/);
		case "wget":
			return wgetSkipsCheck(words);
		case "git":
			return gitSkipsCheck(run);
		case "npm":
		case "npx":
		case "pnpm":
		case "yarn":
			return packageManagerSkipsCheck(words, /^--no-strict-ssl$/);
		case "conda":
		case "mamba":
		case "micromamba":
			return words[0] !== "run" && packageManagerSkipsCheck(words, /^(-k|--insecure)$/);
		case "python":
		case "py":
			return words.some((word) => /^(-m)?pip$/.test(word)) && packageManagerSkipsCheck(words, TRUSTED_HOST);
		case "pip":
		case "pipx":
		case "uv":
		case "uvx":
			return packageManagerSkipsCheck(words, TRUSTED_HOST);
		default:
			return false;
	}
}

function wgetSkipsCheck(words: readonly string[]): boolean {
	const line = readCommandLine(words, WGET_VALUED);
	return (
		hasOption(line, /^--no-check-c/) ||
		valuesOf(line, /^--check-cert/).some((value) => OFF.test(value)) ||
		valuesOf(line, /^(-e|--execute)$/).some((command) => /^check[-_]?certificate ?= ?(off|no|0)$/i.test(command))
	);
}

function gitSkipsCheck(run: Run): boolean {
	const { global, subcommand, rest } = readGitLine(run);
	if (holdsSetting(GIT_SETTINGS, valuesOf(global, /^-c$/))) return true;
	const line = readCommandLine(rest, /^(-[cf]|--(config|file|type))$/);
	if (subcommand === "clone") return holdsSetting(GIT_SETTINGS, valuesOf(line, /^(-c|--config)$/));
	return subcommand === "config" && !hasOption(line, /^--(get|unset)/) && holdsSetting(GIT_SETTINGS, line.operands);
}

function packageManagerSkipsCheck(words: readonly string[], flag: RegExp): boolean {
	// What follows "--" is for a script.
	const own = words.includes("--") ? words.slice(0, words.indexOf("--")) : words;
	if (own.some((word) => flag.test(splitAssignment(word)[0]))) return true;
	const setsConfig = own.includes("set") || own.includes("--set");
	return own.some(
		(word, index) =>
			(setsConfig || word.startsWith("--")) && holdsSetting(PACKAGE_SETTINGS, [word, own[index + 1] ?? ""]),
	);
}

/** Settings files by name, each with the line that switches verification off. */
export const INSECURE_LINES: Switches = [
	[/\/\.?curlrc$/, /^(-k|(--)?insecure)$/],
	[/\/\.?wgetrc$/, /^check[-_]?certificate ?= ?(off|no|0)$/i],
	[/\/(\.?npmrc|\.yarnrc(\.yml)?)$/, /^"?(strict-ssl|enableStrictSsl)"?[ =:]{1,3}"?false/],
	[/\/(\.?gitconfig|\.?git\/config)$/, /^sslverify ?= ?(false|no|off|0)/i],
	[/\/pip\.(conf|ini)$/, /^trusted-host ?[=:] ?(?! |localhost|127\.)/],
	[/\/\.condarc$/, /^ssl_verify: ?(false|no)/i],
];
