/** Command text for which there is no syntax tree: PowerShell, and bash with a syntax error. */

/** Patterns see this much of each command, which keeps their time linear. */
const MAX_COMMAND_CHARS = 1000;

/** A quote or a block that is never closed runs to the end, so that no text is read twice. */
const TOKEN = new RegExp(
	[
		/(?<data>@(?<quote>['"])\r?\n[\s\S]*?(?:\n\k<quote>@|$)|<#[\s\S]*?(?:#>|$)|(?<!\S)#.*|[`\\]\r?\n)/,
		/(?<!<)<<-? ?['"\\]?(?<delimiter>\w+)['"]?/,
		/'(?<single>[^']*)'?|"(?<double>[^"]*)"?/,
		/(?<separator>[\n;&|()]|(?<!\$)\{)/,
		/(?<blank>[^\S\n]+)|(?<redirect>>+)|[\s\S]/,
	]
		.map((part) => part.source)
		.join("|"),
	"g",
);
const LEADING_WORD = /^(|if|then|do|else|sudo|env|nohup|exec)$/;
const SHELL = /^(pwsh|powershell|cmd)(\.exe)?$/i;

/** The code that a command line hands to PowerShell or cmd. */
export function windowsShellCode([program = "", ...words]: readonly string[]): string | undefined {
	const flag = SHELL.test(program) ? words.findIndex((word) => /^[-/]c(ommand)?$/i.test(word)) : -1;
	return flag < 0 ? undefined : words.slice(flag + 1).join(" ");
}

/**
 * Each command as words with one space between them. Quotes are gone and the blanks inside them are `_`, so a
 * mention stays one word. Comments, heredocs and here-strings are left out.
 */
export function rawCommands(text: string): string[] {
	return splitCommands(text)
		.flatMap((words) => {
			const code = windowsShellCode(words);
			return code === undefined ? [words] : splitCommands(code);
		})
		.map((words) => words.map((word) => word.replace(/\s/g, "_")).join(" "))
		.map((command) => command.slice(0, MAX_COMMAND_CHARS));
}

function splitCommands(text: string): string[][] {
	const commands: string[][] = [];
	const tokens = new RegExp(TOKEN);
	let words: string[] = [];
	let word = "";
	let heredoc: string | undefined;
	const endWord = () => {
		if (words.length === 0 ? !LEADING_WORD.test(word) : word !== "") words.push(word);
		word = "";
	};
	for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
		const { data, delimiter, single, double, separator, blank, redirect } = token.groups ?? {};
		if (data || delimiter || separator || blank || redirect) endWord();
		else word += single ?? double ?? token[0];
		if (redirect) words.push(">");
		heredoc ??= delimiter;
		if (separator && words.length > 0) {
			commands.push(words);
			words = [];
		}
		if (separator === "\n" && heredoc) {
			tokens.lastIndex = endOfHeredoc(text, tokens.lastIndex, heredoc);
			heredoc = undefined;
		}
	}
	endWord();
	return [...commands, words];
}

function endOfHeredoc(text: string, start: number, delimiter: string): number {
	for (let from = start, end = text.indexOf("\n", from); end >= 0; from = end + 1, end = text.indexOf("\n", from)) {
		if (text.slice(from, end).trim() === delimiter) return end;
	}
	return text.length;
}

/** The ways to spell a home folder. */
export const RAW_HOME = /(?:~|\$\{?(?:env:)?(?:home|userprofile)\}?|%userprofile%|[a-z]:\\users\\[^\\ ]+)/.source;

/** Matches a command that changes a file whose whole path matches `path`. */
export function rawWriteTo(path: string): RegExp {
	const writers = "tee(?:-object)?|rm|del|mv|sed -i\\S*|(?:add|set|clear)-content|out-file|(?:new|remove|move)-item";
	const file = `(?:${path})`;
	const written = `^(?:${writers}) (?:.* )?(?<!-value )${file}(?: |$)`;
	const copiedTo = `^(?:cp|copy|copy-item) .*(?<!-path) ${file}(?: -force)?$`;
	return new RegExp(`${written}|${copiedTo}|> ${file}(?: |$)`, "i");
}
