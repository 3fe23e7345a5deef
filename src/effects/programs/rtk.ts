import { joinWords, known } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program, Usage } from "./program.ts";

/** Its own commands, which change its set-up or read other agents' records. */
const OWN_COMMANDS =
	/^(?:init|config|trust|untrust|verify|hook|hook-audit|rewrite|pipe|discover|learn|session|cc-economics|telemetry|deps)$/;
/** These hand their words to a shell. */
const SHELL_COMMANDS = /^(?:test|err|summary|run)$/;
/** Its `grep` goes through folders, and gives some letters a meaning of its own. */
const GREP_FLAG = /^-(?:[rniwEF]+|[ABC]\d*)$/;
const FILE_VIEWER: Usage = {
	flags: "-l,--level= -m,--max-lines= --tail-lines= -n,--line-numbers -d,--depth=",
	operands: "read",
};
const SAVINGS: Usage = { flags: "-g,--graph -H,--history -d,--daily -w,--weekly -a,--all", operands: "none" };

function rtk(call: Invocation): void {
	const [first, ...rest] = call.operands;
	const name = first?.text ?? "";
	if (!first || OWN_COMMANDS.test(name)) call.doubt();
	else if (SHELL_COMMANDS.test(name)) call.interpret(joinWords(rest[0]?.text === "-c" ? rest.slice(1) : rest, " "));
	else if (name === "proxy" && rest.length === 1) call.interpret(joinWords(rest, " "));
	else if (name === "proxy") call.start(rest);
	else if (name === "env") {
		call.trait("shows-environment");
		call.start(call.operands);
	} else if (name === "grep") {
		if (rest.some(({ text }) => text.startsWith("-") && !GREP_FLAG.test(text))) call.doubt();
		call.start([first, known("-r"), ...rest]);
	} else if (/^(?:read|json|log|smart|gain)$/.test(name)) {
		call.shift();
		call.apply(name === "gain" ? SAVINGS : FILE_VIEWER);
	} else call.start(call.operands);
}

/** A wrapper that runs a command and shortens its output. */
export const RTK: Program = {
	names: "rtk",
	flags: "-v,--verbose -u,--ultra-compact --version",
	flagsFirst: true,
	operands: (call) => (call.has("--version") && call.operands.length === 0 ? undefined : rtk(call)),
	examples: {
		"rtk git status": "",
		"rtk -v git push --force": "opaque git; irreversible",
		"rtk bun run test": "opaque bun",
		"rtk proxy cat a": "read a",
		"rtk proxy 'rm a'": "delete a",
		"rtk test 'cat a; rm a'": "read a; delete a",
		"rtk read -l minimal .env": "read .env",
		"rtk grep x": "read ./**",
		"rtk grep -l 80 x": "opaque rtk; read x/**",
		"rtk env": "shows-environment",
		"rtk gain": "",
		"rtk init -g": "opaque rtk",
	},
};
