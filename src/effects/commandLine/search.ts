import { basename, join, relative, sep } from "node:path";
import { longestWordOf } from "../../text/wildcard.ts";
import { ignoreLineFor, readSmallFile } from "../../workspace/ignore-files.ts";
import { PathPattern } from "../../workspace/path-pattern.ts";
import type { Places } from "../../workspace/places.ts";
import { Budget } from "../limits.ts";
import { expandBracesIn } from "../shell/braces.ts";
import type { Run, ToolCall } from "../types.ts";
import { argumentsOf, hasOption, readCommandLine, readGitLine, valuesOf } from "./read.ts";

const MAX_PATTERN_CHARS = 2000;
const MIN_TERM_CHARS = 3;
const SHARED_VALUED = "-[ABCefm]|--(regexp|file|max-(count|depth|columns|filesize)|(after-|before-)?context)";
const GREP_VALUED = new RegExp(`^(${SHARED_VALUED}|-[dD]|--(include|exclude|exclude-dir))$`);
const RG_VALUED = new RegExp(`^(${SHARED_VALUED}|-[gtTMjdrE]|--(i?glob|type|type-not|color|sort))$`);
/** Options with which a search still prints only near the lines that match its pattern. */
const PLAIN_OPTION =
	/^(-[ABCEFHILNRSTabcdeghijlmnoqrstuwxM]|--(regexp|recursive|line-number|ignore-case|smart-case|fixed-strings|word-regexp|extended-regexp|count|files-with-matches|only-matching|(after-|before-)?context|include|exclude(-dir)?|i?glob|type(-not)?|colou?r|(no-)?heading|hidden|no-ignore.*|max-(count|depth|columns|filesize)|sort))$/;
const HUNTS_SECRETS = /secret|passw|token|credential|api.?key|private.key|_key/i;

/** A search through the files of a folder. */
export interface Search {
	/** Absent when it may print more than what they match. */
	patterns?: readonly string[];
	/** When there are some, it opens only files that match one. */
	includes: readonly string[];
	skips: readonly ("hidden" | "ignored")[];
}

const READS_ALL: Search = { includes: [], skips: [] };

/** How a read picks files and lines. One that is no search prints everything. */
export function searchOf({ tool, input }: ToolCall, by: Run | undefined): Search {
	if (tool === "grep") {
		const includes = typeof input.glob === "string" ? [input.glob].filter(isInclude) : [];
		return { patterns: [String(input.pattern)], includes, skips: includes.length > 0 ? [] : ["ignored"] };
	}
	if (!by) return READS_ALL;
	if (by.program === "git") return gitSearchOf(by);
	return /^(rg|[ef]?grep)$/.test(by.program ?? "") ? commandSearchOf(by, argumentsOf(by)) : READS_ALL;
}

/** Ripgrep reads a glob as a line of an ignore file, after pi has taken `./` off it. */
function isInclude(glob: string): boolean {
	return !/^(\.\/)*(!|#|\s*$)/.test(glob);
}

function gitSearchOf(run: Run): Search {
	const { subcommand, rest } = readGitLine(run);
	return subcommand === "grep" ? commandSearchOf(run, rest) : READS_ALL;
}

function commandSearchOf(run: Run, words: readonly string[]): Search {
	const isRipgrep = run.program === "rg";
	const line = readCommandLine(words, isRipgrep ? RG_VALUED : GREP_VALUED);
	const isPlain = line.options.every(({ name }) => PLAIN_OPTION.test(name));
	const given = valuesOf(line, /^(-e|--regexp)$/);
	const patterns = given.length > 0 ? given : line.operands.slice(0, 1);
	const isKnown = run.argv.every(({ text, known }) => known || !patterns.includes(text));
	const includes = valuesOf(line, /^(-g|--glob|--include)$/).filter(isInclude);
	const opensMore =
		includes.length > 0 || hasOption(line, /^(-[u.t]|--(hidden|no-ignore|ignore-file|unrestricted|iglob|type))/);
	// What looks like a filter may be the value of an option that is not known here.
	const mayOpenAny = !isPlain || hasOption(line, /^--(iglob|exclude)$/);
	return {
		patterns: isPlain && isKnown ? patterns : undefined,
		includes: mayOpenAny ? [] : includes,
		skips: isRipgrep && !opensMore ? ["hidden", "ignored"] : [],
	};
}

/** Whether a search of `folder` opens `file`. In doubt, it does. */
export function opensFile({ includes, skips }: Search, folder: string, file: string, places: Places): boolean {
	const admits = (glob: string) => new PathPattern(sep, ["**", basename(glob)]).matches(join(sep, basename(file)));
	// To ripgrep `{ts}` is a choice of one, where the shell leaves it as it is.
	const globs = includes.flatMap((glob) => expandBracesIn(glob, new Budget()));
	if (globs.length > 0 && !globs.some((glob) => glob.includes("{") || admits(glob) || admits(glob.trimEnd())))
		return false;
	if (!skips.includes("ignored")) return true;
	const line = ignoreLineFor(file, places);
	// A `!` line brings a hidden file back too.
	if (line?.startsWith("!")) return true;
	if (skips.includes("hidden") && /(^|\/)\./.test(relative(folder, file))) return false;
	// In a folder that is itself ignored, and named all the same, that line does not count.
	return line === undefined || !places.inRepository || ignoreLineFor(folder, places) !== undefined;
}

/** Whether a search could print a line of `file`. Each match must hold one of the pattern's plain words. */
export function couldPrintFrom({ patterns }: Search, file: string): boolean {
	if (!patterns?.every(isSimplePattern) || patterns.some((pattern) => HUNTS_SECRETS.test(pattern))) return true;
	const content = readSmallFile(file)?.toLowerCase();
	const terms = patterns.flatMap((pattern) => pattern.split(/\\?\||\n/)).map(longestPlainWord);
	return content === undefined || terms.some((term) => term.length < MIN_TERM_CHARS || content.includes(term));
}

/** Short, and without optional groups, stacked quantifiers, coded characters or a `|` that is no alternative. */
function isSimplePattern(pattern: string): boolean {
	return (
		pattern.length <= MAX_PATTERN_CHARS && !/[)+}]\\?[?*{]|\)\\?\+|\\[xpPuU0-9]|\\b\{|\(\?|\[[^\]]*\|/.test(pattern)
	);
}

function longestPlainWord(pattern: string): string {
	const certain = pattern
		.replace(/\[.*\]|\[/s, " ")
		.replace(/\\(?![?{]).|.\\?[?*{]/gs, " ")
		.replace(/[\d,]{1,9}\\?\}/g, " ");
	return longestWordOf(certain.toLowerCase());
}
