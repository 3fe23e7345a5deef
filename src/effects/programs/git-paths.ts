import { join } from "node:path";
import { placesAt } from "../../workspace/checkouts.ts";
import { isWithin } from "../../workspace/places.ts";
import { hasWildcards } from "../paths/wildcard.ts";
import { known, type Word } from "../word.ts";
import { CURRENT_FOLDER, type Invocation } from "./invocation.ts";

const LOOKS_LIKE_REVISION = /^(?:[A-Z_]*HEAD|@|[\da-f]{7,64})$|[^./]\.\.|^\.\.\.?[^./]|.[~^]|^\^|@\{/;
/** `HEAD:path`, `:path` and `:2:path`. */
const FILE_IN_REVISION = /^(?::[0-3]:|(?:[^:{]|\{[^{}]*\})*:)(.*)$/s;
const EXCLUDING_PATHSPEC = /^:(?:[!^]|\(exclude\))/;

/**
 * Records the files whose content git shows for its operands, be they paths, pathspecs or `revision:path`.
 * A lone `revision:folder` is only listed, but two are compared file by file.
 */
export function readOperands(call: Invocation, entersFolders = call.operands.length > 1): void {
	for (const [index, word] of call.operands.entries()) {
		const isPath = index >= (call.beforeDashes ?? Infinity);
		const inRevision = word.known && !isPath && !word.text.startsWith(":(") ? FILE_IN_REVISION.exec(word.text) : null;
		if (EXCLUDING_PATHSPEC.test(word.text)) continue;
		if (word.text.startsWith(":/") || (word.text.startsWith("../") && hasWildcards(word.text))) readRepository(call);
		if (inRevision) readFromRoot(inRevision[1] ?? "", call, entersFolders);
		// A range, as in `a:src..b:src`.
		if (inRevision?.[1]?.includes(":")) call.doubt();
		const isRevision = !isPath && word.known && (inRevision || LOOKS_LIKE_REVISION.test(word.text));
		if (!isRevision || exists(word, call))
			readPathspec(word, call, isPath ? mayBeFolder(word, call) : call.isFolder(word));
	}
}

/** Unless a path narrows it, a patch can show any file of the repository. */
export function readUnnamedFiles(call: Invocation): void {
	const narrows = (word: Word, index: number) =>
		!word.text.startsWith(":") &&
		!hasWildcards(word.text) &&
		(index >= (call.beforeDashes ?? Infinity) || (call.beforeDashes === undefined && exists(word, call)));
	const namesFile = ({ text }: Word) => !/^:[/!^(]/.test(text) && FILE_IN_REVISION.test(text);
	const { operands } = call;
	const hasOpenPattern = operands.some(({ text }) => hasWildcards(text) && !EXCLUDING_PATHSPEC.test(text));
	const isNarrowed = operands.some(narrows) || (operands.length > 0 && operands.every(namesFile));
	if (!isNarrowed || hasOpenPattern || call.has("--full-diff")) readRepository(call);
}

/** The top folder of the checkout in which git runs. */
export function topOf({ cwd, analysis: { places } }: Invocation): string {
	return placesAt(cwd ?? places.root, places).root;
}

export function readRepository(call: Invocation): void {
	const root = topOf(call);
	call.read([call.cwd !== undefined && isWithin(call.cwd, root) ? known(root) : CURRENT_FOLDER], { recursive: true });
}

export function readPathspec(word: Word, call: Invocation, recursive: boolean): void {
	if (EXCLUDING_PATHSPEC.test(word.text)) return;
	// Git takes a backslash for an escape, even in a path with no wildcard.
	if (word.text.startsWith(":") || (word.known && word.text.includes("\\"))) call.doubt();
	if (word.known && hasWildcards(word.text)) call.readNamed([CURRENT_FOLDER], [word.text]);
	else call.read([word], { recursive });
}

function readFromRoot(path: string, call: Invocation, entersFolders: boolean): void {
	const word = known(/^\.\.?\//.test(path) ? path : join(topOf(call), path));
	call.read([word], { recursive: entersFolders && mayBeFolder(word, call) });
}

/** What is gone from the disk may be a folder in git. */
function mayBeFolder(word: Word, call: Invocation): boolean {
	return call.isFolder(word) || (word.known && !exists(word, call));
}

export function exists(word: Word, call: Invocation): boolean {
	const real = call.realPath(word, false);
	return real !== undefined && call.analysis.disk.kindOf(real, false) !== "missing";
}
