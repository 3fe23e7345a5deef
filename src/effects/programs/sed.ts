import { concatenate, known, type Word } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";
import { readSedScript } from "./sed-script.ts";

/** A command that throws away every line, all from some line on, or all but some. */
const DROPS_ALL =
	/(?:^|[;\n])[ {]{0,9}(?:(?:\/(?:\.\*?|\^)\/|\d~1)? ?[dc]|\d* ?[qQ]|s(.)\^?\.(?:\*|\\?\+)\$?\1[\w ]{0,99}\1)|[\d/$] ?(?:, ?\$ ?[dc]|! ?d\b)|\/ ?[qQ] ?(?:$|[;\n])/;

function sed(call: Invocation): void {
	const suffixes = call.values("-i");
	const inPlace = call.has("-i");
	// BSD's `-i` takes the next argument as its suffix, where GNU's would take it for the script or a file.
	const [first] = call.operands;
	const hasBsdSuffix = inPlace && suffixes.length === 0 && first?.known && /^(?:\.\w+)?$/.test(first.text);
	const isOnlyFile = call.has("-e") && call.operands.length === 1;
	if (first && hasBsdSuffix && !isOnlyFile) {
		call.shift();
		suffixes.push(first);
		if (first.text !== "") call.doubt();
		// To GNU sed, the script that follows an empty one is a file to edit.
		const [script] = call.has("-e") ? [] : call.operands;
		if (script && call.analysis.disk.kindOf(call.realPath(script) ?? "/") === "file") call.write([script]);
	}

	const scripts = call.has("-e", "-f") ? call.values("-e") : [call.shift() ?? known("")];
	if (scripts.some((script) => !script.known || script.fileName)) call.doubt();
	const { reads, writes, understood } = readSedScript(scripts.map(({ text }) => text).join("\n"));
	if (!understood) call.doubt();
	call.read([...reads.map(known), ...call.operands]);
	call.write(writes.map(known));
	if (!inPlace) return;
	// It puts a file in a link's place, and leaves the target as it is.
	const isLink = (word: Word): boolean => call.realPath(word, false) !== call.realPath(word);
	if (!call.has("--follow-symlinks") && call.operands.some(isLink)) call.doubt();
	call.write(call.operands, { keepsRest: !call.has("-n") && !scripts.some(({ text }) => DROPS_ALL.test(text)) });
	call.write(backupsOf(call, suffixes));
}

function backupsOf(call: Invocation, suffixes: readonly Word[]): Word[] {
	// A `*` or a `/` in the suffix puts the backup somewhere else.
	if (suffixes.some((suffix) => !suffix.known || /[*/]/.test(suffix.text))) call.doubt();
	const used = suffixes.slice(-1).filter(({ text }) => text !== "");
	return used.flatMap((suffix) => call.operands.map((file) => concatenate([file, suffix])));
}

export const SED: Program = {
	names: "sed gsed",
	flags: `-n,--quiet,--silent -e,--expression= -E,-r,--regexp-extended -i,--in-place=? -s,--separate -u,--unbuffered
		-z,--null-data --posix --sandbox --debug --follow-symlinks`,
	unsafeFlags: "-f,--file=read -l,--line-length=",
	abbreviates: true,
	operands: sed,
	examples: {
		"sed -n '1,20p;/a/,/^}/{s/w/e/gp}' a": "read a",
		"sed -e 's|a|b|' -e '$a w x' a": "read a",
		"sed -i s/a/b/ a": "read a; write a",
		"sed -i '' s/a/b/ a": "read a; write a",
		"sed -ni.bak p a": "read a; write a; write a.bak",
		"sed s/a/b/ a --in-pl": "read a; write a",
		"sed 's/a/b/w out' a": "read a; write out",
		"sed -n '1r .env' a": "read .env; read a",
		"sed '1e ./x' a": "opaque sed; read a",
		"sed s/a/b/e a": "opaque sed; read a",
		"sed -f script a": "opaque sed; read script; read a",
	},
};
