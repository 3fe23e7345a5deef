import { resolve } from "node:path";
import { ancestorsOf } from "../../workspace/places.ts";
import { locate } from "../analysis.ts";
import type { Word } from "../word.ts";
import type { Builtin } from "./builtins.ts";
import type { Scope, State } from "./state.ts";
import { lookUp } from "./variables.ts";

/** `cd`, `pushd` and `popd`. Unless the folder is known to be there, the shell may also stay where it is. */
export const changeFolder: Builtin = (args, run, scope) => {
	const { state } = scope;
	const isCd = run.program === "cd";
	const flag = isCd && /^-[LP-]$/.test(args[0]?.text ?? "") ? args[0]?.text : undefined;
	const operands = flag ? args.slice(1) : args;
	const [operand = isCd ? lookUp("HOME", scope)?.[0] : undefined] = operands;
	const isPlain = operand && operands.length <= 1 && run.program !== "popd";
	const cwd = isPlain ? destinationOf(operand, flag === "-P", scope) : undefined;
	const failed = operand && cwd !== undefined ? statesOnFailure(operand, cwd, scope) : [state];
	const moved = { ...state, cwd, previousCwd: state.cwd };
	if (isCd && operand?.text !== "-")
		return { ok: [moved], failed, output: cwd === undefined ? undefined : { text: "" } };
	// The others print the folder, and report failure when that goes wrong, though they have moved.
	return { ok: [moved], failed: [...failed, moved] };
};

function statesOnFailure(operand: Word, destination: string, { state, context }: Scope): State[] {
	const { disk } = context.analysis;
	const real = disk.resolve(destination) ?? destination;
	const asWritten = operand.text.includes("..") ? locate(operand.text, state.cwd) : destination;
	if (ancestorsOf(real).some((folder) => disk.deleted.has(folder))) return [state];
	if (asWritten !== undefined && disk.canEnter(asWritten)) return [];
	// When the call itself makes the folder, failure is too unlikely to deny anything for, but it is not ruled out.
	return disk.hasWrittenBelow(real) ? [{ ...state, cwd: undefined }] : [state];
}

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
