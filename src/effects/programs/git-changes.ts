import { known, type Word } from "../word.ts";
import { move } from "./copy.ts";
import { exists, readRepository } from "./git-paths.ts";
import { DIFF_FLAGS, LOG_FLAGS, PATCH_FLAGS, REF_FILTER_FLAGS } from "./git-queries.ts";
import { asksRemote, createsBranch, startsBranchHere } from "./git-refs.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

const LISTS_REFS = ["-l", "--contains", "--no-contains", "--merged", "--no-merged", "--points-at"];
const SECRET_SETTING = /credential|token|pass|secret|header|cookie|proxy|auth|key$|^url\./i;

function irreversibleIf(condition: boolean, call: Invocation): void {
	if (condition) call.trait("irreversible");
}

/** For a subcommand whose first operand picks what it does. */
function byAction(looking: RegExp, losing?: RegExp): (call: Invocation) => void {
	return (call) => {
		const action = call.shift() ?? known("");
		if (!action.known || !looking.test(action.text)) call.doubt();
		irreversibleIf(losing?.test(action.text) ?? false, call);
	};
}

/** With a name and no flag that asks for a list, `branch` and `tag` create one. */
function listsRefs(call: Invocation): void {
	if (call.operands.length > 0 && !call.has(...LISTS_REFS)) call.doubt();
	if (call.values("--format").some(({ text, known }) => !known || text.includes("signature"))) call.doubt();
}

function overwrite(paths: readonly Word[], call: Invocation): void {
	irreversibleIf(paths.length > 0 || call.has("--pathspec-from-file", "-p"), call);
	for (const path of paths) call.write([path], { recursive: call.isFolder(path) });
}

function checkout(call: Invocation): void {
	const { operands, beforeDashes } = call;
	const [first] = operands;
	const startsWithPath = first && (exists(first, call) || /[*?]|^[.:]/.test(first.text) || call.has("--ours"));
	const paths = operands.slice(beforeDashes ?? (startsWithPath ? 0 : 1));
	overwrite(call.has("-b", "-B", "--orphan") ? [] : paths, call);
	irreversibleIf(call.has("-f", "-B"), call);
	startsBranchHere(call.values("-b"), call);
}

function config(call: Invocation): void {
	const action = /^(?:get|list)$/.test(call.operands[0]?.text ?? "") ? call.shift()?.text : undefined;
	const [name] = call.operands;
	const asksForOne = call.operands.length === 1 && name?.known && (name.text.includes(".") || call.has("--get-regexp"));
	const asksForAll = !name && (action === "list" || call.has("-l"));
	if (!asksForAll && (!asksForOne || SECRET_SETTING.test(name.text))) call.doubt();
	const sets = (call.operands.length > 1 && !call.has("--get", "--get-all")) || call.has("--unset", "-e");
	if (sets) call.write(call.values("-f"));
	else call.read(call.values("-f"));
}

