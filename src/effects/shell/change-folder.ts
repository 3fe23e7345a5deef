import { resolve } from "node:path";
import { locate } from "../analysis.ts";
import type { Word } from "../word.ts";
import type { Builtin } from "./builtins.ts";
import type { Scope } from "./state.ts";
import { lookUp } from "./variables.ts";

/** `cd`, `pushd` and `popd`. Unless the folder is known to be there, the shell may also stay where it is. */
export const changeFolder: Builtin = (args, run, scope) => {
	const { state } = scope;
	const { disk } = scope.context.analysis;
	const firstOperand = args.findIndex((word) => !word.known || !/^-[LP-]$/.test(word.text));
	const operands = firstOperand < 0 ? [] : args.slice(firstOperand);
	const [operand = run.program === "cd" ? lookUp("HOME", scope)?.[0] : undefined] = operands;
	const physical = args.some((word) => word.text === "-P");
	const isPlain = operand && operands.length <= 1 && run.program !== "popd";
	const cwd = isPlain ? destinationOf(operand, physical, scope) : undefined;
	const moved = { ...state, cwd, previousCwd: state.cwd };
	return { ok: [moved], failed: cwd !== undefined && disk.kindOf(cwd) === "folder" ? [] : [state] };
};

function destinationOf({ text, known }: Word, physical: boolean, { state, context }: Scope): string | undefined {
	const { disk, places } = context.analysis;
	if (!known) return undefined;
	if (text === "") return state.cwd;
	if (text === "-") return state.previousCwd;
	const searchesElsewhere = (places.env.CDPATH || state.variables.has("CDPATH")) && !/^\.{0,2}(?:\/|$)/.test(text);
	const located = /^[-+]/.test(text) || searchesElsewhere ? undefined : locate(text, state.cwd);
	if (located === undefined) return undefined;
	// Bash first takes `..` off the path as written, and follows the links only where that leads nowhere.
	const logical = resolve(located);
	return physical || (text.includes("..") && disk.kindOf(logical) !== "folder") ? disk.resolve(located) : logical;
}
