import fc from "fast-check";

/*
 * Generators of commands that are safe to run whatever the analysis says of them. No piece holds `/`, `.`, `~` or `_`,
 * or the digits that could spell one as an escape, so no path can leave the folder that a command runs in. The only
 * programs on their PATH are `TOOLS`.
 */

export const TOOLS = "awk cat cut env find grep head ls sed sort tail tee timeout touch tr uniq wc xargs".split(" ");
export const FILES = { a: "one\ntwo\n", b: "two\none\n", "sub/c": "three\n" };

const pick = (text: string) => fc.constantFrom(...text.split(" "));
const joined = (piece: fc.Arbitrary<string>, maxLength: number, separator = "") =>
	fc.array(piece, { minLength: 1, maxLength }).map((pieces) => pieces.join(separator));

const sedScript = joined(
	fc.constantFrom(
		..."p d s,o,x, s,[,],x, y,o,x, 1 $ ; ; { } ! a i # :l [ ] , g \\ \n".split(" "),
		" ",
		"w out",
		"e touch out",
	),
	5,
);
const awkAction = joined(
	fc.constantFrom(
		...'print print $1 "out" "out" > > >> ( ) , ; 1 x = + # \\ \n'.split(" "),
		" ",
		'system("touch out")',
	),
	6,
);
const ARGUMENTS: Record<string, fc.Arbitrary<string>> = {
	cat: pick("a b -n -- - *"),
	head: pick("a -n 1 -1 -c"),
	grep: pick("-r -l -e one a sub -f --"),
	sort: pick("a b -r -o -oout -ro --output --out=out --o -k 1 -t -u -- out"),
	uniq: pick("a b out -c -f 1 -- - ? $x"),
	tee: pick("-a - out --"),
	find: pick("sub -name c -delete -print -fprint out -o ! -exec touch cat {} + ';' -type f"),
	sed: fc.oneof(
		pick("a b -n -i -ni -e --in --expression -s -- ''"),
		sedScript.map((script) => `'${script}'`),
	),
	awk: fc.oneof(
		pick("a -F -v x=1 --"),
		awkAction.map((action) => `'{${action}}' a`),
	),
};

const simpleCommand = fc
	.constantFrom(...Object.keys(ARGUMENTS))
	.chain((program) =>
		fc
			.tuple(
				fc.constantFrom("", "", "", "env ", "timeout 10 ", "command ", "echo a | xargs ", "echo -oout | xargs "),
				joined(ARGUMENTS[program], 4, " "),
				fc.constantFrom("", "", "", "", " > out", " >> a", " < a", " <> out", " >&out", " >&-"),
			)
			.map(([wrapper, args, redirect]) => `${wrapper}${program} ${args}${redirect}`),
	);

/** Real programs with reading and writing flags mixed, in lists, loops and substitutions. */
export const programCommand = fc
	.tuple(simpleCommand, simpleCommand, pick("-i -oout a out -delete"), fc.nat(9))
	.map(
		([first, second, value, shape]) =>
			[
				`${first} | ${second}`,
				`${first} || ${second}`,
				`x=${value}; ${first}`,
				`x=a; false || x=${value}; ${first} $x`,
				`for x in a ${value}; do ${first} "$x"; done`,
				`echo "$(${first})"`,
				`${first} {a,${value}}`,
			][shape] ?? first,
	);

const SYNTAX =
	"' ' \" \" \\ \\ $( $( ) ) ` ` ${x:- ${x# ${x: } { , # ; | && $' $\" $(( )) (( [[ ]] [ ] = x $x $ ( <<E <<-E E";
const syntaxPiece = fc.constantFrom(
	...SYNTAX.split(" "),
	" ",
	" ",
	"\n",
	"\n",
	"\t",
	"<<'E'",
	"\nE\n",
	"echo ",
	"\\\n",
);
const writingPiece = fc.constantFrom(
	"touch out",
	";touch out;",
	"$(touch out)",
	"`touch out`",
	">out",
	"\ntouch out\n",
);

/** A write somewhere in a jumble of quotes, comments, heredocs and expansions, which may or may not hide it. */
export const jumbledCommand = fc
	.tuple(
		fc.constantFrom("echo ", "echo ", "cat <<E\n", "x='a[$(touch out)]'; echo ", "x='a[$(touch out)]'; ", "x="),
		joined(syntaxPiece, 4),
		fc.oneof(writingPiece, syntaxPiece),
		joined(syntaxPiece, 4),
	)
	.map((pieces) => pieces.join(""));

/** One or more arguments, made of quotes, braces, globs and variables. */
export const argumentText = joined(
	fc.constantFrom(
		...'a b s , , { { } } {a,b} * ? [ ] [ab] ! - \'\' "" " \' \\ $x "$x" $y "$y" ${x%b} ${x#*a} ${y:-b} $@ "$@" "$*" $\'a\\tb\''.split(
			" ",
		),
		" ",
	),
	6,
);

const STEPS = [
	..."f=a f=b f+=c f=$g g=$f f= g=b f=(b) true false break continue return shift cd".split(" "),
	...["cd sub", "cd none", "cd -", "pushd sub", "unset f", "export f=c", "f=b export f", "f=b true", "set -- c"],
	...[
		"read f <<< b",
		"IFS= read g <<< c",
		"f=$1",
		": ${f:=b}",
		"cat <<< ${f:=c}",
		"eval f=b",
		"f=$(echo c)",
		"f=b < none",
	],
];

/** Commands that change the folder and the variable `f`, in all kinds of control flow. Every loop ends. */
export const { statefulCommand } = fc.letrec<{ statefulCommand: string }>((tie) => ({
	statefulCommand: fc.oneof(
		{ maxDepth: 3, depthSize: "large" },
		fc.constantFrom(...STEPS),
		fc
			.tuple(tie("statefulCommand"), tie("statefulCommand"), fc.nat(11))
			.map(
				([one, other, shape]) =>
					[
						`{ ${one} && ${other}; }`,
						`{ ${one} || ${other}; }`,
						`{ ! ${one} && ${other}; }`,
						`{ (${one}); ${other}; }`,
						`{ ${one} | ${other}; }`,
						`if ${one}; then ${other}; fi`,
						`for g in a b; do ${one}; ${other}; done`,
						`while read g; do ${one}; ${other}; done <<< $'a\\nb'`,
						`case $f in a) ${one};& b) ${other};; esac`,
						`{ h() { ${one}; }; h b; ${other}; }`,
					][shape] ?? `{ ${one}; ${other}; }`,
			),
	),
}));
