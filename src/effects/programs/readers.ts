import { known } from "../word.ts";
import { CURRENT_FOLDER, type Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

/** A filter that prints whole lines of its input, so a list of file names stays one. */
function keepsLines(call: Invocation): void {
	call.read(call.operands);
	const { stdin } = call.input;
	const isListing = stdin && "names" in stdin && stdin.separator === "\n";
	if (isListing && call.operands.length === 0 && !call.has("-c", "-z", "-v")) call.output = stdin;
}

/** `uniq` and `xxd` write to their second operand. */
function readsThenWrites(call: Invocation): void {
	const input = call.shift();
	if (input?.fileName) call.doubt();
	call.read(input ? [input] : []);
	call.write(call.operands.filter(({ text }) => text !== "-"));
}

const PLAIN_READER = { abbreviates: true, harmlessFlags: true, operands: "read" } as const;

/** Programs that print files, or facts about them. */
export const READERS: readonly Program[] = [
	{
		...PLAIN_READER,
		names: "cat",
		flags: `-A,--show-all -b,--number-nonblank -e -E,--show-ends -n,--number -s,--squeeze-blank -t -T,--show-tabs -u
			-v,--show-nonprinting`,
		operands: (call) => {
			call.read(call.operands);
			if (call.run.argv.length === 1) call.output = call.input.stdin;
		},
		examples: { "cat -n a - b": "read a; read b", "cat --odd a": "opaque cat; read a", "cat *.md": "read README.md" },
	},
	{
		...PLAIN_READER,
		names: "head tail",
		flags: `-# -n,--lines= -c,--bytes= -q,--quiet,--silent -v,--verbose -z,--zero-terminated -f -F --follow=? --retry -r
			-s,--sleep-interval= --pid=`,
		operands: keepsLines,
		examples: { "head -20 a": "read a", "tail -n +5 a": "read a", "head --li=3 a": "read a" },
	},
	{
		...PLAIN_READER,
		names: "wc",
		flags: "-c,--bytes -m,--chars -l,--lines -L,--max-line-length -w,--words --total=",
		examples: { "wc -lw a": "read a", "wc --files0-from=a": "opaque wc" },
	},
	{
		...PLAIN_READER,
		names: "nl",
		flags: `-b,--body-numbering= -d= -f= -h= -i,--line-increment= -l= -n,--number-format= -p -s,--number-separator=
			-v,--starting-line-number= -w,--number-width=`,
		examples: { "nl -ba a": "read a" },
	},
	{
		...PLAIN_READER,
		names: "cut",
		flags: `-b,--bytes= -c,--characters= -d,--delimiter= -f,--fields= -n -w --complement -s,--only-delimited
			--output-delimiter= -z,--zero-terminated`,
		examples: { "cut -d: -f1 a": "read a" },
	},
	{ ...PLAIN_READER, names: "tac rev", flags: "-b,--before -s,--separator=", examples: { "tac a": "read a" } },
	{
		...PLAIN_READER,
		names: "paste",
		flags: "-d,--delimiters= -s,--serial -z",
		examples: { "paste -sd, a": "read a" },
	},
	{
		...PLAIN_READER,
		names: "comm",
		flags: "-1 -2 -3 -i --check-order --nocheck-order --output-delimiter= --total",
		examples: { "comm -12 a b": "read a; read b" },
	},
	{
		...PLAIN_READER,
		names: "join",
		flags: "-1= -2= -a= -e= -i,--ignore-case -j= -o= -t= -v= --header",
		examples: { "join -t, a b": "read a; read b" },
	},
	{
		...PLAIN_READER,
		names: "fold fmt",
		flags: "-# -w,--width= -s -b -u",
		examples: { "fold -sw 80 a": "read a" },
	},
	{
		...PLAIN_READER,
		names: "expand unexpand",
		flags: "-t,--tabs= -i,--initial -a,--all",
		examples: { "expand -t 4 a": "read a" },
	},
	{
		...PLAIN_READER,
		names: "column",
		flags: "-t,--table -s,--separator= -o,--output-separator= -c= -x",
		examples: { "column -ts, a": "read a" },
	},
	{
		...PLAIN_READER,
		names: "od",
		flags: `-A,--address-radix= -j,--skip-bytes= -N,--read-bytes= -t,--format= -v -w,--width=? -a -b -c -d -f -i -l -o -s
			-x`,
		examples: { "od -An -c a": "read a" },
	},
	{
		...PLAIN_READER,
		names: "hexdump hd",
		flags: "-b -c -C,--canonical -d -o -x -v -n,--length= -s,--skip= -e,--format=",
		examples: { "hexdump -C -n 64 a": "read a" },
	},
	{
		...PLAIN_READER,
		names: "strings",
		flags: "-# -a,--all -n,--bytes= -t,--radix= -e,--encoding= -f",
		operands: (call) => {
			// `@file` takes its arguments from that file, and prints them in its errors.
			if (call.run.argv.some(({ text }) => text.startsWith("@"))) call.doubt();
			call.read(call.operands);
		},
		examples: { "strings -n 8 a": "read a", "strings @a": "opaque strings; read @a" },
	},
	{
		...PLAIN_READER,
		names: "md5sum sha1sum sha224sum sha256sum sha384sum sha512sum b2sum shasum cksum md5",
		flags: "-a,--algorithm= -b,--binary -t,--text --tag -z,--zero -q",
		examples: { "shasum -a 256 a": "read a", "sha256sum -c sums": "opaque sha256sum; read sums" },
	},
	{
		...PLAIN_READER,
		names: "cmp",
		flags: "-b,--print-bytes -l,--verbose -s,--quiet,--silent -n,--bytes= -i,--ignore-initial=",
		examples: { "cmp -s a b": "read a; read b" },
	},
	{ names: "zcat bzcat xzcat gzcat", flags: "-f", operands: "read", examples: { "zcat a.gz": "read a.gz" } },
	{
		names: "base64 base32",
		flags: "-d,-D,--decode -w,--wrap= -i,--ignore-garbage -o,--output=write",
		operands: "read",
		examples: { "base64 -d a": "read a", "base64 -i a -o b": "write b; read a" },
	},
	{
		names: "diff",
		flags: `-# -u -U= --unified=? -c -C= --context=? -q,--brief -s,--report-identical-files -y,--side-by-side -W,--width=
			--suppress-common-lines -r,--recursive -N,--new-file -x,--exclude= -X,--exclude-from=read -i,--ignore-case
			-b,--ignore-space-change -w,--ignore-all-space -B,--ignore-blank-lines -Z,--ignore-trailing-space -a,--text
			-I,--ignore-matching-lines= --strip-trailing-cr -p,--show-c-function -t,--expand-tabs -d,--minimal -L,--label=
			--color=? --no-dereference`,
		abbreviates: true,
		operands: (call) => {
			// It follows the links in a folder, as a program that is handed each entry does.
			call.read(call.operands.map((word) => (call.isFolder(word) ? call.entriesBelow(word) : word)));
		},
		examples: { "diff -u a b": "read a; read b", "diff -r src lib": "read src/…; read lib" },
	},
	{
		names: "sort",
		flags: `-b,--ignore-leading-blanks -d,--dictionary-order -f,--ignore-case -g,--general-numeric-sort -i
			-M,--month-sort -h,--human-numeric-sort -n,--numeric-sort -R,--random-sort -r,--reverse -V,--version-sort --sort=
			-c -C --check=? -k,--key= -m,--merge -o,--output=write -s,--stable -S,--buffer-size= -t,--field-separator=
			-u,--unique -z,--zero-terminated --parallel=`,
		unsafeFlags: "--compress-program= --files0-from=read -T,--temporary-directory= --random-source=read",
		abbreviates: true,
		operands: keepsLines,
		examples: {
			"sort -rnk2 a": "read a",
			"sort -uo b a": "write b; read a",
			"sort --out=b a": "write b; read a",
			"sort --compress-program=./x a": "opaque sort; read a",
			"sort *.md": "opaque sort; read README.md",
		},
	},
	{
		names: "uniq",
		flags: `-c,--count -d,--repeated -D --all-repeated=? -f,--skip-fields= -i,--ignore-case -s,--skip-chars= -u,--unique
			-w,--check-chars= -z,--zero-terminated`,
		abbreviates: true,
		flagsFirst: true,
		operands: (call) => (call.operands.length === 0 ? keepsLines(call) : readsThenWrites(call)),
		examples: { "uniq -c a": "read a", "uniq a b": "read a; write b" },
	},
	{
		names: "xxd",
		flags: "-a -b -c,-cols= -e -g,-groupsize= -i -l,-len= -p,-ps,-plain -r,-revert -s,-seek= -u",
		flagsFirst: true,
		operands: (call) => {
			// It has no bundles: `-ps` is one flag, and so is `-pl`.
			if (call.run.argv.some(({ text }) => /^-[a-z]\D/.test(text) && text !== "-ps")) call.doubt();
			readsThenWrites(call);
		},
		examples: { "xxd -l 64 a": "read a", "xxd -r a b": "read a; write b" },
	},
	{
		names: "less more bat batcat",
		flags: "",
		opaque: true,
		operands: "read",
		examples: { "less a": "opaque less; read a" },
	},
	{
		names: "file",
		flags: `-b,--brief -i,--mime -I --mime-type --mime-encoding -L,--dereference -h,--no-dereference -k,--keep-going`,
		operands: "read",
		examples: { "file -b a": "read a", "file -C -m a": "opaque file; read a" },
	},
	{
		names: "ls dir",
		flags: `-1 -a,--all -A,--almost-all -b -B -c -C -d,--directory -e -f -F --classify=? --file-type -g -G
			-h,--human-readable -H -i,--inode -k -l -L,--dereference -m -n -N -o -O -p -q -Q -r,--reverse -R,--recursive
			-s,--size -S -t -T -u -U -v -x -X -Z -@ -I,--ignore= --hide= -w,--width= --color=? --sort= --time= --time-style=
			--full-time --format= --group-directories-first --block-size= --si --quoting-style= --indicator-style=`,
		abbreviates: true,
		harmlessFlags: true,
		operands: (call) => {
			call.list(call.operandsOrHere(), call.has("-R"));
			const isBare = call.run.argv.slice(1).every(({ text }) => /^-[1tr]+$/.test(text));
			if (isBare) call.output = { names: [call.entriesBelow(CURRENT_FOLDER)], separator: "\n" };
		},
		examples: { "ls -la": "list .", "ls -R src": "list src/**", "ls $X": "variable X; opaque ls; list ?; list ." },
	},
	{
		names: "tree",
		flags: `-a -d -f -i -l -x -L= -P= -I= -F -C -n -p -s -h -u -g -D -t -r -v -U -J -Q -N --du --si --prune --dirsfirst
			--noreport --gitignore --matchdirs --ignore-case --filelimit= --charset= --sort= -o=write`,
		operands: (call) => {
			// In a bundle such as `-Lo 2 x`, each letter takes its value from the arguments that follow.
			if (call.run.argv.some(({ text }) => /^-[a-zA-Z]*[LPIo][a-zA-Z]/.test(text))) call.doubt();
			call.list(call.operandsOrHere(), true);
		},
		examples: { "tree -L 2 -I dist": "list ./**", "tree -o a src": "write a; list src/**" },
	},
	{
		names: "du",
		flags: `-a,--all -b,--bytes -c,--total -d,--max-depth= -h,--human-readable -k -m -g -s,--summarize -S -L -H -P -A
			-x,--one-file-system --apparent-size --exclude= -t,--threshold= --si --time=? --inodes -B,--block-size=`,
		abbreviates: true,
		harmlessFlags: true,
		operands: (call) => call.list(call.operandsOrHere(), true),
		examples: { "du -sh src": "list src/**" },
	},
	{
		names: "stat",
		flags: "-L,--dereference -c,--format= --printf= -f -t,--terse -x",
		abbreviates: true,
		harmlessFlags: true,
		operands: "list",
		examples: { "stat -c %s a": "list a" },
	},
	{
		names: "realpath readlink",
		flags: `-f,--canonicalize -e,--canonicalize-existing -m,--canonicalize-missing -n -q,--quiet -s -P -L -v -z
			--relative-to= --relative-base=`,
		abbreviates: true,
		harmlessFlags: true,
		operands: (call) => {
			call.list(call.operands);
			const [only] = call.operands;
			const flags = call.run.argv.slice(1, -1).map(({ text }) => text);
			const isCanonical = flags.join() === (call.run.program === "realpath" ? "" : "-f");
			const real = only && isCanonical ? call.realPath(only) : undefined;
			if (real && call.isFolder(known(`${real}/..`))) call.output = { text: `${real}\n` };
		},
		examples: { "readlink -f a": "list a", 'cat "$(realpath README.md)"': "list README.md; read README.md" },
	},
];
