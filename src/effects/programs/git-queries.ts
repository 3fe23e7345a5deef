import { resolve } from "node:path";
import { isWithin } from "../../workspace/places.ts";
import { known, type Word } from "../word.ts";
import { readOperands, readPathspec, readRepository, readUnnamedFiles, topOf } from "./git-paths.ts";
import { CURRENT_FOLDER, type Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

export const DIFF_FLAGS = `-p,-u,--patch -s,--no-patch -U,--unified=? --raw --stat=? --stat-width= --numstat --shortstat
	--dirstat=? --summary --compact-summary --patch-with-stat --name-only --name-status -z --color=? --no-color
	--color-words=? --color-moved=? --word-diff=? --word-diff-regex= --check --full-index --binary --abbrev=? --no-abbrev
	-M,--find-renames=? -C,--find-copies=? --find-copies-harder --no-renames -B=? -D --diff-filter= -S= -G= --pickaxe-all
	--pickaxe-regex -R --relative=? -a,--text -b,--ignore-space-change -w,--ignore-all-space --ignore-blank-lines
	--ignore-space-at-eol --ignore-cr-at-eol -W,--function-context --inter-hunk-context= --exit-code --quiet --no-ext-diff
	--no-textconv --no-prefix --src-prefix= --dst-prefix= --minimal --patience --histogram --diff-algorithm=
	--ignore-submodules=? --output=write`;

export const LOG_FLAGS = `-# -n,--max-count= --skip= --since,--after= --until,--before= --author= --committer= --grep=
	--all-match --invert-grep -i,--regexp-ignore-case -E,--extended-regexp -F,--fixed-strings -P,--perl-regexp --merges
	--no-merges --first-parent --not --all --branches=? --tags=? --remotes=? --exclude= --cherry --cherry-pick --cherry-mark
	--left-right --left-only --right-only -g,--walk-reflogs --boundary --ancestry-path=? --full-history --simplify-merges
	--simplify-by-decoration --date-order --author-date-order --topo-order --reverse --no-walk=? --pretty=? --format=?
	--oneline --abbrev-commit --no-abbrev-commit --no-notes --relative-date --date= --parents --children --graph --follow
	--decorate=? --no-decorate --source --full-diff -m -c --cc -r -t --root --count --no-commit-id`;

export const REF_FILTER_FLAGS = `--contains --no-contains --merged --no-merged --points-at --sort= --format= --color=?
	--no-color -i,--ignore-case --column=? --no-column`;

export const PATCH_FLAGS = "-p -U -c --cc -W --patch-with-stat --binary --check --word-diff --color-words".split(" ");
const SUMMARY_FLAGS =
	"-s --raw --stat --numstat --shortstat --dirstat --summary --compact-summary --name-only --name-status --quiet".split(
		" ",
	);

/** Checking a signature starts gpg. */
function checkFormat(call: Invocation): void {
	const formats = call.values("--format", "--pretty");
	if (formats.some(({ text, known }) => !known || /%[-+ ]?G|\(\*?signature/.test(text))) call.doubt();
}

function showsContent(call: Invocation, patchByDefault: boolean): void {
	checkFormat(call);
	// `-L 1,5:path` shows the history of those lines.
	call.read(call.values("-L").map((range) => ({ ...range, text: range.text.slice(range.text.lastIndexOf(":") + 1) })));
	readOperands(call);
	if (call.has(...PATCH_FLAGS) || (patchByDefault && !call.has(...SUMMARY_FLAGS))) readUnnamedFiles(call);
}

/** Given a path outside the repository, it compares plain folders, with their untracked files. */
function diff(call: Invocation): void {
	const root = topOf(call);
	const leavesRepository = ({ text }: Word) => !isWithin(resolve(call.cwd ?? root, text), root);
	if (!call.has("--no-index") && call.operands.some(leavesRepository)) call.doubt();
	showsContent(call, true);
	const flags = call.run.argv.map(({ text }) => text).filter((text) => text.startsWith("-"));
	const listsNames =
		call.has("--name-only") && flags.every((flag) => /^--(?:name-only|cached|staged|diff-filter=.*)?$/.test(flag));
	if (listsNames && call.cwd === root) call.output = { names: [call.entriesBelow(CURRENT_FOLDER)], separator: "\n" };
}

function printsNames(call: Invocation): void {
	const globs = call.operands.map(({ text }) => text);
	const staysHere = call.operands.every(({ text, known }) => known && !/^[/:]|\.\./.test(text));
	const isPlain = call.run.argv.every(({ text }) => !/^-(?!z$|-$)/.test(text));
	if (!isPlain || !staysHere) return;
	call.output = { names: [call.entriesBelow(CURRENT_FOLDER, globs)], separator: call.has("-z") ? "\0" : "\n" };
}

function catFile(call: Invocation): void {
	readOperands(call);
	if (!call.has("-t", "-s", "-e")) readUnnamedFiles(call);
}

function grep(call: Invocation): void {
	if (!call.has("-e", "-f")) call.shift();
	call.read([CURRENT_FOLDER], { recursive: true });
	readOperands(call, true);
}

const LOG_SYNTAX = {
	flags: `${DIFF_FLAGS} ${LOG_FLAGS} -L=`,
	unsafeFlags: "--ext-diff --textconv --show-signature -O=read",
};

/** The subcommands of git that only look. */
export const GIT_QUERIES: readonly Program[] = [
	{
		names: "status",
		flags: `-s,--short -b,--branch --porcelain=? --long -v,--verbose -u,--untracked-files=? --ignored=? -z --show-stash
			--[no-]ahead-behind --[no-]renames --ignore-submodules=? --column=? --no-column`,
		abbreviates: true,
		harmlessFlags: true,
		operands: (call) => {
			if (call.has("-v")) readRepository(call);
		},
		examples: { "git status -sb": "", "git status --short src": "", "git status -v": "read ./**" },
	},
	{
		names: "diff diff-tree diff-index diff-files",
		flags: `${DIFF_FLAGS} --cached,--staged --merge-base --no-index -r -t -m -c --cc --root --no-commit-id`,
		unsafeFlags: "--ext-diff --textconv -O=read",
		operands: diff,
		examples: {
			"git diff .. src": "opaque git; read ~/code/**; read src/**",
			"git diff --stat origin/main...HEAD": "",
			"git diff HEAD~1 -- .env src": "read .env/**; read src/**",
			"git diff -- . ':!a'": "read ./**",
			"git diff --name-only HEAD | xargs wc -l": "read ./…",
			"git diff main": "read main; read ./**",
			"git diff -- ':!a'": "read ./**",
			"git diff --output=out": "write out; read ./**",
			"git diff --ext-diff": "opaque git; read ./**",
		},
	},
	{
		...LOG_SYNTAX,
		names: "show",
		operands: (call) => showsContent(call, true),
		examples: { "git show HEAD:.env": "read .env", "git show": "read ./**", "git show --stat HEAD": "" },
	},
	{
		...LOG_SYNTAX,
		names: "log whatchanged rev-list",
		operands: (call) => showsContent(call, false),
		examples: {
			"git log --oneline -20 a..b": "",
			"git log -p": "read ./**",
			"git log -p README.md": "read README.md",
			"git log -L 1,5:.env": "read .env",
			"git log --format=%G?": "opaque git",
		},
	},
	{
		names: "shortlog",
		flags: "-s,--summary -n,--numbered -e,--email --all --no-merges --since,--after= --until,--before= --author= -#",
		operands: "text",
		examples: { "git shortlog -sn HEAD": "" },
	},
	{
		names: "blame annotate",
		flags: `-L= -l -s -e,--show-email -w -M=? -C=? -p,--porcelain --line-porcelain -f,--show-name -n,--show-number -t -b -c
			--date= --since= --root --abbrev=? --contents=read`,
		operands: readOperands,
		examples: { "git blame -L 1,20 a": "read a" },
	},
	{
		names: "cat-file",
		flags: "-p -t -s -e",
		operands: catFile,
		examples: { "git cat-file -p HEAD:.env": "read .env", "git cat-file --filters HEAD:a": "opaque git; read a" },
	},
	{
		names: "grep",
		flags: `-# -e= -f=read -i,--ignore-case -w,--word-regexp -v,--invert-match -n,--line-number --column -h -H --full-name
			-E,--extended-regexp -F,--fixed-strings -G -P,--perl-regexp -l,--files-with-matches,--name-only -c,--count -I -a -z
			-L,--files-without-match -o,--only-matching -q,--quiet -A,--after-context= -B,--before-context= -C,--context=
			-p,--show-function -W,--function-context -m,--max-count= --max-depth= --cached --untracked --and --or --not
			--all-match --heading --break --color=? --no-color`,
		unsafeFlags: "-O,--open-files-in-pager=? --textconv --no-index",
		operands: grep,
		examples: { "git grep -n x -- src": "read ./**; read src/**", "git grep -O./x y": "opaque git; read ./**" },
	},
	{
		names: "ls-files",
		flags: `-c,--cached -d,--deleted -m,--modified -o,--others -i,--ignored -s,--stage -u,--unmerged -t -v -z --directory
			--exclude-standard -x,--exclude= --error-unmatch --full-name --eol --deduplicate`,
		operands: printsNames,
		examples: { "git ls-files -o --exclude-standard": "", "git ls-files | xargs wc -l": "read ./…" },
	},
	{
		names: "ls-tree",
		flags: "-r -d -t -l,--long -z --name-only --name-status --full-name --full-tree --abbrev=?",
		operands: "text",
		examples: { "git ls-tree -r --name-only HEAD": "" },
	},
	{
		names: "rev-parse",
		flags: `--verify -q,--quiet --short=? --abbrev-ref=? --symbolic --symbolic-full-name --show-toplevel --show-prefix
			--show-cdup --git-dir --git-common-dir --absolute-git-dir --git-path= --is-inside-work-tree --is-inside-git-dir
			--is-bare-repository --is-shallow-repository --show-superproject-working-tree --path-format= --all`,
		operands: (call) => {
			const isOnlyQuestion = call.run.argv.length === 3 && call.has("--show-toplevel");
			if (isOnlyQuestion) call.output = { text: `${topOf(call)}\n` };
		},
		examples: { "git rev-parse --abbrev-ref HEAD": "", 'cd "$(git rev-parse --show-toplevel)" && ls': "list ." },
	},
	{
		names: "merge-base",
		flags: "-a,--all --is-ancestor --fork-point --octopus --independent",
		operands: "text",
		examples: { "git merge-base main HEAD": "" },
	},
	{
		names: "describe name-rev",
		flags: `--tags --all --always --long --abbrev=? --dirty=? --exact-match --contains --first-parent --match= --exclude=
			--name-only`,
		operands: "text",
		examples: { "git describe --tags --abbrev=0": "" },
	},
	{
		names: "for-each-ref show-ref",
		flags: `${REF_FILTER_FLAGS} --count= --heads --tags --head --verify -q,--quiet -d -s,--hash=?`,
		operands: checkFormat,
		examples: { "git for-each-ref --sort=-committerdate refs/heads": "" },
	},
	{
		names: "check-ignore check-attr cherry count-objects version",
		flags: "-v,--verbose -q,--quiet -n,--non-matching --no-index -a,--all -H,--human-readable",
		operands: "text",
		examples: { "git check-ignore -v .env": "" },
	},
	{
		names: "add stage",
		flags: `-A,--all -u,--update -v,--verbose -n,--dry-run -N,--intent-to-add --renormalize --ignore-errors --no-all`,
		unsafeFlags: "-f,--force -p,--patch -i,--interactive -e,--edit --chmod= --pathspec-from-file=read",
		traits: ["stages"],
		operands: (call) => {
			for (const word of call.operands) readPathspec(word.text === ":/" ? known(".") : word, call, false);
		},
		examples: {
			"git add -A": "stages",
			"git add a .env": "stages; read a; read .env",
			"git add -f a": "opaque git; stages; read a",
		},
	},
];
