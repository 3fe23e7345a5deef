import { basename, delimiter, dirname, resolve } from "node:path";
import { isProjectsPathFolder } from "../../workspace/places.ts";
import { runFile } from "../programs/interpreters.ts";
import { Invocation, type Launcher, type Start } from "../programs/invocation.ts";
import { applyProgram } from "../programs/table.ts";
import type { Run } from "../types.ts";
import type { Stream, Word } from "../word.ts";
import { type Scope, type State, startingState } from "./state.ts";
import { changesNothing, environmentOf, steersShell, withVariable } from "./variables.ts";
import { walkText } from "./walk.ts";

const SYSTEM_FOLDERS = new Set(["/bin", "/sbin", "/usr/bin", "/usr/sbin", "/usr/local/bin", "/opt/homebrew/bin"]);

const PRINTING_BUILTINS = new Set(["echo", "printf", "test", "[", "pwd"]);

/** A command line, expanded and ready to run. */
export interface CommandLine {
	argv: readonly Word[];
	source: string;
	/** The shell itself runs it, so it may be a builtin. */
	byShell?: boolean;
	stdin?: Stream;
	inputText?: Word;
	inputFile?: Word;
}

/** Records that a command runs. It counts as listed until something casts doubt on it. */
export function recordRun({ argv, source }: CommandLine, { state, context }: Scope): Run {
	const { analysis, by, inBackground } = context;
	const [name] = argv;
	analysis.budget.spend(argv.length / 4 + state.variables.size / 10);
	const cwd = state.cwd === undefined ? undefined : analysis.disk.resolve(state.cwd);
	const run: Run = {
		kind: "run",
		...(name?.known && { program: basename(name.text) }),
		argv: argv.map(({ text, known }) => ({ text, known })),
		source,
		env: environmentOf(state),
		...(cwd !== undefined && { cwd }),
		reach: state.tainted ? "opaque" : "listed",
		...(by && { by }),
		...(inBackground && { inBackground }),
		traits: [],
	};
	analysis.add(run);
	return run;
}

/** Starts a program, which can't change the shell that starts it, and gives what it prints where that is known. */
export function launch(command: CommandLine, scope: Scope): Stream | undefined {
	const run = recordRun(command, scope);
	const { analysis } = scope.context;
	const call = new Invocation(command, run, analysis, launcherFor(run, scope));
	const [name] = command.argv;
	const isBuiltin = command.byShell && PRINTING_BUILTINS.has(name?.text ?? "");
	const isTheUsualOne = isBuiltin
		? !Object.keys(run.env).some(steersShell)
		: changesNothing(run.env) && name && isSystemProgram(name, scope);
	if (!isTheUsualOne) call.doubt();
	if (name?.text.includes("/") && !SYSTEM_FOLDERS.has(dirname(name.text))) runFile(name, call);
	analysis.budget.nested(() => applyProgram(call));
	return run.reach === "listed" ? call.output : undefined;
}

function isSystemProgram(name: Word, { state, context }: Scope): boolean {
	if (!name.known || name.fileName) return false;
	if (name.text.includes("/")) return SYSTEM_FOLDERS.has(dirname(name.text));
	// The project may put its own `ls` into a folder of the PATH that lies inside it, such as `node_modules/.bin`.
	const { places, disk } = context.analysis;
	const folders = places.env.PATH?.split(delimiter).filter((folder) => isProjectsPathFolder(folder, places));
	return (folders ?? []).every((folder) => {
		const candidate = resolve(state.cwd ?? places.cwd, folder, name.text);
		return disk.kindOf(candidate) === "missing" && !disk.written.has(candidate);
	});
}

function launcherFor(by: Run, { state, context }: Scope): Launcher {
	const childScope = ({ cwd, env = {} }: Start): Scope => {
		const variables = new Map([...state.variables].filter(([, variable]) => variable.exported));
		const child: State = { ...startingState(cwd), variables, tainted: state.tainted };
		const scope = { state: child, context: { ...context, by, stdin: undefined, landings: [] } };
		for (const [name, value] of Object.entries(env)) scope.state = withVariable(scope, name, [value], true);
		return scope;
	};
	return {
		cwd: state.cwd,
		start: (argv, start) => {
			const source = argv.map(quoteForDisplay).join(" ");
			context.analysis.budget.spendOnText(source.length);
			return launch({ argv, source, ...start.input }, childScope(start));
		},
		interpret: (text, parameters, start) => {
			const scope = childScope(start);
			// Only `export -f`, which taints the shell, hands functions down.
			const functions = state.tainted ? state.functions : scope.state.functions;
			walkText(text, [{ ...scope.state, functions, parameters }], scope.context);
		},
	};
}

function quoteForDisplay({ text, known }: Word): string {
	return !known || /^[\w@%+=:,./{}-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
