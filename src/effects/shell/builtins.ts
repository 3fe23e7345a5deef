import { PIPE_PATH } from "../analysis.ts";
import { parseArguments } from "../programs/flags.ts";
import type { Run } from "../types.ts";
import { asAssignment, joinWords, known, startOf, unknown, type Word } from "../word.ts";
import { changeFolder } from "./change-folder.ts";
import { type CommandLine, launch, recordRun } from "./launch.ts";
import { eitherWay, type Outcome, type Scope, statesAfter } from "./state.ts";
import { assign, environmentOf, isVariableName, lookUp, steersShell } from "./variables.ts";
import { walkText } from "./walk.ts";

/** A builtin that changes the shell itself. Those that only print or test are in the table of programs. */
export type Builtin = (args: readonly Word[], run: Run, scope: Scope, command: CommandLine) => Outcome;

/** Options of `set` that change neither how words expand nor what is exported. */
const PLAIN_SET_OPTION = /^(?:[-+][euxvE]*o?|errexit|nounset|pipefail|xtrace|verbose|errtrace)$/;

const unchanged: Builtin = (_args, _run, { state }) => eitherWay([state]);

/** After it, no name can be trusted to mean what it usually does. */
const taint: Builtin = (_args, run, { state }) => {
	run.reach = "opaque";
	return eitherWay([state.tainted ? state : { ...state, tainted: true }]);
};

const source: Builtin = (args, run, scope, command) => {
	const [file] = args;
	const { analysis } = scope.context;
	if (file) {
		run.script = analysis.target(file, scope.state.cwd);
		analysis.read(file, { cwd: scope.state.cwd, by: run });
	}
	const piped =
		file?.text === PIPE_PATH ? analysis.substituted : file?.text === "/dev/stdin" ? command.stdin : undefined;
	if (piped && "text" in piped) {
		walkText(piped.text, [scope.state], { ...scope.context, by: run, stdin: undefined });
	}
	return taint(args, run, scope, command);
};

const evaluate: Builtin = (args, run, scope, command) => {
	const code = joinWords(args[0]?.text === "--" ? args.slice(1) : args, " ");
	const context = { ...scope.context, by: run, stdin: undefined };
	if (code.known && !args.some((word) => word.fileName)) return walkText(code.text, [scope.state], context);
	// The unknown values may hold any code, but the text around them still shows what is meant.
	const outcome = taint(args, run, scope, command);
	walkText(code.text, statesAfter(outcome), context);
	return outcome;
};

/** The handler runs later, when variables and the folder may be others. */
const trap: Builtin = (args, run, scope, command) => {
	const [handler] = args[0]?.text === "--" ? args.slice(1) : args;
	const outcome = taint(args, run, scope, command);
	if (handler && !handler.text.startsWith("-")) {
		walkText(handler.text, statesAfter(outcome), { ...scope.context, by: run, stdin: undefined, landings: [] });
	}
	return outcome;
};