/** The subcommands of git that change something, in some or all of their forms. */
export const GIT_CHANGES: readonly Program[] = [
	{
		names: "branch",
		flags: `${REF_FILTER_FLAGS} -l,--list -a,--all -r,--remotes -v,--verbose --show-current --abbrev=? --no-abbrev`,
		unsafeFlags: "-d,--delete -D -m,--move -M -c,--copy -C -f,--force -u,--set-upstream-to=",
		operands: (call) => {
			if (call.operands.length > 0 && !call.has(...LISTS_REFS, "--format")) createsBranch(call);
			else listsRefs(call);
			irreversibleIf(call.has("-D", "-M", "-C", "-f"), call);
		},
		examples: {
			"git branch -avv": "",
			"git branch --contains HEAD": "",
			"git branch new main": "writes-refs",
			"git branch -D old": "opaque git; irreversible",
			"git branch --del --forc old": "opaque git; irreversible",
		},
	},
	{
		names: "tag",
		flags: `${REF_FILTER_FLAGS} -l,--list -n=?`,
		unsafeFlags: "-d,--delete -f,--force -m,--message= -F,--file=read",
		operands: (call) => {
			listsRefs(call);
			irreversibleIf(call.has("-d", "-f"), call);
		},
		examples: { "git tag -l 'v*'": "", "git tag v1": "opaque git", "git tag -d v1": "opaque git; irreversible" },
	},
	{
		names: "remote",
		flags: "-v,--verbose --push --all",
		operands: (call) => {
			const asks = call.operands[0]?.text === "show";
			byAction(/^(?:get-url|show)?$/)(call);
			if (asks) asksRemote(call);
		},
		examples: {
			"git remote -v": "",
			"git remote get-url origin": "",
			"git remote show origin": "asks-service",
			"git remote add a b": "opaque git",
		},
	},
	{
		names: "stash",
		flags: `${DIFF_FLAGS} -# --oneline --date=`,
		operands: (call) => {
			// After a flag, as in `git stash -p list`, the word is a path to stash.
			const afterStash = call.run.argv[call.run.argv.findIndex(({ text }) => text === "stash") + 1];
			if (afterStash?.text.startsWith("-")) call.doubt();
			// `list` takes this path from the repository's top.
			if (call.has("--output")) call.doubt();
			// Here `-u` adds the untracked files, of which the secret ones can't be told.
			if (afterStash?.text === "show" && call.run.argv.some(({ text }) => /^-[a-z]*u/.test(text))) call.doubt();
			if (call.has(...PATCH_FLAGS) && /^(?:list|show)$/.test(afterStash?.text ?? "")) readRepository(call);
			byAction(/^(?:list|show)$/, /^(?:drop|clear)$/)(call);
		},
		examples: {
			"git stash list": "",
			"git stash show -pu": "opaque git; read ./**",
			"git stash list --output=a": "opaque git; write a",
			"git stash": "opaque git",
			"git stash drop": "opaque git; irreversible",
		},
	},
	{
		names: "reflog",
		flags: LOG_FLAGS,
		operands: (call) => {
			if (call.has(...PATCH_FLAGS)) call.doubt();
			byAction(/^(?:show|HEAD)?$/, /^(?:expire|delete|drop)$/)(call);
		},
		examples: {
			"git reflog -5": "",
			"git reflog --cc": "opaque git",
			"git reflog expire --all": "opaque git; irreversible",
		},
	},
	{
		names: "worktree",
		flags: "--porcelain -v,--verbose -z",
		unsafeFlags: "-f,--force",
		operands: (call) => byAction(/^list$/, call.has("-f") ? /^remove$/ : undefined)(call),
		examples: { "git worktree list": "", "git worktree remove -f x": "opaque git; irreversible" },
	},
	{
		names: "submodule",
		flags: "--recursive --cached",
		unsafeFlags: "-f,--force",
		operands: (call) => byAction(/^(?:status)?$/, call.has("-f") ? /^(?:deinit|update)$/ : undefined)(call),
		examples: { "git submodule status": "", "git submodule update --init": "opaque git" },
	},
	{
		names: "symbolic-ref",
		flags: "--short -q,--quiet",
		operands: (call) => {
			call.shift();
			if (call.operands.length > 0) call.doubt();
		},
		examples: { "git symbolic-ref --short HEAD": "", "git symbolic-ref HEAD refs/heads/x": "opaque git" },
	},
	{
		names: "config",
		flags: "-l,--list --get --get-all --get-regexp --global --local --system --bool --int --show-origin --show-scope",
		unsafeFlags: "-f,--file= --unset,--unset-all -e,--edit",
		operands: config,
		examples: {
			"git config user.name": "",
			"git config user.name x": "opaque git",
			"git config --list": "",
			"git config -f ~/.zshrc a.b c": "opaque git; write ~/.zshrc",
		},
	},
	{
		names: "push",
		flags: `-f,--force --force-with-lease=? -d,--delete --mirror --prune -n,--dry-run -o,--push-option= --repo=`,
		opaque: true,
		operands: (call) => {
			const forcesRef = call.operands.some(({ text }) => /^[+:]./.test(text));
			const forces = forcesRef || call.has("-f", "--force-with-lease", "-d", "--mirror", "--prune");
			irreversibleIf(forces && !call.has("-n"), call);
		},
		examples: {
			"git push -u origin x": "opaque git",
			"git push -uf origin x": "opaque git; irreversible",
			"git push origin +main": "opaque git; irreversible",
			"git push origin :old": "opaque git; irreversible",
		},
	},
	{
		names: "reset read-tree checkout-index",
		flags: "--hard --merge --reset -f,--force",
		opaque: true,
		operands: (call) => irreversibleIf(call.has("--hard", "--merge", "--reset", "-f"), call),
		examples: { "git reset HEAD~1": "opaque git", "git reset HEAD~1 --hard": "opaque git; irreversible" },
	},
	{
		names: "clean",
		flags: "-n,--dry-run -d -x -X -f,--force -q,--quiet -e,--exclude=",
		unsafeFlags: "--no-dry-run -i,--interactive",
		operands: (call) => {
			if (call.has("-n") && !call.has("--no-dry-run")) return;
			call.doubt();
			call.trait("irreversible");
		},
		examples: {
			"git clean -Xdn": "",
			"git clean -fd": "opaque git; irreversible",
			"git clean -fe -n": "opaque git; irreversible",
		},
	},
	{
		names: "checkout",
		flags: "-b= -q,--quiet --no-track",
		unsafeFlags: "--orphan= -B= -f,--force -p,--patch --ours,--theirs --pathspec-from-file=",
		operands: checkout,
		examples: {
			"git checkout -b x": "writes-refs",
			"git checkout -b x origin/main": "opaque git",
			"git checkout main": "opaque git",
			"git checkout README.md": "opaque git; irreversible; write README.md",
			"git checkout HEAD -- src": "opaque git; irreversible; write src/**",
		},
	},
	{
		names: "restore",
		flags: "-S,--staged -W,--worktree -s,--source= -p,--patch --pathspec-from-file=",
		opaque: true,
		operands: (call) => {
			if (!call.has("-S") || call.has("-W")) overwrite(call.operands, call);
		},
		examples: { "git restore a --staged": "opaque git", "git restore a": "opaque git; irreversible; write a" },
	},
	{
		names: "switch",
		flags: "-c,--create= -q,--quiet --no-track",
		unsafeFlags: "-C,--force-create= -f,--force,--discard-changes",
		operands: (call) => {
			irreversibleIf(call.has("-f", "-C"), call);
			startsBranchHere(call.values("-c"), call);
		},
		examples: {
			"git switch -c fix main": "writes-refs",
			"git switch fix": "opaque git",
			"git switch -f main": "opaque git; irreversible",
		},
	},
	{
		names: "rm",
		flags: "-r -f,--force --cached -n,--dry-run",
		opaque: true,
		operands: (call) => {
			if (call.has("--cached", "-n")) return;
			irreversibleIf(call.has("-f"), call);
			call.delete(call.operands, call.has("-r"));
		},
		examples: { "git rm -r src": "opaque git; delete src/**", "git rm --cached a": "opaque git" },
	},
	{
		names: "mv",
		flags: "",
		opaque: true,
		operands: move,
		examples: { "git mv README.md b": "opaque git; read README.md; delete README.md; write b" },
	},
	{
		names: "clone",
		flags: "-b,--branch= --depth= -o,--origin= -c,--config= --filter= --reference= -j,--jobs= --template=",
		opaque: true,
		operands: (call) => call.write(call.operands.slice(1, 2), { recursive: true }),
		examples: { "git clone --depth 1 url ~/x": "opaque git; write ~/x/**" },
	},
	{
		names: "gc update-ref",
		flags: "--prune=? -d",
		opaque: true,
		operands: (call) => irreversibleIf(call.has("--prune", "-d"), call),
		examples: { "git gc": "opaque git", "git gc --prune=now": "opaque git; irreversible" },
	},
	{
		names: "filter-branch filter-repo prune",
		opaque: true,
		traits: ["irreversible"],
		operands: "text",
		examples: { "git filter-repo --path a": "opaque git; irreversible" },
	},
];
