import { known, type Word } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program, Usage } from "./program.ts";

/** The first operand is the pattern, unless a flag gave one. */
function takePattern(call: Invocation): void {
	if (!call.has("-e", "-f", "--files", "--type-list")) call.shift();
}

function search(call: Invocation, paths: readonly Word[], recursive: boolean, globs: readonly Word[]): void {
	call.read(paths, { recursive });
	if (globs.some((glob) => !glob.known)) call.doubt();
	call.readNamed(paths, textsOf(globs));
}

function printsNames(call: Invocation, paths: readonly Word[], globs: readonly Word[], nul: boolean): void {
	const names = paths.map((path) => call.entriesBelow(path, textsOf(globs)));
	if (paths.length > 0) call.output = { names, separator: nul ? "\0" : "\n" };
}

function textsOf(words: readonly Word[]): string[] {
	return words.map(({ text }) => text);
}

function grep(call: Invocation): void {
	takePattern(call);
	const recursive = call.has("-r", "-R", "-d") || call.run.program === "rgrep";
	const paths = recursive ? call.operandsOrHere() : call.operands;
	const globs = call.values("--include");
	search(call, paths, recursive, globs);
	if (call.has("--color", "-c", "--label", "-R") || textsOf(paths).includes("-")) return;
	if (call.has("-l", "-L")) printsNames(call, paths, globs, call.has("-Z"));
	else if (paths.length === 0) keepListing(call);
}

/** With no flag that changes the lines, a list of file names stays one. */
function keepListing(call: Invocation): void {
	const { stdin } = call.input;
	const keepsLines = call.run.argv.every(({ text }) => !text.startsWith("-") || /^-[viEFwx]+$/.test(text));
	if (keepsLines && stdin && "names" in stdin && stdin.separator === "\n") call.output = stdin;
}

function ripgrep(call: Invocation): void {
	takePattern(call);
	if (call.operands.length === 0 && call.input.stdin && !call.has("--files", "-f")) {
		keepListing(call);
		return;
	}
	const globs = call.values("-g", "--iglob");
	const paths = call.operandsOrHere();
	if (call.has("--files")) call.list(paths, true);
	else search(call, paths, true, globs);
	const isPlain = !call.has("--color", "-p", "-L", "--json", "-c", "--count-matches", "--stats", "--path-separator");
	if (isPlain && call.has("--files", "-l", "--files-without-match")) printsNames(call, paths, globs, call.has("-0"));
}

function fd(call: Invocation): void {
	// The command of `--exec` takes all the arguments up to a `;`.
	const words = call.operands;
	const exec = words.findIndex(({ text }) => /^(?:-[a-zA-Z]*[xX]|--exec(?:-batch)?)$/.test(text));
	call.operands = exec < 0 ? words : words.slice(0, exec);
	call.apply(FD_SEARCH);
	if (exec < 0) return;
	call.doubt();
	const end = words.findIndex(({ text }, index) => index > exec && text === ";");
	const command = words.slice(exec + 1, end < 0 ? undefined : end).filter(({ text }) => text !== "{}");
	const found = call.output && "names" in call.output ? call.output.names : [];
	call.start([...command, ...found], { input: {} });
}

const FD_SEARCH: Usage = {
	flags: `-H,--hidden -I,--no-ignore --no-ignore-vcs -u,--unrestricted -s,--case-sensitive -i,--ignore-case -g,--glob
		--regex -F,--fixed-strings -a,--absolute-path -p,--full-path -0,--print0 -d,--max-depth= --min-depth= --exact-depth=
		-E,--exclude= --prune -t,--type= -e,--extension= -S,--size= --changed-within= --changed-before= -o,--owner=
		-c,--color= -j,--threads= --max-results= -1 -q,--quiet --strip-cwd-prefix=? --one-file-system -L,--follow`,
	operands: (call) => {
		const pattern = call.shift();
		const paths = call.operandsOrHere();
		call.list(paths, true);
		const names = call.values("-e").map(({ text }) => known(`*.${text}`));
		if (pattern) names.push(known(pattern.text.replace(/[\\^$]/g, "")));
		if (!call.has("-c", "-L")) printsNames(call, paths, names, call.has("-0"));
	},
};

