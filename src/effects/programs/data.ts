import type { Word } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

/** `env` as a function, not as a field such as `.env`. Strings count too, as they can hold code. */
const JQ_ENVIRONMENT = /\$\s*ENV\b|(?<![\w$])(?<!(?:^|[^.\d])\.)env\b|\$\s*#/;
const JQ_MODULES = /(?<![\w.$])(?:import|include)\s*["#]|\bmodulemeta\b/;

export function showsEnvironment(filter: Word): boolean {
	return JQ_ENVIRONMENT.test(filter.text);
}

function jq(call: Invocation): void {
	const filter = call.has("-f") ? undefined : call.shift();
	if (filter && (!filter.known || filter.fileName || JQ_MODULES.test(filter.text))) call.doubt();
	if (filter && showsEnvironment(filter)) call.trait("shows-environment");
	call.read(call.values("--slurpfile").filter((_, index) => index % 2 === 1));
	call.read(call.operands);
}

/** Programs that query structured data. */
export const DATA_PROGRAMS: readonly Program[] = [
	{
		names: "jq",
		flags: `-r,--raw-output -j,--join-output --raw-output0 -a,--ascii-output -c,--compact-output -n,--null-input
			-s,--slurp -R,--raw-input -S,--sort-keys -e,--exit-status -C,--color-output -M,--monochrome-output --tab --indent=
			--seq --stream --unbuffered --arg== --argjson== --slurpfile,--rawfile== --args --jsonargs`,
		unsafeFlags: "-f,--from-file -L=",
		operands: jq,
		examples: {
			"jq -r --arg k v '.env[$k]' a": "read a",
			"jq -n --rawfile k .env '$k'": "read .env",
			"jq -n env": "shows-environment",
			"jq -n '\"\\($ENV.KEY)\"'": "shows-environment",
			"jq 'import \"x\" as $x; .' a": "opaque jq; read a",
			"jq -f filter a": "opaque jq; read filter; read a",
		},
	},
	{
		names: "yq",
		flags: "-i,--inplace,--in-place -o,--output-format= -p,--input-format= -I,--indent=",
		opaque: true,
		operands: (call) => {
			if (/^(?:e|eval|ea|eval-all)$/.test(call.operands[0]?.text ?? "")) call.shift();
			if (call.operands.length > 1) call.shift();
			call.read(call.operands);
			if (call.has("-i")) call.write(call.operands.slice(0, 1), { keepsRest: true });
		},
		examples: { "yq -i '.a = 1' a": "opaque yq; read a; write a" },
	},
];
