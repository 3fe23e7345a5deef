import type { Assignment, Command, CommandArgument } from "unbash";
import { concatenate, known, unknown, type Word } from "../word.ts";
import { checkArithmeticWord } from "./arithmetic.ts";
import { runBuiltin } from "./builtins.ts";
import { expandSingle, expandWord } from "./expand.ts";
import { launch } from "./launch.ts";
import { applyRedirects } from "./redirects.ts";
import { eitherWay, type Outcome, type Scope, type State, statesAfter, union } from "./state.ts";
import { assign, environmentOf, lookUp, steersShell, withVariable } from "./variables.ts";
import { walk } from "./walk.ts";

/** A substitution shares the command's input, and may use up part of it. */
const HAS_SUBSTITUTION = /[$<>]\(|`/;

/** A simple command: its words, redirections and assignments, then the function, builtin or program that it names. */
export function walkCommand(node: Command, scope: Scope): Outcome {
	const name = node.name ? expandWord(node.name, scope) : [];
	const argv = [...name, ...node.args.flatMap((argument) => expandArgument(argument, scope))];
	const text = scope.context.source.slice(node.pos, node.end);
	if (scope.context.stdin && HAS_SUBSTITUTION.test(text)) scope.context = { ...scope.context, stdin: undefined };
	const assignments = node.prefix.filter((item) => item.type === "Assignment");
	const before = scope.state;

	if (argv.length === 0) {
		for (const assignment of assignments) assign(assignment.name, valuesOf(assignment, scope), scope);
		const { mayFail } = applyRedirects(node.redirects, scope);
		return eitherWay(mayFail ? union([scope.state, before]) : [scope.state]);
	}

	const redirected = applyRedirects(node.redirects, scope);
	const unprefixed = scope.state;
	for (const assignment of assignments) {
		const earlier = scope.state;
		const values = valuesOf(assignment, scope);
		if (scope.state !== earlier) scope.context.analysis.unknown("an expansion may or may not set a variable");
		scope.state = withVariable(scope, assignment.name, values, true);
	}
	const prefixed = scope.state;
	const command = { argv, source: text, byShell: true, ...redirected };
	const outcome =
		callFunction(argv, scope) ?? runBuiltin(command, scope) ?? eitherWay([scope.state], launch(command, scope));

	const restore = (states: readonly State[]) =>
		union(states.map((state) => (state === prefixed ? unprefixed : withoutPrefix(state, prefixed, unprefixed))));
	const ok = restore(outcome.ok);
	const failed = outcome.failed === outcome.ok ? ok : restore(outcome.failed);
	return {
		ok,
		failed: redirected.mayFail ? union(failed, [unprefixed]) : failed,
		output: redirected.keepsOutput && !redirected.mayFail ? outcome.output : undefined,
	};
}

/** `export` and its like take assignments as arguments. */
function expandArgument(argument: CommandArgument, scope: Scope): Word[] {
	if (argument.type === "Word") return expandWord(argument, scope);
	const [value = known("")] = valuesOf(argument, scope);
	if (argument.value.type === "ArrayValue" || argument.index) return [unknown(argument.text)];
	return [concatenate([known(`${argument.name}=`), value])];
}

function valuesOf({ name, value, index, append }: Assignment, scope: Scope): readonly Word[] {
	if (value.type === "ArrayValue") {
		if (value.elements.some((element) => element.text.startsWith("["))) {
			scope.context.analysis.unknown("an array has subscripts that the shell evaluates");
		}
		const elements = value.elements.flatMap((element) => expandWord(element, scope));
		return append ? [...(lookUp(name, scope) ?? anyValueOf(name)), ...elements] : elements;
	}
	const word = expandSingle(value, scope);
	if (index) checkArithmeticWord(index, scope);
	// Assigning to an array sets its first element only.
	const [first, ...others] = (append || index ? lookUp(name, scope) : scope.state.variables.get(name)?.values) ?? [];
	if (index || (append && (!first || first.splits))) return anyValueOf(name);
	return [append && first ? concatenate([first, word]) : word, ...(first?.splits ? [first] : []), ...others];
}

/** A variable set in front of a command is gone after it, unless the command set it too: then it may have either value. */
function withoutPrefix(state: State, prefixed: State, unprefixed: State): State {
	if (prefixed === unprefixed) return state;
	const variables = new Map(state.variables);
	for (const [name, variable] of prefixed.variables) {
		const earlier = unprefixed.variables.get(name);
		if (earlier === variable) continue;
		if (state.variables.get(name) !== variable) variables.set(name, { values: anyValueOf(name), exported: true });
		else if (earlier) variables.set(name, earlier);
		else variables.delete(name);
	}
	return { ...state, variables };
}

function anyValueOf(name: string): Word[] {
	return [unknown(`$${name}`, { splits: true })];
}

function callFunction([name, ...parameters]: readonly Word[], { state, context }: Scope): Outcome | undefined {
	const definition = name?.known ? state.functions.get(name.text) : undefined;
	if (!definition) return undefined;
	if (Object.keys(environmentOf(state)).some(steersShell))
		context.analysis.unknown("a function runs in a changed shell");
	const landing: State[] = [];
	const inner = { ...context, source: definition.source, landings: [...context.landings, landing] };
	const outcome = walk(definition.body, [{ ...state, parameters }], inner);
	const states = union(statesAfter(outcome), landing).map((after) => ({ ...after, parameters: state.parameters }));
	return eitherWay(states);
}
