import { basename } from "node:path";
import { indexOfLaunched, programFamily } from "../../effects/commandLine/launchers.ts";
import { readGitLine } from "../../effects/commandLine/read.ts";
import type { Run } from "../../effects/types.ts";
import { brief } from "../../rules/ruling.ts";
import * as known from "./programs.ts";

const MAX_LAUNCHERS = 4;
/** What follows is a package, a folder or an environment, whose name says nothing of the task. */
const PICKS_A_PART = /^(?:-[CFnw]|--(?:filter|workspace|prefix|dir|cwd|name|project|manifest-path)|workspace)$/;
const BUILT_HERE = /(?:^|\/)(?:target|build|dist)\//;
const ADDRESS =
	/\b(?!file:)[a-z][a-z\d+]{1,20}:\/\/[\w$[{]|\b(?:localhost|127\.0\.0\.1|0\.0\.0\.0):[\d$]|\/dev\/(?:tcp|udp)\//;
const CODE_THAT_CONNECTS = [
	/\bfetch\(\s*["'`]https?:\/\/(?!localhost|127\.)|\b(?:requests|httpx|axios|https)\.(?:get|post|put|patch|delete|request)\(|\burlopen\(|\bNet::HTTP\b/,
	/^\s*(?:import|from) (?:boto3|paramiko|psycopg2?|pymysql|pymongo|redis|smtplib|ftplib|openai|anthropic|stripe|docker|kubernetes)\b/m,
	/(?:from |require\(|import\()["'](?:pg|mysql2?|mongodb|mongoose|(?:io)?redis|ssh2|nodemailer|openai|stripe|@(?:aws-sdk|octokit|google-cloud|prisma)\/)/,
	/["'`](?:git["', ]{1,4}(?:push|pull|fetch|clone|commit|tag)|(?:npm|pip3?|cargo)["', ]{1,4}(?:publish|install)|(?:curl|wget|ssh|scp|rsync|docker|kubectl|sudo) )/,
];

/** What a run shows that it needs and the sandbox lacks, as a clause. */
export function needOf(run: Run): string | undefined {
	if (run.inBackground) return "a background job would die with the sandbox";
	// Each trait is about git's folder, a service, another user, or a doubt of another kind.
	if (run.traits.length > 0) return `${nameOf(run)} is more than local code`;
	if (run.program === "git" && run.reach === "opaque" && !known.GIT_QUERY.test(readGitLine(run).subcommand ?? "")) {
		return "git's own folders are read-only inside";
	}
	if (run.reach === "listed") return needOfProgram(programFamily(run.program ?? ""));
	const words = run.argv.map(({ text }) => text);
	return linesOf(words).map(needOfLine).find(Boolean) ?? (run.script && needOfName(basename(run.script.spelled)));
}

export function namesAddress(text: string): boolean {
	return ADDRESS.test(text);
}

/** Whether source code in any language plainly talks to another machine, or starts a program that does. */
export function connects(code: string): boolean {
	return CODE_THAT_CONNECTS.some((pattern) => pattern.test(code));
}

/** The command line, and those that it launches: `vercel deploy` in `npx vercel deploy`. */
export function linesOf(words: readonly string[]): string[][] {
	const lines = [[...words]];
	for (let line = words; lines.length < MAX_LAUNCHERS; ) {
		const launched = line.indexOf("-m") === 1 ? 2 : indexOfLaunched(line);
		if (launched === 0 || launched >= line.length) break;
		line = line.slice(launched);
		lines.push([...line]);
	}
	return lines;
}

export function partsOfName(name: string): string[] {
	return name
		.replace(/(?<=[a-z])(?=[A-Z])/g, " ")
		.toLowerCase()
		.split(/[^a-z\d]+/);
}

function nameOf(run: Run): string {
	return brief(run.program ?? "a command");
}

function needOfProgram(program: string): string | undefined {
	if (known.CLIENT.test(program)) return `${program} needs the network, a daemon or the host's processes`;
	if (known.INSTALLER.test(program)) return `${brief(program)} installs`;
	if (known.SIGNALLER.test(program)) return "the host's processes can't be signalled from inside";
	if (known.DETACHER.test(program)) return "a background job would die with the sandbox";
	return known.SERVER.test(program) ? "a server could not be reached from outside" : undefined;
}

function needOfLine([first = "", ...words]: readonly string[], index: number): string | undefined {
	// What the project has built is its own code, whichever tool it is named after.
	const program = BUILT_HERE.test(first) ? "" : programFamily(first.replace(/(?<=.)@[^/]*$/, ""));
	const own = words.includes("--") ? words.slice(0, words.indexOf("--")) : words;
	const operands = own.filter((word, at) => !/^[-+]|=/.test(word) && !PICKS_A_PART.test(own[at - 1] ?? ""));
	if (own.length > 0 && own.every((word) => /^(--help|-h|--version)$/.test(word))) return undefined;
	if (downloadsTool(program, own, operands)) return `${program} would download a package`;
	if (servesByDefault(program, own, operands)) return needOfProgram("serve");
	const need = needOfProgram(program) ?? (index > 0 ? needOfName(basename(first)) : undefined);
	if (need) return need;
	if (known.PACKAGE_TOOL.test(program)) return needOfPackageTool(program, operands, own.length === 0);
	if (known.TASK_RUNNER.test(program)) return operands.map(needOfName).find(Boolean);
	// What follows an interpreter, a test runner or a plain tool is no subcommand.
	const takesFiles = [known.OTHER_LOCAL, known.SHELL, known.TEST_RUNNER, known.LINTER, known.FORMATTER];
	const hasSubcommands =
		/^(rails|django-admin|playwright|cypress)$/.test(program) || !takesFiles.some((names) => names.test(program));
	const subcommand = hasSubcommands ? operands[0] : undefined;
	return subcommand !== undefined && /^[\w:-]+$/.test(subcommand) ? needOfName(subcommand) : undefined;
}

function downloadsTool(
	program: string,
	words: readonly string[],
	[first = "", second = ""]: readonly string[],
): boolean {
	const isVersioned = (tool: string): boolean => /.@[\w^~]|^\w+:\w/.test(tool);
	const flags = words.slice(0, Math.max(0, words.indexOf(first)));
	if (/^(npx|bunx)$/.test(program))
		return isVersioned(first) || flags.some((flag) => /^(-y|--yes|-p|--package(=.*)?)$/.test(flag));
	if (program === "uv") return words.some((word) => word.startsWith("--with"));
	const runsPackage = /^(exec|x)$/.test(first) || (program === "go" && first === "run");
	return known.PACKAGE_TOOL.test(program) && runsPackage && isVersioned(second);
}

function servesByDefault(program: string, words: readonly string[], [first]: readonly string[]): boolean {
	if (program === "php") return words.includes("-S");
	return (/^(vite|next)$/.test(program) && first === undefined) || (program === "flask" && words.includes("run"));
}

function needOfPackageTool(program: string, operands: readonly string[], isBare: boolean): string | undefined {
	if (isBare && /^(yarn|bundler?)$/.test(program)) return `${program} installs`;
	// The value of a flag, or a word such as `workspace`, may come before the command.
	for (const [index, word] of operands.slice(0, 3).entries()) {
		if (known.PACKAGE_COMMAND.test(word))
			return `${program} ${brief(word)} needs a registry, or changes what is installed`;
		const runsTask = /^(run|run-script|task)$/.test(word) && !/^(cargo|go|dotnet|swift)$/.test(program);
		const name = runsTask ? operands[index + 1] : word;
		const need = name === undefined ? undefined : needOfName(basename(name));
		if (need || known.LOCAL_COMMAND.test(word)) return need;
	}
	return undefined;
}

function needOfName(name: string): string | undefined {
	const parts = partsOfName(name);
	const has = (words: RegExp): boolean => parts.some((part) => words.test(part));
	if (has(known.NAMES_A_CHECK) || name === "setup.py") return undefined;
	const saysSo = has(known.NAMES_THE_OUTSIDE) || (has(known.HINTS_AT_THE_OUTSIDE) && !has(known.NAMES_A_BUILD));
	return saysSo ? `the name ${brief(name)} says that it needs the outside` : undefined;
}
