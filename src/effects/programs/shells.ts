import { PIPE_PATH } from "../analysis.ts";
import { known, type Word } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program, Usage } from "./program.ts";

/** Syntax that `sh` reads in another way where it is not bash: for dash, `a &>f b` runs `b`. */
const BASH_ONLY =
	/&>|[|;]&|>&[^\d-]|\$['"[]|\[\[|\(\(|[<>=]\(|<<<|\{[^\s}]|[+\]]=|=~|\[\^|\becho\s+-|\b(?:function|time|select|coproc|source|pushd|popd|declare|typeset|builtin)\b/;

const SHELL: Usage = {
	flags: "-c -e -u -x -v -n -s -o= --norc --noprofile",
	unsafeFlags: "-l,--login -i -O= --rcfile,--init-file=read",
	flagsFirst: true,
	operands: shell,
};

/** A script on standard input can read the rest of itself, so what is seen of it is never the proven whole. */
export function interpretInput(call: Invocation): void {
	const { stdin, inputText, inputFile } = call.input;
	const code = inputText ?? (stdin && "text" in stdin ? known(stdin.text) : undefined);
	call.doubt();
	if (code) call.interpret(code, call.operands);
	else if (inputFile) runScript(inputFile, call);
}

function runScript(file: Word, call: Invocation): void {
	call.runsScript(file);
	const { substituted } = call.analysis;
	// Only the output of the last process substitution is kept.
	const isLastPipe = file.text === PIPE_PATH && !call.operands.some(({ text }) => text === PIPE_PATH);
	if (isLastPipe && substituted && "text" in substituted) call.interpret(known(substituted.text), call.operands);
}

function shell(call: Invocation): void {
	if (call.values("-o").some(({ text }) => !/^(?:pipefail|errexit|nounset|xtrace)$/.test(text))) call.doubt();
	if (call.operands[0]?.text.startsWith("+")) {
		// Options that are switched off, as by `+x`, may be followed by more flags.
		const flags = call.has("-c") ? [known("-c")] : [];
		call.operands = [...flags, ...call.operands.slice(call.operands[0].text.endsWith("o") ? 2 : 1)];
		call.doubt();
		call.analysis.budget.nested(() => call.apply(SHELL));
		return;
	}
	if (call.operands[0]?.text === "-") call.shift();
	const first = call.has("-s") ? undefined : call.shift();
	const onlyChecksSyntax = call.has("-n") && !call.has("-i");
	if (onlyChecksSyntax && (!first || call.has("-c"))) call.doubt();
	else if (!first || first.text === "/dev/stdin") interpretInput(call);
	else if (call.has("-c")) {
		if (call.run.program !== "bash" && BASH_ONLY.test(first.text)) call.doubt();

		const [zeroth, ...parameters] = call.operands;
		call.interpret(first, zeroth?.splits ? [zeroth, ...parameters] : parameters);
	} else {
		call.read([first]);
		if (!onlyChecksSyntax) runScript(first, call);
	}
}

export const SHELLS: readonly Program[] = [
	{
		names: "bash sh dash",
		...SHELL,
		examples: {
			"bash -euo pipefail -c 'cat \"$1\"' _ a": "read a",
			"bash -lc 'cat a'": "opaque bash; read a",
			"sh -c 'cat &>/dev/null a'": "opaque sh; read a",
			"bash +x -c 'rm a'": "opaque bash; delete a",
			"bash x.sh": "opaque bash; script x.sh; read x.sh",
			"bash -n x.sh": "read x.sh",
			"bash -n -c 'rm a'": "opaque bash",
			"echo 'rm a' | sh": "opaque sh; delete a",
			"bash <<< 'rm a'": "opaque bash; delete a",
			"sh < x.sh": "read x.sh; opaque sh; script x.sh",
		},
	},
	{
		names: "zsh ksh mksh ash fish csh tcsh",
		...SHELL,
		opaque: true,
		examples: { "zsh -c 'rm a'": "opaque zsh; delete a" },
	},
];
