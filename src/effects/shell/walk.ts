import type {
	AndOr,
	Case,
	CompoundList,
	If,
	ParsedScript,
	Pipeline,
	PipelineNode,
	Statement,
	TestExpression,
} from "unbash";
import { checkLimit, OverLimitError } from "../limits.ts";
import { isMadeUp, type Stream } from "../word.ts";
import { checkArithmeticWord, walkArithmetic } from "./arithmetic.ts";
import { walkCommand } from "./command.ts";
import { expandSingle } from "./expand.ts";
import { walkLoop } from "./loops.ts";
import { parseShell } from "./parse.ts";
import { applyRedirects } from "./redirects.ts";
import { type Context, combine, eitherWay, type Outcome, type Scope, type State, statesAfter, union } from "./state.ts";
import { isVariableName } from "./variables.ts";

type Node = PipelineNode | AndOr | CompoundList;

const COMPARES_NUMBERS = /^-(?:eq|ne|lt|le|gt|ge)$/;
const TESTS_TEXT = /^-[nzovR]$/;

export function walkText(text: string, states: readonly State[], context: Context): Outcome {
	if (text.includes("\0")) context.analysis.unknown("the command holds a NUL character");
	return walkScript(parseShell(text), states, { ...context, source: text });
}

/** A script with errors is walked too, as the shell runs the lines that come before an error. */
export function walkScript(script: ParsedScript, states: readonly State[], outer: Context): Outcome {
	const context = { ...outer, source: script.source ?? outer.source };
	if (script.errors?.some(({ message }) => /nesting/i.test(message))) throw new OverLimitError("nestingDepth");
	if (script.errors?.length) {
		const rawText = context.source.slice(script.pos, script.end) || context.source;
		context.analysis.add({ kind: "unknown", why: "the command has a syntax error", rawText });
	}
	context.analysis.budget.spend((script.end - script.pos) / 20);
	return context.analysis.budget.nested(() => walkStatements(script.commands, states, context));
}

export function walk(node: Node, states: readonly State[], context: Context): Outcome {
	const { budget } = context.analysis;
	budget.spend(states.length);
	if (node.type === "Command") return combine(states.map((state) => walkCommand(node, { state, context })));
	if (node.type === "CompoundList") return walkStatements(node.commands, states, context);
	if (node.type === "AndOr") return walkAndOr(node, states, { ...context, stdin: undefined });
	if (node.type === "Pipeline") return combine(states.map((state) => walkPipeline(node, state, context)));
	// One command of several may use up part of the input, so only `while read` keeps a list of file names.
	const keepsInput = node.type === "Redirected" || (node.type === "While" && context.stdin && "names" in context.stdin);
	return budget.nested(() => walkCompound(node, states, keepsInput ? context : { ...context, stdin: undefined }));
}

/** Code that no state reaches is still looked at, from `fallback`, but leaves no state behind. */
export function walkBranch(
	node: Node,
	states: readonly State[],
	fallback: readonly State[],
	context: Context,
): Outcome {
	if (states.length > 0) return walk(node, states, context);
	walk(node, fallback, context);
	return eitherWay([]);
}

/** Runs `step` once for each state, and gives the states that its expansions leave. */
export function inEachState(states: readonly State[], context: Context, step: (scope: Scope) => void): State[] {
	return states.map((state) => {
		const scope = { state, context };
		step(scope);
		return scope.state;
	});
}

function walkStatements(statements: readonly Statement[], states: readonly State[], context: Context): Outcome {
	let outcome = eitherWay(states);
	let lastReached = states;
	let output: Stream | undefined = { text: "" };
	for (const [index, { command, background }] of statements.entries()) {
		const current = statesAfter(outcome);
		if (current.length > 0) lastReached = current;
		outcome = walkBranch(command, current, lastReached, background ? { ...context, inBackground: true } : context);
		if (background) {
			context.analysis.unordered = true;
			outcome = eitherWay(current);
		}
		output = index === 0 ? outcome.output : appendText(output, outcome.output);
	}
	return { ...outcome, output };
}

function appendText(first: Stream | undefined, second: Stream | undefined): Stream | undefined {
	return first && second && "text" in first && "text" in second ? { text: first.text + second.text } : undefined;
}

function walkAndOr({ commands, operators }: AndOr, states: readonly State[], context: Context): Outcome {
	let outcome: Outcome = { ok: states, failed: [] };
	let output: Stream | undefined = { text: "" };
	let lastReached = states;
	for (const [index, command] of commands.entries()) {
		const onFailure = operators[index - 1] === "||";
		const current = onFailure ? outcome.failed : outcome.ok;
		if (current.length > 0) lastReached = current;
		const next = walkBranch(command, current, lastReached, context);
		output = !onFailure && outcome.failed.length === 0 ? appendText(output, next.output) : undefined;
		outcome = onFailure
			? { ok: union(outcome.ok, next.ok), failed: next.failed }
			: { ok: next.ok, failed: union(outcome.failed, next.failed) };
	}
	return { ...outcome, output };
}

