/**
 * A regular expression backtracks exponentially when one of its loops can read the same text in two ways.
 * This looks for such loops, not for nested quantifiers, so that `(\S+\s+)*` passes and `(\S+\s*)*` does not.
 */

const MAX_PATTERN_CHARS = 500;
/** A repetition up to this count is written out. A longer one is taken for a loop. */
const MAX_WRITTEN_OUT = 4;
const MAX_ATOMS = 500;
const MAX_COMPARISONS = 100_000;
const TOO_COMPLEX = "it is too complex to check for backtracking";
const TOKEN =
	/\[(?:\\.|[^\]\\])*\]|\(\?(?:<?[=!]|:|<\w+>)|\\(?:x[\da-f]{2}|u[\da-f]{4}|k<\w+>|.)|(?:[*+?]|\{\d+,?\d*\})\??|./gis;
const QUANTIFIER = /^(?:[*+?]|\{(\d+)(,?)(\d*)\})/;
const SAMPLE_CHARACTERS = `${String.fromCharCode(...Array(128).keys())}\u00a0é`;

/** One character of the pattern. */
interface State {
	id: number;
	accepts: bigint;
	/** What can follow it, once for each way to get there. */
	next: State[];
	/** The outermost loop that holds it. */
	loop?: Fragment;
}

interface Fragment {
	first: State[];
	last: State[];
	canBeEmpty: boolean;
}

const EMPTY: Fragment = { first: [], last: [], canBeEmpty: true };

/** What is wrong with one of the user's `hardDenyPatterns`. */
export function checkHardDenyPattern(pattern: string): string | undefined {
	if (pattern.length > MAX_PATTERN_CHARS) return `it is longer than ${MAX_PATTERN_CHARS} characters`;
	if (pattern.trim() === "") return "it is empty";
	try {
		new RegExp(pattern);
		return hasAmbiguousLoop(statesOf(pattern))
			? "a repeated part can match the same text in two ways, so it could backtrack exponentially"
			: undefined;
	} catch (error) {
		return error instanceof Error ? error.message : String(error);
	}
}

/** Builds the position automaton of a valid pattern. */
function statesOf(pattern: string): State[] {
	const tokens = pattern.match(TOKEN) ?? [];
	const alphabet = [...new Set(SAMPLE_CHARACTERS + pattern)];
	const states: State[] = [];
	let position = 0;
	let atoms = 0;

	function alternatives(): Fragment {
		const options = [EMPTY];
		while (position < tokens.length && tokens[position] !== ")") {
			if (tokens[position] === "|") {
				position++;
				options.push(EMPTY);
			} else options.push(join(options.pop() ?? EMPTY, repetition()));
		}
		return {
			first: options.flatMap((option) => option.first),
			last: options.flatMap((option) => option.last),
			canBeEmpty: options.some((option) => option.canBeEmpty),
		};
	}

	function repetition(): Fragment {
		const [start, firstState] = [position, states.length];
		const body = atom();
		const quantifier = QUANTIFIER.exec(tokens[position] ?? "");
		if (!quantifier) return body;
		const end = position + 1;
		const { min, max } = boundsOf(quantifier);
		let whole = { ...body, canBeEmpty: body.canBeEmpty || min === 0 };
		if (max > MAX_WRITTEN_OUT) {
			join(body, body);
			// Rounds that must happen but may be empty are a second way to the next character.
			if (body.canBeEmpty && min > 1) join(body, body);
			for (const state of states.slice(firstState)) state.loop = body;
		} else {
			for (let count = 1; count < max; count++) {
				position = start;
				const copy = atom();
				whole = join(whole, { ...copy, canBeEmpty: copy.canBeEmpty || count >= min });
			}
		}
		position = end;
		return whole;
	}

	function atom(): Fragment {
		if (++atoms > MAX_ATOMS) throw new Error(TOO_COMPLEX);
		const token = tokens[position++] ?? "";
		if (token.startsWith("(")) {
			const group = alternatives();
			position++;
			return /[=!]$/.test(token) ? EMPTY : group;
		}
		if (/^(\^|\$|\\[bB])$/.test(token)) return EMPTY;
		const matcher = /^\\[1-9k]/.test(token) ? /./s : new RegExp(token);
		const accepts = alphabet.reduce((bits, character) => (bits << 1n) | BigInt(matcher.test(character)), 0n);
		const state: State = { id: states.length, accepts, next: [] };
		states.push(state);
		return { first: [state], last: [state], canBeEmpty: false };
	}

	alternatives();
	return states;
}

function boundsOf([text, min, comma, max]: RegExpExecArray): { min: number; max: number } {
	if (min === undefined) return { min: text === "+" ? 1 : 0, max: text === "?" ? 1 : Infinity };
	return { min: Number(min), max: comma ? Number(max || Infinity) : Number(min) };
}

function join(before: Fragment, after: Fragment): Fragment {
	for (const state of before.last) state.next.push(...after.first);
	return {
		first: before.canBeEmpty ? [...before.first, ...after.first] : before.first,
		last: after.canBeEmpty ? [...before.last, ...after.last] : after.last,
		canBeEmpty: before.canBeEmpty && after.canBeEmpty,
	};
}

/** Looks for two walks through one loop that part, read the same text, and meet again. */
function hasAmbiguousLoop(states: readonly State[]): boolean {
	const inLoop = (state: State) => state.next.filter((next) => state.loop && next.loop === state.loop);
	const pairs = new Map(states.map((state) => [`${state.id},${state.id}`, [state, state] as const]));
	let comparisons = 0;
	for (const [left, right] of pairs.values()) {
		const rightSteps = inLoop(right);
		for (const [leftIndex, leftNext] of inLoop(left).entries()) {
			for (const [rightIndex, rightNext] of rightSteps.entries()) {
				if (++comparisons > MAX_COMPARISONS) throw new Error(TOO_COMPLEX);
				if ((leftNext.accepts & rightNext.accepts) === 0n) continue;
				if (leftNext === rightNext && (left !== right || leftIndex !== rightIndex)) return true;
				pairs.set(`${leftNext.id},${rightNext.id}`, [leftNext, rightNext]);
			}
		}
	}
	return false;
}
