import { join } from "node:path";
import { checkoutOf } from "../../workspace/checkouts.ts";
import { ancestorsOf } from "../../workspace/places.ts";
import { GIT_CHANGES } from "./git-changes.ts";
import { GIT_QUERIES } from "./git-queries.ts";
import { GIT_REFS } from "./git-refs.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";
import { indexByName } from "./program.ts";

export const GIT_SUBCOMMANDS: readonly Program[] = [...GIT_QUERIES, ...GIT_REFS, ...GIT_CHANGES];
const BY_NAME = indexByName(GIT_SUBCOMMANDS);

function git(call: Invocation): void {
	for (const folder of call.values("-C")) call.cwd = call.realPath(folder);
	if (!isOwnRepository(call)) call.doubt();
	const name = call.shift();
	const subcommand = name?.known ? BY_NAME.get(name.text) : undefined;
	if (subcommand) call.apply(subcommand);
	else call.doubt();
}

/** Any other repository, such as a bare one that came with a clone, can name programs for git to run in its config. */
function isOwnRepository({ cwd, analysis: { places, disk } }: Invocation): boolean {
	const top = cwd && checkoutOf(cwd, places);
	if (!cwd || !top || disk.written.has(join(top, ".git"))) return false;
	const markers = ancestorsOf(cwd)
		.filter((folder) => folder.length > top.length)
		.flatMap((folder) => [join(folder, ".git"), join(folder, "HEAD")]);
	const mayExist = (path: string) => disk.kindOf(path, false) !== "missing" || disk.written.has(path);
	return !markers.some(mayExist) && !disk.isInCopiedFolder(join(cwd, "HEAD"));
}

export const GIT: Program = {
	names: "git",
	flags: "-C= -P,--no-pager --no-optional-locks --literal-pathspecs --no-replace-objects",
	unsafeFlags: "-c= --config-env= --git-dir= --work-tree= --namespace= --exec-path=? -p,--paginate --bare",
	flagsFirst: true,
	operands: git,
	examples: {
		"git --no-pager -C src status": "",
		"git -C .. status": "opaque git",
		"cd .git && git log": "opaque git",
		"git -c core.pager=x log": "opaque git",
		"GIT_DIR=x git log": "opaque git",
		"GIT_PAGER=cat git log": "",
		"git some-alias": "opaque git",
	},
};
