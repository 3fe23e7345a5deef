import type { ArithmeticFor, For, Select, While } from "unbash";
import { unknown, type Word } from "../word.ts";
import { walkArithmetic } from "./arithmetic.ts";
import { expandWord } from "./expand.ts";
import { type Context, eitherWay, merge, type Outcome, type State, statesAfter, union } from "./state.ts";
import { assign } from "./variables.ts";
import { inEachState, walk, walkBranch } from "./walk.ts";

/** One round of a loop: from the states before it to those after it. */
type Round = (states: readonly State[], context: Context) => readonly State[];

export function walkLoop(
	node: For | Select | While | ArithmeticFor,
	states: readonly State[],
	context: Context,
): Outcome {
	if (node.type === "While") return eitherWay(repeat(whileRound(node), states, context));
	if (node.type !== "ArithmeticFor") return eitherWay(union(states.flatMap((state) => walkFor(node, state, context))));
	const started = inEachState(states, context, (scope) => walkArithmetic(node.initialize, scope));
	return eitherWay(repeat(countingRound(node), started, context));
}

function whileRound({ kind, clause, body }: While): Round {
	return (states, context) => {
		const test = walk(clause, states, context);
		const [entering, leaving] = kind === "while" ? [test.ok, test.failed] : [test.failed, test.ok];
		return union(leaving, statesAfter(walkBranch(body, entering, states, { ...context, stdin: undefined })));
	};
}

function countingRound({ test, body, update }: ArithmeticFor): Round {
	return (states, context) => {
		const tested = inEachState(states, context, (scope) => walkArithmetic(test, scope));
		const after = union(tested, statesAfter(walk(body, tested, context)));
		return union(
			after,
			inEachState(after, context, (scope) => walkArithmetic(update, scope)),
		);
	};
}

/** Walks the body once for each word, so that every value of the variable is seen. */
function walkFor(node: For | Select, state: State, context: Context): readonly State[] {
	const scope = { state, context };
	const listed = node.wordlist?.flatMap((word) => expandWord(word, scope)) ?? state.parameters;
	const words = node.type === "Select" ? [unknown(`$${node.name.value}`)] : listed;
	if (words.length === 0) walk(node.body, [scope.state], context);

	let states: readonly State[] = [scope.state];
	const left: State[] = [];
	for (const word of words) {
		const round = forRound(node, word);
		states = word.known ? withLanding(round, states, context, left) : repeat(round, states, context);
		if (states.length === 0) states = [scope.state];
	}
	return union(states, left);
}

function forRound({ name, body }: For | Select, word: Word): Round {
	// A word that was split may be any part of what it was, unless it is a list of found names.
	const value = word.splits ? { ...word, splits: false, start: word.under && word.start } : word;
	return (states, context) => {
		const entering = inEachState(states, context, (scope) => assign(name.value, [value], scope));
		return statesAfter(walk(body, entering, context));
	};
}

/** Runs a round. The states that `break` or `continue` cut short go on to the next round, and are added to `left`. */
function withLanding(round: Round, states: readonly State[], context: Context, left: State[] = []): readonly State[] {
	const landing: State[] = [];
	const after = round(states, { ...context, landings: [...context.landings, landing] });
	left.push(...union(landing));
	return union(after, landing);
}

/** Walks rounds until the state covers any number of them. */
function repeat(round: Round, states: readonly State[], context: Context): readonly State[] {
	context.analysis.unordered = true;
	let covered = states.reduce(merge);
	for (;;) {
		const widened = withLanding(round, [covered], context).reduce(merge, covered);
		if (widened === covered) return [covered];
		covered = widened;
	}
}