function walkPipeline({ commands, prefixes, operators }: Pipeline, state: State, context: Context): Outcome {
	const [only] = commands;
	if (only && commands.length === 1) {
		const outcome = walk(only, [state], context);
		const negated = prefixes.filter((prefix) => prefix.type === "Negation").length % 2 === 1;
		return negated ? { ok: outcome.failed, failed: outcome.ok } : outcome;
	}
	context.analysis.unordered = true;
	let stdin = context.stdin;
	for (const [index, command] of commands.entries()) {
		const { output } = walk(command, [state], { ...context, stdin, landings: [] });
		// A filter may drop the one name that `mktemp` made up, and a path that is built on it then starts at `/`.
		const mayVanish = output && "names" in output && output.names.some(isMadeUp);
		stdin = output && !mayVanish && operators[index] !== "|&" ? output : { unseen: true };
	}
	return eitherWay([state], stdin);
}

function walkCompound(
	node: Exclude<PipelineNode, { type: "Command" | "Pipeline" }>,
	states: readonly State[],
	context: Context,
): Outcome {
	switch (node.type) {
		case "BraceGroup":
			return walk(node.body, states, context);
		case "Subshell":
			return eitherWay(states, walk(node.body, states, { ...context, landings: [] }).output);
		case "Coproc":
			context.analysis.unknown("a coprocess runs beside the command");
			walk(node.body, states, { ...context, landings: [] });
			return eitherWay(states);
		case "Redirected": {
			const redirected = inEachState(states, context, (scope) => applyRedirects(node.redirects, scope));
			const readsElsewhere = node.redirects.some(({ operator, descriptor }) => operator[0] === "<" || descriptor);
			const { ok, failed } = walk(
				node.command,
				redirected,
				readsElsewhere ? { ...context, stdin: undefined } : context,
			);
			return { ok, failed: union(failed, redirected) };
		}
		case "Function": {
			const definition = { body: node.body, source: context.source };
			const defined = states.map((state) => {
				checkLimit("names", state.variables.size + state.functions.size + 1);
				context.analysis.budget.spend(state.functions.size / 10);
				return { ...state, functions: new Map(state.functions).set(node.name.value, definition) };
			});
			// The shell calls this one by itself.
			if (node.name.value === "command_not_found_handle") walk(node.body, states, context);
			if (!/^[\w.:-]+$/.test(node.name.text)) context.analysis.unknown("a function has an unusual name");
			return eitherWay(defined);
		}
		case "If":
			return walkIf(node, states, context);
		case "Case":
			return walkCase(node, states, context);
		case "TestCommand":
			return eitherWay(inEachState(states, context, (scope) => walkTest(node.expression, scope)));
		case "ArithmeticCommand":
			return eitherWay(inEachState(states, context, (scope) => walkArithmetic(node.expression, scope)));
		default:
			return walkLoop(node, states, context);
	}
}

function walkIf(node: If, states: readonly State[], context: Context): Outcome {
	const outcomes: Outcome[] = [];
	let remaining = states;
	for (const branch of [node, ...node.elif]) {
		const test = walkBranch(branch.clause, remaining, states, context);
		outcomes.push(walkBranch(branch.then, test.ok, states, context));
		remaining = test.failed;
	}
	return combine([...outcomes, node.else ? walkBranch(node.else, remaining, states, context) : eitherWay(remaining)]);
}

function walkCase(node: Case, states: readonly State[], context: Context): Outcome {
	let entering: readonly State[] = inEachState(states, context, (scope) => expandSingle(node.word, scope));
	const outcomes = [eitherWay(entering)];
	for (const { pattern, body, terminator } of node.items) {
		const matched = inEachState(entering, context, (scope) => {
			for (const word of pattern) expandSingle(word, scope);
		});
		const outcome = walk(body, matched, context);
		outcomes.push(outcome);
		entering = union(entering, matched, terminator === ";&" || terminator === ";;&" ? statesAfter(outcome) : []);
	}
	return combine(outcomes);
}

function walkTest(node: TestExpression, scope: Scope): void {
	const { analysis } = scope.context;
	if (node.type === "TestUnary") {
		const operand = expandSingle(node.operand, scope);
		if (!TESTS_TEXT.test(node.operator)) analysis.read(operand, { cwd: scope.state.cwd }, { content: false });
		if (node.operator === "-v" && !(operand.known && isVariableName(operand.text))) {
			analysis.unknown("a variable is named by text that the shell may evaluate");
		}
	} else if (node.type === "TestBinary") {
		const visit = COMPARES_NUMBERS.test(node.operator) ? checkArithmeticWord : expandSingle;
		visit(node.left, scope);
		visit(node.right, scope);
	} else {
		const inner =
			node.type === "TestLogical" ? node.operands : [node.type === "TestNot" ? node.operand : node.expression];
		const before = scope.state;
		for (const operand of inner) analysis.budget.nested(() => walkTest(operand, scope));
		if (scope.state !== before) analysis.unknown("an expansion may or may not set a variable");
	}
}
