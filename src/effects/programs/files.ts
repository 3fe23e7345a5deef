import { dirname, join } from "node:path";
import { ancestorsOf } from "../../workspace/places.ts";
import { known, unknown } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

function makeFolders(call: Invocation): void {
	const { disk } = call.analysis;
	for (const operand of call.operands) {
		const real = call.realPath(operand);
		const parents = real !== undefined && call.has("-p") ? ancestorsOf(dirname(real)) : [];
		const missing = parents.filter((parent) => disk.kindOf(parent) === "missing").reverse();
		call.write([...missing.map(known), operand], { change: "create" });
		for (const folder of real === undefined ? [] : [...missing, real]) disk.noteFolder(folder);
	}
}

function makeTemporary(call: Invocation): void {
	const { disk, places } = call.analysis;
	const [template] = call.operands;
	const temp = known(places.env.TMPDIR || "/tmp");
	const folder = call.values("-p", "--tmpdir").at(-1) ?? (!template || call.has("-t", "--tmpdir") ? temp : undefined);
	const name = template ?? known("tmp.XXXXXXXXXX");
	const path = folder?.known && name.known ? known(join(folder.text, name.text)) : folder ? unknown(name.text) : name;
	call.write([path], { change: "create" });
	const under = call.realPath(path);
	// One that fails prints nothing, and `"$dir"/*` is then `/*`.
	const fitsFolder = !folder || !name.text.includes("/");
	const fitsTemplate = call.operands.length <= 1 && (call.has("-d") ? /XXX$/ : /XXX[^/X]*$/).test(name.text);
	if (!fitsFolder || !fitsTemplate || under === undefined || disk.kindOf(dirname(under)) !== "folder") return;
	const isAbsolute = path.known && path.text.startsWith("/");
	const made = unknown(path.text, { under, ...(isAbsolute ? { start: "/" } : { from: call.cwd }) });
	call.output = { names: [made], separator: "\n" };
}

function changePermissions(call: Invocation): void {
	// A mode such as `-x` looks like a flag, and then all operands are files.
	const hasModeFlag = call.run.argv.some(({ text }) => /^-[rwxXst]+$/.test(text));
	if (!call.has("--reference") && !hasModeFlag) call.shift();
	call.write(call.operands, { change: "permissions", recursive: call.has("-R") });
}

function convert(call: Invocation): void {
	for (const operand of call.operands) {
		const [, key, value = ""] = /^(if|of)=(.*)$/s.exec(operand.text) ?? [];
		const path = operand.known ? known(value) : unknown(value);
		if (key === "if") call.read([path]);
		else if (key === "of") call.write([path]);
		if (!operand.known || operand.fileName) call.doubt();
	}
}

/** Programs that make, change and remove files. */
export const FILE_PROGRAMS: readonly Program[] = [
	{
		names: "rm grm",
		flags: `-r,-R,--recursive -f,--force -i -I --interactive=? -d,--dir -v,--verbose --one-file-system -x -P
			--preserve-root=? --no-preserve-root`,
		abbreviates: true,
		operands: (call) => call.delete(call.operands, call.has("-r")),
		examples: {
			"rm a -- -b": "delete a; delete -b",
			"rm -fR ~/x": "delete ~/x/**",
			"rm ~/x --recur": "delete ~/x/**",
			"rm --odd -r x": "opaque rm; delete x/**",
		},
	},
	{
		names: "rmdir unlink",
		flags: "-v,--verbose --ignore-fail-on-non-empty",
		unsafeFlags: "-p,--parents",
		operands: (call) => call.delete(call.operands),
		examples: { "rmdir a": "delete a", "rmdir -p a/b": "opaque rmdir; delete a/b" },
	},
	{
		names: "rimraf trash trash-put",
		flags: "",
		opaque: true,
		operands: (call) => call.delete(call.operands, call.run.program === "rimraf"),
		examples: { "rimraf ~/x": "opaque rimraf; delete ~/x/**", "trash a": "opaque trash; delete a" },
	},
	{
		names: "shred",
		flags:
			"-f,--force -n,--iterations= -s,--size= -u --remove=? -v,--verbose -x,--exact -z,--zero --random-source=read",
		abbreviates: true,
		traits: ["irreversible"],
		operands: (call) => {
			call.write(call.operands);
			if (call.has("-u", "--remove")) call.delete(call.operands);
		},
		examples: { "shred -n 3 -u a": "irreversible; write a; delete a" },
	},
	{
		names: "mkdir",
		flags: "-p,--parents -v,--verbose",
		unsafeFlags: "-m,--mode=",
		abbreviates: true,
		operands: makeFolders,
		examples: { "mkdir -p a/{b,c}": "create a; create a/b; create a/c", "mkdir -m 777 a": "opaque mkdir; create a" },
	},
	{
		names: "touch",
		flags: "-a -m -c,--no-create -d,--date= -t= -r,--reference=list",
		abbreviates: true,
		operands: (call) => call.write(call.operands, { change: "create" }),
		examples: { "touch -d yesterday a": "create a" },
	},
	{
		names: "mktemp",
		flags: "-d,--directory -q,--quiet -t -p= --tmpdir=?",
		operands: makeTemporary,
		examples: { 'd=$(mktemp -d); rm -r "$d"': "create /tmp/tmp.XXXXXXXXXX; delete /tmp/tmp.XXXXXXXXXX/…" },
	},
	{
		names: "tee gtee sponge",
		flags: "-a,--append -i,--ignore-interrupts -p --output-error=?",
		abbreviates: true,
		operands: (call) => call.write(call.operands, { keepsRest: call.has("-a") }),
		examples: { "tee -a a /dev/null b": "write a; write b" },
	},
	{
		names: "truncate",
		flags: "-s,--size= -c,--no-create -o,--io-blocks -r,--reference=list",
		abbreviates: true,
		operands: "write",
		examples: { "truncate -s 0 a": "write a" },
	},
	{
		names: "chmod chown chgrp",
		flags: "-R,--recursive -v,--verbose -c,--changes -f,--silent,--quiet -h,--no-dereference --reference=list",
		abbreviates: true,
		operands: changePermissions,
		examples: { "chmod -R 755 a": "permissions a/**", "chmod -x a": "opaque chmod; permissions a" },
	},
	{
		names: "chattr chflags setfacl",
		flags: "-R,--recursive -m,--modify= -x,--remove=",
		opaque: true,
		operands: (call) => {
			const files = call.operands.filter(({ text }) => !/^[+=]/.test(text));
			call.write(files, { change: "permissions", recursive: call.has("-R") });
		},
		examples: { "chattr +i a": "opaque chattr; permissions a" },
	},
	{
		names: "dd",
		operands: convert,
		examples: { "dd if=/dev/zero of=/dev/sda bs=1M": "write /dev/sda", "dd if=a of=~/b": "read a; write ~/b" },
	},
];