const declare: Builtin = (args, run, scope, command) => {
	const flags = args.filter((word) => word.known && /^[-+]/.test(word.text)).map((word) => word.text);
	const operands = args.filter((word) => !word.known || !/^[-+]/.test(word.text));
	if (operands.length === 0 || flags.some((flag) => flag.includes("p"))) run.traits = ["shows-environment"];
	const exported = run.program === "export" || flags.some((flag) => /^-\w*x/.test(flag));
	// Attributes change later assignments: `-i` evaluates them, `-n` redirects them, `-r` refuses them.
	let understood = run.program !== "readonly" && flags.every((flag) => /^-[x-]$/.test(flag));
	for (const operand of operands) {
		const { name, value } = asAssignment(operand) ?? { name: operand.known ? operand.text : "" };
		// For an array, text in parentheses is expanded once more.
		const mayBeList = value && scope.state.variables.has(name) && /^\(?$/.test(startOf(value).slice(0, 1));
		if (!isVariableName(name) || operand.splits || (mayBeList && value.text !== "")) understood = false;
		if (!isVariableName(name)) continue;
		if (value) assign(name, [value, ...(scope.state.variables.get(name)?.values.slice(1) ?? [])], scope, exported);
		else if (exported) assign(name, lookUp(name, scope) ?? [unknown(`$${name}`)], scope, true);
	}
	run.env = { ...run.env, ...environmentOf(scope.state) };
	// In a function the variable is local, and what it hid comes back at a point that is not followed here.
	const mayBeLocal = run.program !== "export" && (run.program === "local" || scope.state.functions.size > 0);
	return understood && !mayBeLocal ? eitherWay([scope.state]) : taint(args, run, scope, command);
};

const unset: Builtin = (args, run, scope, command) => {
	const names = args.filter((word) => word.text !== "-v");
	const isPlain = (word: Word) => word.known && isVariableName(word.text) && !scope.state.functions.has(word.text);
	if (!names.every(isPlain)) return taint(args, run, scope, command);
	for (const { text } of names) assign(text, [], scope);
	return eitherWay([scope.state]);
};

const set: Builtin = (args, run, scope, command) => {
	if (args.length === 0) run.traits = ["shows-environment"];
	const dashes = args.findIndex((word) => word.known && word.text === "--");
	const options = dashes < 0 ? args : args.slice(0, dashes);
	const isPlain = ({ text, known }: Word, index: number) =>
		known && PLAIN_SET_OPTION.test(text) && /^[-+]/.test(text) !== !!options[index - 1]?.text.endsWith("o");
	if (!options.every(isPlain)) return taint(args, run, scope, command);
	return eitherWay([dashes < 0 ? scope.state : { ...scope.state, parameters: args.slice(dashes + 1) }]);
};

const shift: Builtin = (args, _run, { state, context }) => {
	context.analysis.budget.spend(state.parameters.length / 10);
	const isExact = args.length === 0 && !state.parameters.some((word) => word.splits);
	return eitherWay([{ ...state, parameters: isExact ? state.parameters.slice(1) : [unknown("$@", { splits: true })] }]);
};

const READ_FLAGS = { flags: "-r -s -d= -n= -N= -p=", flagsFirst: true } as const;

const read: Builtin = (args, run, scope, command) => {
	const { operands, understood } = parseArguments(READ_FLAGS, args);
	const [found] = command.stdin && "names" in command.stdin && operands.length === 1 ? command.stdin.names : [];
	// Another command may have used up part of a line, so a found name is a good guess but no proof.
	if (found) run.reach = "opaque";
	const names = operands.length > 0 ? operands : [known("REPLY")];
	for (const { text } of names) assign(text, [found ?? unknown(`$${text}`)], scope);
	return understood ? eitherWay([scope.state]) : taint(args, run, scope, command);
};

const exit: Builtin = (args, _run, { state }) =>
	eitherWay(args.length <= 1 && args.every((word) => /^\d+$/.test(word.text) || word.numeric) ? [] : [state]);

/** Where it lands is left open: the state goes on from here, and from the end of every enclosing loop and function. */
const jump: Builtin = (_args, _run, { state, context }) => {
	for (const landing of context.landings) landing.push(state);
	return eitherWay([state]);
};

/** `command` and `builtin` skip functions, but run other builtins in this same shell. */
const bypassFunctions: Builtin = (args, run, scope, command) => {
	const firstOperand = args.findIndex((word) => !word.known || !/^-(?:[pvV]+|-)$/.test(word.text));
	const flags = firstOperand < 0 ? args : args.slice(0, firstOperand);
	if (firstOperand < 0 || flags.some((flag) => /[vV]/.test(flag.text))) return eitherWay([scope.state]);
	const argv = args.slice(firstOperand);
	const inner = { ...command, argv, source: joinWords(argv, " ").text };
	const innerScope = { state: scope.state, context: { ...scope.context, by: run } };
	return scope.context.analysis.budget.nested(
		() => runBuiltin(inner, innerScope) ?? eitherWay([scope.state], launch(inner, innerScope)),
	);
};

/** A name that is only known at run time may be that of any builtin. `$(which rm)` at least says what is meant. */
const unknownName: Builtin = (args, run, scope, command) => {
	const meant = /^\$\((?:which|command -v|type -[pP]) ([\w.-]+)\)$/.exec(command.argv[0]?.text ?? "")?.[1];
	const context = { ...scope.context, by: run };
	if (meant) launch({ ...command, argv: [known(meant), ...args] }, { state: scope.state, context });
	return taint(args, run, scope, command);
};

const BUILTINS = new Map(
	Object.entries({
		"cd pushd popd": changeFolder,
		"export declare typeset local readonly": declare,
		"source .": source,
		"break continue return": jump,
		"command builtin": bypassFunctions,
		"alias unalias shopt hash enable let mapfile readarray getopts bind complete compgen fc umask": taint,
		": true false": unchanged,
		eval: evaluate,
		trap,
		unset,
		set,
		shift,
		read,
		exit,
	}).flatMap(([names, builtin]) => names.split(" ").map((name) => [name, builtin] as const)),
);

/** Runs a builtin that changes the shell, or gives `undefined` when the command is not one. */
export function runBuiltin(command: CommandLine, scope: Scope): Outcome | undefined {
	const [name = known(""), ...args] = command.argv;
	const mayBeAny = !name.known && !name.text.includes("/");
	const assignsByFlag = name.text === "printf" && args[0] !== undefined && args[0].text.startsWith("-v");
	const builtin = mayBeAny ? unknownName : assignsByFlag ? taint : BUILTINS.get(name.text);
	if (!builtin) return undefined;
	const run = recordRun(command, scope);
	if (Object.keys(run.env).some((variable) => steersShell(variable) && !(variable === "IFS" && builtin === read))) {
		run.reach = "opaque";
	}
	return builtin(args, run, scope, command);
}
