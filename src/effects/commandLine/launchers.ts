/** Programs whose arguments say what code to run. An allow rule must name that code, not leave it to a wildcard. */

const INTERPRETERS =
	"python pypy ipython py node nodejs deno bun tsx ts-node jiti ruby irb perl php lua luajit rscript julia java " +
	"groovy elixir osascript tclsh expect awk gawk mawk sh bash zsh dash ksh fish csh tcsh ash nu pwsh powershell cmd";
const WRAPPERS =
	"sudo doas su pkexec runuser env eval exec source . command builtin xargs parallel nohup time timeout nice " +
	"stdbuf watch setsid ionice flock busybox chroot script strace ssh iex invoke-expression start-process";
const PACKAGE_RUNNERS = "npx pnpx bunx uvx";
const LAUNCHERS = new Set(`${INTERPRETERS} ${WRAPPERS} ${PACKAGE_RUNNERS}`.split(" "));

/** Programs that launch code under some subcommands only. */
const LAUNCHING_SUBCOMMANDS = new Map(
	Object.entries({
		npm: ["run", "run-script", "exec", "x"],
		pnpm: ["run", "exec", "dlx"],
		yarn: ["run", "exec", "dlx", "node"],
		bun: ["run", "x", "exec"],
		deno: ["run", "eval", "task"],
		go: ["run"],
		uv: ["run"],
		pipx: ["run"],
		poetry: ["run"],
		pipenv: ["run"],
		pdm: ["run"],
		conda: ["run"],
		bundle: ["exec"],
		mise: ["exec", "x"],
		direnv: ["exec"],
	}),
);

/** Flags after which an interpreter takes its program from the command line. */
const INLINE_CODE = /^(-[a-z]{0,3}[ce]|-p|-r|--eval|--print|--call|-command)$/i;
/** Flags of launchers that take the next word as their value. */
const VALUED_FLAG = /^(-u|-g|-n|-s|-k|-I|-W|-X|--user|--with|--python|--package|--import|--require|--loader)$/;
const OPTION_OR_SETTING = /^(-|\d+[smhd]?$|\w+=|["']+$)/;
const SHOWS_USAGE = /^(--version|--help|-V)$/;

/** `python` for `/usr/bin/python3.12` and `Python.exe`. */
export function programFamily(word: string): string {
	const name = word.slice(word.lastIndexOf("/") + 1).toLowerCase();
	return name.replace(/\.exe$/, "").replace(/(?<=[a-z])\d{1,2}(\.\d{1,2})?$/, "");
}

export function isLauncher(word: string): boolean {
	return LAUNCHERS.has(programFamily(word));
}

/** The index of the word that names what a command line runs, or the number of words when none does. */
export function indexOfLaunched(words: readonly string[]): number {
	let launcher: string | undefined;
	for (let index = 0; index < words.length; index++) {
		const word = words[index] ?? "";
		if (launcher !== undefined && SHOWS_USAGE.test(word)) return index;
		if (launcher !== undefined && INLINE_CODE.test(word) && !WRAPPERS.split(" ").includes(launcher)) break;
		if (launcher === "command" && /^-[vV]$/.test(word)) return index;
		if (OPTION_OR_SETTING.test(word)) {
			if (VALUED_FLAG.test(word) && !launcher?.startsWith("py")) index++;
			continue;
		}
		const family = programFamily(word);
		const subcommand = indexOfSubcommand(words, index, LAUNCHING_SUBCOMMANDS.get(family) ?? []);
		if (subcommand !== undefined) index = subcommand;
		else if (!LAUNCHERS.has(family)) return index;
		// The first operand of ssh is the host.
		if (family === "ssh") index++;
		launcher = family;
	}
	return words.length;
}

/** Where one of `subcommands` follows the program, with only options and their values between them. */
function indexOfSubcommand(
	words: readonly string[],
	program: number,
	subcommands: readonly string[],
): number | undefined {
	for (let index = program + 1; subcommands.length > 0 && index < words.length; index++) {
		if (subcommands.includes(words[index] ?? "")) return index;
		if (!words[index]?.startsWith("-") && !words[index - 1]?.startsWith("-")) break;
	}
	return undefined;
}

/** Whether the text before a pattern's first wildcard says what runs: `npx vitest *` does, `npx *` does not. */
export function namesWhatRuns(pattern: string): boolean {
	const words = (pattern.split("*", 1)[0] ?? "").split(/\s+/).filter(Boolean);
	const lastCommand = words.slice(words.findLastIndex((word) => /^(&&|\|\|?)$|;$/.test(word)) + 1);
	return indexOfLaunched(lastCommand) < lastCommand.length;
}
