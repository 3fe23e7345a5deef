import { asAssignment, joinWords, known, type Stream, type Word } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";
import { RUNNERS } from "./runners.ts";
import { interpretInput } from "./shells.ts";

function wrap(call: Invocation): void {
	passOnNames(call.start(call.operands), call);
}

/** A wrapper may fail and print nothing. A list of names allows for that, and fixed text does not. */
function passOnNames(output: Stream | undefined, call: Invocation): void {
	if (output && "names" in output) call.output = output;
}

/** For a wrapper with an operand of its own before the command. */
function wrapAfterOne(call: Invocation): void {
	call.shift();
	wrap(call);
}

/** Starts the command that follows any `NAME=value` operands. */
function wrapWithVariables(call: Invocation, folder: Word | undefined): void {
	const env = new Map<string, Word>();
	for (const word of call.operands) {
		const assignment = asAssignment(word);
		if (!assignment) break;
		if (word.splits) call.doubt();
		env.set(assignment.name, assignment.value);
	}
	const start = call.operands.findIndex((word) => !asAssignment(word));
	const argv = start < 0 ? [] : call.operands.slice(start);
	if (argv.length === 0 && call.run.program === "env") call.trait("shows-environment");
	const cwd = folder ? call.realPath(folder) : call.cwd;
	passOnNames(call.start(argv, { env: Object.fromEntries(env), cwd }), call);
}

function env(call: Invocation): void {
	if (call.operands[0]?.text === "-") {
		call.shift();
		call.doubt();
	}
	const [line] = call.values("-S");
	if (line) call.interpret(joinWords([known("env"), line, ...call.operands], " "));
	else wrapWithVariables(call, call.values("-C").at(-1));
}

function sudo(call: Invocation): void {
	if (call.has("-e")) call.write(call.operands);
	else if (call.has("-s", "-i") && call.operands.length === 0) interpretInput(call);
	else if (!call.has("-l")) wrapWithVariables(call, call.values("-D").at(-1));
}

/** `su -c`, `script -c` and their like hand their text to a shell. */
function interpretFlag(call: Invocation): void {
	for (const code of call.values("-c")) call.interpret(code);
}

/** Programs that run another command. */
export const WRAPPERS: readonly Program[] = [
	{
		names: "env",
		flags: "-C,--chdir= -0,--null",
		unsafeFlags: "-i,--ignore-environment -u,--unset= -S,--split-string= -P= -a,--argv0= -v,--debug",
		flagsFirst: true,
		operands: env,
		examples: {
			env: "shows-environment",
			"env LC_ALL=C cat a": "read a",
			"env LD_PRELOAD=x.so cat a": "opaque cat; read a",
			"env -C src cat a": "read src/a",
			"env -S 'rm -r' a": "opaque env; delete a/**",
		},
	},
	{
		names: "sudo doas pkexec run0",
		flags: `-u,--user= -g,--group= -h,--host= -p,--prompt= -C,--close-from= -D,--chdir= -R,--chroot= -T= -U= -r= -t=
			-e,--edit -s,--shell -i,--login -l,--list`,
		flagsFirst: true,
		opaque: true,
		traits: ["elevates"],
		operands: sudo,
		examples: {
			"sudo -nu root -- A=1 rm a": "opaque sudo; elevates; opaque rm; delete a",
			"sudo -e /etc/profile": "opaque sudo; elevates; write /etc/profile",
		},
	},
	{
		names: "su runuser",
		flags: "-c,--command= -s,--shell= -u,--user= -g,--group=",
		opaque: true,
		traits: ["elevates"],
		operands: (call) => (call.has("-u") ? wrap(call) : call.has("-c") ? interpretFlag(call) : interpretInput(call)),
		examples: { "su - root -c 'rm a'": "opaque su; elevates; delete a" },
	},
	{
		names: "cross-env",
		opaque: true,
		operands: (call) => wrapWithVariables(call, undefined),
		examples: { "cross-env A=1 rm a": "opaque cross-env; opaque rm; delete a" },
	},
	{
		names: "timeout gtimeout",
		flags: "-s,--signal= -k,--kill-after= --preserve-status --foreground -v,--verbose",
		abbreviates: true,
		flagsFirst: true,
		operands: wrapAfterOne,
		examples: { "timeout -s KILL 5 cat a": "read a" },
	},
	{
		names: "nice",
		flags: "-n,--adjustment= -#",
		flagsFirst: true,
		operands: wrap,
		examples: { "nice -n 5 cat a": "read a" },
	},
	{ names: "nohup", flags: "", flagsFirst: true, operands: wrap, examples: { "nohup rm a": "delete a" } },
	{
		names: "exec",
		unsafeFlags: "-a= -c -l",
		flagsFirst: true,
		operands: wrap,
		examples: { "exec cat a": "read a", "exec > a": "write a" },
	},
	{
		names: "time",
		flags: "-p,--portability -v,--verbose -l -f,--format= -o,--output=write -a,--append",
		flagsFirst: true,
		operands: wrap,
		examples: { "/usr/bin/time -o log cat a": "write log; read a" },
	},
	{
		names: "stdbuf",
		flags: "-i,--input= -o,--output= -e,--error=",
		flagsFirst: true,
		operands: wrap,
		examples: { "stdbuf -oL cat a": "read a" },
	},
	{
		names: "busybox toybox setsid unbuffer chronic fakeroot noglob proxychains proxychains4 torsocks shx xcrun",
		flags: "",
		flagsFirst: true,
		opaque: true,
		operands: wrap,
		examples: { "busybox rm -r a": "opaque busybox; delete a/**" },
	},
	{
		names: "ionice strace ltrace",
		flags: "-c,--class= -n,--classdata= -e= -o=write -s= -p=",
		flagsFirst: true,
		opaque: true,
		operands: (call) => {
			// For the tracers, `-c` takes no value.
			call.start(call.run.program === "ionice" ? call.operands : [...call.values("-c"), ...call.operands]);
		},
		examples: { "ionice -c 3 rm a": "opaque ionice; delete a", "strace -f rm a": "opaque strace; delete a" },
	},
	{
		names: "caffeinate",
		flags: "-t= -w=",
		flagsFirst: true,
		opaque: true,
		operands: wrap,
		examples: { "caffeinate -i rm a": "opaque caffeinate; delete a" },
	},
	{
		names: "flock taskset chrt",
		flags: "-w,--wait,--timeout= -E,--conflict-exit-code=",
		flagsFirst: true,
		opaque: true,
		operands: (call) => {
			const [, flag, code] = call.operands;
			if (code && /^(?:-c|--command)$/.test(flag?.text ?? "")) call.interpret(code);
			else wrapAfterOne(call);
		},
		examples: { "flock -n lock rm a": "opaque flock; delete a", "flock lock -c 'rm a'": "opaque flock; delete a" },
	},
	{
		names: "watch",
		flags: "-n,--interval= -d,--differences=?",
		flagsFirst: true,
		opaque: true,
		operands: (call) => call.interpret(joinWords(call.operands, " ")),
		examples: { "watch -n 1 'rm a'": "opaque watch; delete a" },
	},
	{
		names: "script",
		flags: "-c,--command=",
		opaque: true,
		operands: interpretFlag,
		examples: { "script -qc 'rm a' /dev/null": "opaque script; delete a" },
	},
	...RUNNERS,
];
