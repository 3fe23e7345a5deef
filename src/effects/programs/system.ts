import { basename, dirname } from "node:path";
import { known, mayBeFlag, startOf, type Word } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

const TESTS_FILE = /^-[abcdefghkprsuwxGLNOS]$/;
const ESCAPES: Readonly<Record<string, string>> = { "\\n": "\n", "\\t": "\t", "\\\\": "\\", "\\0": "\0", "%%": "%" };

/** Text with its escapes replaced, or `undefined` when it has one that is not worked out here. */
function withEscapes(text: string, pattern: RegExp): string | undefined {
	const escapes = text.match(pattern) ?? [];
	return escapes.every((sequence) => sequence in ESCAPES)
		? text.replace(pattern, (sequence) => ESCAPES[sequence] ?? "")
		: undefined;
}

function echo(call: Invocation): void {
	const firstText = call.operands.findIndex(({ text }) => !/^-[neE]+$/.test(text));
	const words = firstText < 0 ? [] : call.operands.slice(firstText);
	const flags = call.operands
		.slice(0, call.operands.length - words.length)
		.map(({ text }) => text)
		.join("");
	const line = words.map(({ text }) => text).join(" ");
	// Shells differ on backslashes without `-e`.
	const text =
		flags.lastIndexOf("e") > flags.lastIndexOf("E")
			? withEscapes(line, /\\\d+|\\.?/gs)
			: line.includes("\\")
				? undefined
				: line;
	if (text !== undefined && words.every(isFixed)) call.output = { text: flags.includes("n") ? text : `${text}\n` };
}

function printf(call: Invocation): void {
	if (call.operands[0]?.text === "--") call.shift();
	const format = call.shift() ?? known("");
	// `-v` and `%n` assign to a variable, and a subscript in its name is evaluated.
	const assigns = /%[^a-zA-Z%]*[hlLjzt]*n/.test(format.text.replaceAll("%%", ""));
	if (!isFixed(format) || assigns) call.doubt();
	const stretches = format.text.split("%s").map((stretch) => withEscapes(stretch, /\\\d+|[\\%].?/gs));
	if (stretches.includes(undefined) || !call.operands.every(isFixed)) return;
	const values = call.operands.map(({ text }) => text).reverse();
	let text = "";
	do {
		call.analysis.budget.spendOnText(format.text.length);
		text += stretches.map((stretch, index) => (index === 0 ? stretch : (values.pop() ?? "") + stretch)).join("");
	} while (values.length > 0 && stretches.length > 1);
	call.output = { text };
}

function isFixed(word: Word): boolean {
	return word.known && !word.fileName;
}

/** `-v` evaluates the subscript of the name after it, so no word before another may turn out to be `-v`. */
function test(call: Invocation): void {
	const words = call.run.program === "[" ? call.operands.slice(0, -1) : call.operands;
	for (const [index, word] of words.entries()) {
		const next = words[index + 1];
		const mayTestVariable = word.text === "-v" || mayBeFlag(word);
		if (word.splits || (mayTestVariable && next && (!next.known || next.text.includes("[")))) call.doubt();
		if (next && TESTS_FILE.test(word.text)) call.list([next]);
	}
}

/** Where `e` means all processes. What ps can't read in that style it tries in BSD's, dashes and all. */
const SYSTEM_V_ALL = /^-e(?: -)?(?:[fFl]?w{0,2}|o \S+)(?: --sort[= ]\S+)?$/;

/** BSD's `e` and `-E` add each process's environment, and so does the column `environ`. */
function ps(call: Invocation): void {
	const texts = call.operands.map(({ text }) => text);
	// A flag's value may be joined to its bundle, as in `ewwp1` and `axeopid,cmd`.
	const bundles = texts.flatMap((text, index) =>
		/^-[eA]?[oCp]$/.test(texts[index - 1] ?? "") ? [] : (/^-?[a-zA-Z]+/.exec(text)?.[0] ?? []),
	);
	const isBsdStyle = !SYSTEM_V_ALL.test(texts.join(" "));
	const addsEnvironment = (bundle: string) => bundle.includes("E") || (isBsdStyle && bundle.includes("e"));
	if (!call.operands.every(isFixed)) call.doubt();
	if (bundles.some(addsEnvironment) || texts.some((text) => text.includes("env"))) call.trait("shows-environment");
}

function printsPartOfPath(call: Invocation): void {
	const [path] = call.operands;
	if (!path || !isFixed(path) || call.run.argv.length !== 2) return;
	const part = call.run.program === "dirname" ? dirname(path.text) : basename(path.text);
	if (part !== "") call.output = { text: `${part}\n` };
}

