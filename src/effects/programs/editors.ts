import type { Program } from "./program.ts";

/** Programs that rewrite the files that they are given. */
export const EDITORS: readonly Program[] = [
	{
		names: "vi vim nvim ex ed nano pico emacs micro sudoedit dos2unix unix2dos",
		flags: "-c,--cmd= -u= -S= --eval= -R",
		opaque: true,
		operands: (call) => {
			const files = call.operands.filter(({ text }) => !text.startsWith("+") && text !== "-");
			call.read(files);
			if (!call.has("-R")) call.write(files, { keepsRest: true });
		},
		examples: { "vim -c wq +1 a": "opaque vim; read a; write a" },
	},
	{
		names: "sd",
		flags: "-f,--flags= -n,--max-replacements= -p,--preview",
		opaque: true,
		operands: (call) => {
			call.read(call.operands.slice(2));
			if (!call.has("-p")) call.write(call.operands.slice(2), { keepsRest: true });
		},
		examples: { "sd old new a": "opaque sd; read a; write a" },
	},
	{
		names: "patch",
		flags: "-i,--input=read -o,--output=write -p,--strip= -d,--directory= --dry-run",
		opaque: true,
		operands: (call) => {
			for (const folder of call.values("-d")) call.cwd = call.realPath(folder);
			if (!call.has("--dry-run", "-o")) call.write(call.operands.slice(0, 1), { keepsRest: true });
			call.read(call.operands.slice(1));
		},
		examples: { "patch -p1 a fix.diff": "opaque patch; write a; read fix.diff" },
	},
	{
		names: "iconv shuf",
		flags: "-o,--output=write -f,--from-code= -t,--to-code= -n,--head-count=",
		operands: "read",
		examples: { "iconv -f latin1 -t utf8 -o b a": "write b; read a" },
	},
];
