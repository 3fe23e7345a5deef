import type { Function as FunctionNode } from "unbash";
import type { Analysis } from "../analysis.ts";
import type { Run } from "../types.ts";
import { type Stream, unknown, type Word } from "../word.ts";

/** With more possible states than this, they are merged into one that keeps what they agree on. */
const MAX_STATES = 4;

export interface Variable {
	/** One for a plain variable, any number for an array. */
	values: readonly Word[];
	exported: boolean;
	/** On some way here it was never set, so it may still hold what the shell inherited. */
	mayBeInherited?: boolean;
}

/** What one shell process knows at one point. It is never changed, only replaced. */
export interface State {
	/** As `cd` keeps it, before links. Absent when only known at run time. */
	cwd: string | undefined;
	previousCwd?: string;
	variables: ReadonlyMap<string, Variable>;
	functions: ReadonlyMap<string, { body: FunctionNode["body"]; source: string }>;
	/** `$1` and on. */
	parameters: readonly Word[];
	/** Code that can't be seen has run in this shell, so any name may mean anything. */
	tainted: boolean;
}

/** The states that a command may leave behind, by its exit status. */
export interface Outcome {
	ok: readonly State[];
	failed: readonly State[];
	output?: Stream;
}

/** What surrounds a piece of syntax. */
export interface Context {
	analysis: Analysis;
	/** The text that positions in the tree refer to. */
	source: string;
	by?: Run;
	stdin?: Stream;
	inBackground?: true;

	/** One list for each enclosing loop and function: the states that `break`, `continue` or `return` carry there. */
	landings: readonly State[][];
}

/** The shell while it expands one command. Expansions can assign, so the state is replaced as they go. */
export interface Scope {
	state: State;
	context: Context;
}

export function startingState(cwd: string | undefined): State {
	return { cwd, variables: new Map(), functions: new Map(), parameters: [], tainted: false };
}

export function eitherWay(states: readonly State[], output?: Stream): Outcome {
	return { ok: states, failed: states, output };
}

export function statesAfter({ ok, failed }: Outcome): readonly State[] {
	return ok === failed ? ok : union(ok, failed);
}

export function union(...lists: (readonly State[])[]): readonly State[] {
	const states = [...new Set(lists.flat())];
	return states.length > MAX_STATES ? [states.reduce(merge)] : states;
}

export function combine(outcomes: readonly Outcome[]): Outcome {
	if (outcomes.length === 1 && outcomes[0]) return outcomes[0];
	return { ok: union(outcomes.flatMap(({ ok }) => ok)), failed: union(outcomes.flatMap(({ failed }) => failed)) };
}

/** A state that covers both. It is `first` itself when that covers `second` already. */
export function merge(first: State, second: State): State {
	if (first === second) return first;
	const sameFunctions =
		first.functions.size === second.functions.size &&
		[...first.functions].every(([name, { body }]) => second.functions.get(name)?.body === body);
	const merged: State = {
		cwd: first.cwd === second.cwd ? first.cwd : undefined,
		previousCwd: first.previousCwd === second.previousCwd ? first.previousCwd : undefined,
		variables: mergeVariables(first.variables, second.variables),
		functions: first.functions,
		parameters: mergeValues("$@", first.parameters, second.parameters),
		tainted: first.tainted || second.tainted || !sameFunctions,
	};
	const keys = Object.keys(merged) as (keyof State)[];
	return keys.every((key) => merged[key] === first[key]) ? first : merged;
}

function mergeVariables(first: State["variables"], second: State["variables"]): State["variables"] {
	if (first === second) return first;
	const changed = new Map<string, Variable>();
	for (const name of new Set([...first.keys(), ...second.keys()])) {
		const [one, other] = [first.get(name), second.get(name)];
		if (one === other) continue;
		const values = mergeValues(`$${name}`, one?.values ?? [], other?.values ?? []);
		const exported = !!(one?.exported || other?.exported);
		const mayBeInherited = !one || !other || !!(one.mayBeInherited || other.mayBeInherited);
		const covered = values === one?.values && exported === one.exported && mayBeInherited === !!one.mayBeInherited;
		if (!covered) changed.set(name, { values, exported, mayBeInherited });
	}
	return changed.size === 0 ? first : new Map([...first, ...changed]);
}

function mergeValues(text: string, first: readonly Word[], second: readonly Word[]): readonly Word[] {
	const [only] = first;
	if (first.length === 1 && only && !only.known && only.splits && !only.start && !only.under) return first;
	const same = (one: Word, other?: Word) => one === other || (one.known && other?.known && one.text === other.text);
	if (first.length === second.length && first.every((word, index) => same(word, second[index]))) return first;
	const numeric = [first, second].every((values) => values.length === 1 && values.every(isNumber));
	if (numeric) return only?.numeric ? first : [unknown(text, { numeric })];
	return [unknown(text, { splits: true })];
}

export function isNumber(word: Word): boolean {
	return word.known ? /^-?\d+$/.test(word.text) : word.numeric === true;
}
