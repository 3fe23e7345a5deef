import { isInertVariable } from "../inert-variables.ts";
import { checkLimit } from "../limits.ts";
import type { Run } from "../types.ts";
import { known, unknown, type Word } from "../word.ts";
import type { Scope, State } from "./state.ts";

/** Setting one of these changes how the shell itself finds, splits or evaluates what follows. */
const STEERS_SHELL =
	/^(?:PATH|IFS|CDPATH|PWD|OLDPWD|GLOBIGNORE|GLOBSORT|EXECIGNORE|ENV|BASH\w*|SHELLOPTS|POSIXLY_CORRECT|PS[0-4]|PROMPT_COMMAND|S?RANDOM|(?:EPOCH)?SECONDS|EPOCHREALTIME|OPTIND|HISTCMD|LINENO|MAILCHECK|TEXTDOMAIN\w*|FUNCNAME|DIRSTACK|PIPESTATUS|GROUPS|E?UID|PPID|_)$/;
/** Inherited variables whose value is used. All others stay unknown, so that no secret finds its way into an effect. */
const NAMES_A_PLACE =
	/^(?:USER|LOGNAME|TMPDIR|ZDOTDIR|XDG_[A-Z]+_(?:HOME|DIR)|PI_CODING_AGENT_DIR|CLAUDE_CONFIG_DIR|CARGO_HOME)$/;

export function isVariableName(text: string): boolean {
	return /^[A-Za-z_]\w*$/.test(text);
}

export function steersShell(name: string): boolean {
	return STEERS_SHELL.test(name);
}

/** Whether a program of the table does the same with these variables as without. A path could name a locale to load. */
export function changesNothing(env: Run["env"]): boolean {
	return Object.entries(env).every(
		([name, value]) => value !== undefined && isInertVariable(name, value) && !/^[./]|^:.|\.\./.test(value),
	);
}

/** The values of a variable, or `undefined` when the call did not set it and its value is not used. */
export function lookUp(name: string, { state, context: { analysis } }: Scope): readonly Word[] | undefined {
	const variable = state.variables.get(name);
	if (variable && !variable.mayBeInherited) return variable.values;
	if (!variable && name === "HOME") return [known(analysis.places.home)];
	if (!variable && name === "PWD") return [state.cwd === undefined ? unknown("$PWD") : known(state.cwd)];
	if (!variable && name === "OLDPWD" && state.previousCwd !== undefined) return [known(state.previousCwd)];
	analysis.add({ kind: "variable", name });
	if (variable) return [unknown(`$${name}`, { splits: true })];
	const inherited = NAMES_A_PLACE.test(name) ? analysis.places.env[name] : undefined;
	return inherited === undefined ? undefined : [known(inherited)];
}

/** Whether a variable that names a place is certainly unset, so that `${name:-fallback}` is its fallback. */
export function isUnsetPlace(name: string, { state, context }: Scope): boolean {
	return NAMES_A_PLACE.test(name) && !state.variables.has(name) && context.analysis.places.env[name] === undefined;
}

export function assign(name: string, values: readonly Word[], scope: Scope, exported = false): void {
	const { analysis } = scope.context;
	if (!isVariableName(name)) analysis.unknown("a variable is named by text that the shell may evaluate");
	// `_` is the usual throw-away name, and the shell overwrites it after each command.
	if (name === "_") return;
	if (steersShell(name)) analysis.unknown(`setting ${name} changes how the shell works`);
	const inEnvironment = name === "PATH" || name === "HOME" || Object.hasOwn(analysis.places.env, name);
	scope.state = withVariable(scope, name, values, exported || inEnvironment);
}

export function withVariable(
	{ state, context }: Scope,
	name: string,
	values: readonly Word[],
	exported: boolean,
): State {
	const variables = new Map(state.variables);
	variables.set(name, { values, exported: exported || state.variables.get(name)?.exported === true });
	checkLimit("names", variables.size + state.functions.size);
	context.analysis.budget.spend(1 + (variables.size + values.length) / 10);
	return { ...state, variables };
}

/** The variables that the call has put into the environment. */
export function environmentOf({ variables }: State): Run["env"] {
	const exported = [...variables].filter(([, variable]) => variable.exported);
	return Object.fromEntries(
		exported.map(([name, { values }]) => [name, values[0]?.known ? values[0].text : undefined]),
	);
}