/** Programs that print text or facts about the machine. */
export const SYSTEM_PROGRAMS: readonly Program[] = [
	{ names: "echo", operands: echo, examples: { "echo -n $X": "variable X", "cat $(echo a b)": "read a; read b" } },
	{
		names: "printf",
		operands: printf,
		examples: {
			"printf '%s\\n' a b | xargs cat": "read a; read b",
			"printf '%s\\0' 'a b' | xargs -0 cat": "read a b",
			"printf -v x y": "opaque printf",
			"printf %n x": "opaque printf",
			'printf "$X"': "variable X; opaque printf",
		},
	},
	{
		names: "test [",
		operands: test,
		examples: { "[ -f a ]": "list a", '[ "$X" = a ]': "variable X", "test -v 'a[$(x)]'": "opaque test" },
	},
	{ names: "true false sleep seq expr yes", operands: "text", examples: { "sleep 1": "", "seq 1 $X": "variable X" } },
	{ names: "wait jobs dirs times", flags: "", operands: "text", examples: { wait: "", "jobs -x rm": "opaque jobs" } },
	{
		names: "pwd",
		flags: "-L -P",
		operands: (call) => {
			if (call.shellCwd !== undefined) call.output = { text: `${call.has("-P") ? call.cwd : call.shellCwd}\n` };
		},
		examples: { 'ls "$(pwd)/src"': "list src" },
	},
	{
		names: "basename dirname",
		operands: printsPartOfPath,
		examples: { "ls $(dirname src/a)": "list src", 'basename "$X"': "variable X" },
	},
	{ names: "tr", operands: "text", examples: { "tr -d '\\r'": "" } },
	{
		names: "which whereis type",
		flags: "-a -s -t -p -P -b",
		harmlessFlags: true,
		operands: "text",
		examples: { "which -a node": "" },
	},
	{
		names: "whoami id groups logname uname nproc uptime tty free locale sw_vers vm_stat lscpu getconf cal",
		operands: "text",
		examples: { "uname -a": "", "id -u": "" },
	},
	{ names: "arch", flags: "", operands: "none", examples: { arch: "", "arch -arm64 make": "opaque arch" } },
	{
		names: "df",
		flags: "-a,--all -h,--human-readable -H -i,--inodes -k -m -l,--local -P -T,--print-type --total --output=?",
		operands: "list",
		examples: { "df -h .": "list ." },
	},
	{
		names: "hostname",
		flags: "-s,--short -I,--all-ip-addresses -f,--fqdn",
		operands: "none",
		examples: { "hostname -s": "", "hostname new": "opaque hostname" },
	},
	{
		names: "date",
		flags: "-u,--utc,--universal -d,--date= -I,--iso-8601=? -R,--rfc-email --rfc-3339= -r,--reference= -v=",
		unsafeFlags: "-s,--set= -f,--file=read",
		operands: (call) => {
			// An operand that is not a format sets the clock.
			if (call.operands.some((word) => !startOf(word).startsWith("+"))) call.doubt();
		},
		examples: { "date -u +%F": "", "date -s now": "opaque date", "date 01010000": "opaque date" },
	},
	{
		names: "printenv",
		flags: "-0,--null",
		operands: (call) => {
			if (call.operands.length === 0 || !call.operands.every(isFixed)) call.trait("shows-environment");
			for (const { text } of call.operands.filter(isFixed)) call.analysis.add({ kind: "variable", name: text });
		},
		examples: { printenv: "shows-environment", "printenv KEY": "variable KEY" },
	},
	{
		names: "ps",
		operands: ps,
		examples: {
			"ps aux": "",
			"ps -ef": "",
			"ps -eo pid,etime": "",
			"ps -efu": "shows-environment",
			"ps -ef -o pid": "shows-environment",
			"ps auxe": "shows-environment",
			"ps ewwp1": "shows-environment",
		},
	},
	{
		names: "pgrep pidof",
		flags: "-a,--list-full -f,--full -l,--list-name -x,--exact -c,--count -i -n -o -u= -P=",
		operands: "text",
		examples: { "pgrep -fl node": "" },
	},
	{
		names: "lsof",
		flags: "-i=? -s=? -n -P -t -a -p= -u=",
		operands: (call) => {
			// Flags may start with a plus too, and `+m` makes a file.
			if (call.operands.some(({ text }) => text.startsWith("+"))) call.doubt();
			// A name after `@` is looked up, which sends it off the machine.
			if (call.run.argv.some(({ text, known }) => !known || text.includes("@"))) call.doubt();
		},
		examples: {
			"lsof -nP -i :3000": "",
			"lsof +D src": "opaque lsof",
			"lsof -Db": "opaque lsof",
			"lsof -i @host": "opaque lsof",
		},
	},
	{
		names: "ss netstat",
		flags: "-a -l -n -p -t -u -x -4 -6",
		operands: "none",
		examples: { "ss -ltnp": "", "ss dst host": "opaque ss", "ss -K dst a": "opaque ss" },
	},
	{
		names: "crontab",
		flags: "-l",
		unsafeFlags: "-u= -e -r -i",
		operands: (call) => {
			if (!call.has("-l") || call.operands.length > 0) call.doubt();
			call.read(call.operands);
		},
		examples: { "crontab -l": "", "crontab jobs": "opaque crontab; read jobs", crontab: "opaque crontab" },
	},
];
