import { currentBranch } from "../../workspace/repository.ts";
import type { Run } from "../types.ts";
import type { Word } from "../word.ts";
import { topOf } from "./git-paths.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

/** Without `:` or `+`, a fetch writes no branch of the user's. */
const PLAIN_REF = /^\w[\w./*-]*$/;

function isPlainRef({ text, known, fileName }: Word): boolean {
	return known && !fileName && PLAIN_REF.test(text);
}

function switchesBranch({ program, argv }: Run): boolean {
	return program === "git" && argv.some(({ text }) => text === "switch" || text === "checkout");
}

/** A forced refspec moves a branch or a tag of the user's as `git branch -f` does, and a pruning one deletes it. */
function checkForcedUpdate(call: Invocation): void {
	const refspecs = [...call.operands.slice(1), ...call.values("--refmap")];
	const local = refspecs.filter(({ text }) => /:(?!refs\/remotes\/)./.test(text));
	const replacesTags = call.has("--prune-tags") || (call.has("-t") && call.has("-f"));
	if (replacesTags || local.some(({ text }) => call.has("-f", "-p") || text.startsWith("+")))
		call.trait("irreversible");
}

/** For `switch -c` and `checkout -b`. From any other start than the present commit, they rewrite files. */
export function startsBranchHere(name: readonly Word[], call: Invocation): void {
	const { effects, places } = call.analysis;
	// An earlier part of the call may have left the branch that is checked out now.
	const mayHaveLeft = effects.some((effect) => effect.kind === "run" && effect !== call.run && switchesBranch(effect));
	const isHere = ({ text, known }: Word): boolean =>
		known && (/^(?:HEAD|@)$/.test(text) || (!mayHaveLeft && text === currentBranch({ ...places, root: topOf(call) })));
	const isPlain = name.length === 1 && name.every(isPlainRef) && call.beforeDashes === undefined;
	if (!isPlain || call.operands.length > 1 || !call.operands.every(isHere)) call.doubt();
	call.traitIfListed("writes-refs");
}

export function createsBranch(call: Invocation): void {
	if (!call.operands.every(({ known, fileName }) => known && !fileName)) call.doubt();
	call.traitIfListed("writes-refs");
}

/** Whether the first operand names a configured remote is for the fast path to look up. */
export function asksRemote(call: Invocation): void {
	if (!call.operands.every(isPlainRef)) call.doubt();
	call.traitIfListed("asks-service");
}

/** The subcommands of git that add to its history and its refs, and in their plain forms lose nothing. */
export const GIT_REFS: readonly Program[] = [
	{
		names: "commit",
		flags: `-m,--message= -F,--file=read -a,--all -q,--quiet -s,--signoff --allow-empty --no-edit --author= --date= --fixup=
			-o,--only -i,--include --cleanup=`,
		operands: (call) => {
			// With no message, and for `--fixup=amend:…`, it opens an editor.
			const rewords = call.values("--fixup").some(({ text, known }) => !known || text.includes(":"));
			if (rewords || !call.has("-m", "-F", "--fixup", "--no-edit")) call.doubt();
			call.traitIfListed("writes-refs");
		},
		examples: {
			"git commit -am '- a list'": "writes-refs",
			"git commit -F .env": "writes-refs; read .env",
			"git commit": "opaque git",
			"git commit --amend -m x": "opaque git",
			"git commit -nm x": "opaque git",
		},
	},
	{
		names: "fetch",
		flags: "-q,--quiet -v,--verbose --all -t,--tags -n,--no-tags --dry-run --unshallow --no-recurse-submodules",
		unsafeFlags: "-f,--force -p,--prune -P,--prune-tags --refmap=",
		operands: (call) => {
			checkForcedUpdate(call);
			if (call.operands.some(({ text }) => text.includes("*"))) call.doubt();
			asksRemote(call);
			call.traitIfListed("writes-refs");
		},
		examples: {
			"git fetch -q origin main": "asks-service; writes-refs",
			"git fetch origin main:main": "opaque git",
			"git fetch https://example.com/a.git": "opaque git",
			"git fetch --prune": "opaque git",
			"git fetch origin +main:main": "opaque git; irreversible",
			"git fetch -p origin 'refs/heads/*:refs/heads/*'": "opaque git; irreversible",
			"git fetch --refmap=+main:main origin main": "opaque git; irreversible",
			"git fetch --tags --force": "opaque git; irreversible",
			"git fetch origin +main:refs/remotes/origin/main": "opaque git",
		},
	},
	{
		names: "pull",
		flags: "-f,--force",
		opaque: true,
		operands: checkForcedUpdate,
		examples: { "git pull --rebase": "opaque git", "git pull -f origin main:main": "opaque git; irreversible" },
	},
	{
		names: "ls-remote",
		flags: "-h,--heads,--branches -t,--tags --refs --symref -q,--quiet --exit-code",
		operands: asksRemote,
		examples: { "git ls-remote --heads origin": "asks-service", "git ls-remote --upload-pack=x": "opaque git" },
	},
];