/** Programs that search the content or the names of files. */
export const SEARCHERS: readonly Program[] = [
	{
		names: "grep egrep fgrep rgrep",
		flags: `-# -E,--extended-regexp -F,--fixed-strings -G,--basic-regexp -P,--perl-regexp -e,--regexp= -f,--file=read
			-i,-y,--ignore-case --no-ignore-case -v,--invert-match -w,--word-regexp -x,--line-regexp -c,--count
			--color,--colour=? -L,--files-without-match -l,--files-with-matches -m,--max-count= -o,--only-matching
			-q,--quiet,--silent -s,--no-messages -b,--byte-offset -H,--with-filename -h,--no-filename --label=
			-n,--line-number -T,--initial-tab -Z,--null -z,--null-data -A,--after-context= -B,--before-context= -C,--context=
			--group-separator= --no-group-separator -a,--text --binary-files= -D,--devices= -d,--directories= --exclude=
			--exclude-from=read --exclude-dir= --include= -I -r,--recursive -R,--dereference-recursive --line-buffered
			-U,--binary`,
		abbreviates: true,
		harmlessFlags: true,
		operands: grep,
		examples: {
			"grep -n .env a": "read a",
			"grep -A 3 -e x a": "read a",
			"grep -f patterns a": "read patterns; read a",
			"grep -rn x": "read ./**",
			"grep -r --include='.env*' x src": "read src/**; read src/.env*",
			"grep -rl x src | xargs wc -l": "read src/**; read src/…",
		},
	},
	{
		names: "rg",
		flags: `-e,--regexp= -f,--file=read -s,--case-sensitive -i,--ignore-case -S,--smart-case -F,--[no-]fixed-strings
			-v,--invert-match -w,--word-regexp -x,--line-regexp -m,--max-count= -U,--[no-]multiline --multiline-dotall
			-P,--[no-]pcre2 --engine= -E,--encoding= --crlf -a,--text --binary -j,--threads= --[no-]mmap --no-unicode
			-L,--follow -g,--glob= --iglob= --glob-case-insensitive -.,--[no-]hidden --ignore-file=read -d,--max-depth=
			--max-filesize= --no-ignore --no-ignore-vcs --no-ignore-dot --no-ignore-parent --no-ignore-global
			--no-require-git --one-file-system -t,--type= -T,--type-not= --type-add= --type-list -u,--unrestricted
			-A,--after-context= -B,--before-context= -C,--context= -b,--byte-offset --color= --colors= --[no-]column
			--context-separator= --no-context-separator --field-match-separator= --[no-]heading --line-buffered
			-n,--line-number -N,--no-line-number -M,--max-columns= --max-columns-preview -0,--null -o,--only-matching
			--path-separator= --passthru -p,--pretty -q,--quiet -r,--replace= --sort= --sortr= --sort-files --trim --vimgrep
			-H,--with-filename -I,--no-filename -c,--count --count-matches --include-zero -l,--files-with-matches
			--files-without-match --json --no-messages --stats --files --no-config`,
		unsafeFlags: "--pre= --pre-glob= --hostname-bin= -z,--search-zip",
		operands: ripgrep,
		examples: {
			"rg -n x src README.md": "read src/**; read README.md",
			"rg x": "read ./**",
			"ps | rg x": "",
			"rg --files src": "list src/**",
			"rg x -g '*.pem' src": "read src/**; read src/*.pem",
			"rg --pre ./x y src": "opaque rg; read src/**",
		},
	},
	{
		names: "ag ack",
		flags: "-A= -B= -C= -G= -m=",
		opaque: true,
		operands: (call) => {
			call.shift();
			call.read(call.operandsOrHere(), { recursive: true });
		},
		examples: { "ag x src": "opaque ag; read src/**" },
	},
	{
		names: "fd fdfind",
		operands: fd,
		examples: {
			"fd -e ts x src": "list src/**",
			"fd . ~ -x rm": "opaque fd; list ~/**; opaque rm; delete ~/…",
			"fd --exec=rm": "opaque fd; list ./**",
		},
	},
];
