import { basename } from "node:path";
import type { Word } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program, Usage } from "./program.ts";
import { startTool } from "./runners.ts";
import { listsPackages } from "./services/npm.ts";

const AGENTS = "pi claude codex gemini aider opencode amp goose cursor-agent copilot qwen crush droid cline";
const AGENT_PACKAGE =
	/(?:^|[/:])(?:pi-coding-agent|coding-agent\/(?:dist|src)\/(?:bundle\/)?cli\.[jt]s|claude-code|@openai\/codex|gemini-cli|opencode-ai|aider-chat|qwen-code|@github\/copilot|@sourcegraph\/amp)(?:$|[/@])/;
/** To an agent that lacks such a command, its words would be a prompt. */
const AGENT_LOOK_UP = /^(?:\S+ --(?:version|help)|(?:claude|codex|gemini) mcp list|claude plugin list|pi list)$/;
const SCRIPT_FILE = /\.[cm]?[jt]sx?$|\.py$/;

function isAgent({ text }: Word): boolean {
	return AGENT_PACKAGE.test(text) || AGENTS.split(" ").includes(basename(text).replace(/@[^@]*$/, ""));
}

/** Notes that a local file is run, and whether it is an agent's entry file or a link to one. */
export function runFile(file: Word, call: Invocation): void {
	call.runsScript(file);
	if (isAgent(file) || AGENT_PACKAGE.test(call.run.script?.real ?? "")) call.trait("starts-agent");
}

/** Runs its first operand, or the file on its input, unless one of `inlineFlags` gives it code or a module. */
function interpreter(...inlineFlags: string[]): (call: Invocation) => void {
	return (call) => {
		if (call.values("-m").some(isAgent)) call.trait("starts-agent");
		if (call.has(...inlineFlags)) return;
		const file = call.shift() ?? call.input.inputFile;
		if (file && file.text !== "-") runFile(file, call);
	};
}

function lineEditor(call: Invocation): void {
	interpreter("-e")(call);
	if (call.has("-i", "-n", "-p")) call.read(call.operands);
	if (call.has("-i")) call.write(call.operands, { keepsRest: true });
}

/** `npx tool`, `pnpm dlx tool`, `bun run x.ts`, `uv run x.py`: what they start is code of a package or of the project. */
function packageRunner(call: Invocation): void {
	const isDirect = /^(?:npx|bunx|pnpx|uvx)$/.test(call.run.program ?? "");
	const words = call.operands.filter(({ text }) => !/^(?:exec|x|dlx|run|tool)$/.test(text));
	const [first, second] = words;
	if (!first) return;
	const startsTool = isDirect || words.length < call.operands.length || call.run.program !== "npm";
	if (startsTool && [first, ...call.values("-p")].some(isAgent)) call.trait("starts-agent");
	const file = /^(?:tsx|ts-node|node|python3?)$/.test(first.text) ? second : first;
	if (file && SCRIPT_FILE.test(file.text)) runFile(file, call);
	if (startsTool && /^rimraf(?:@|$)/.test(first.text)) call.delete(words.slice(1), true);
}

const RUNNER_ARGUMENTS: Usage = {
	flags: "-p,--package,--from= -C,--dir,--cwd,--prefix= -w,--workspace= --filter= --with= -e,--eval=",
	operands: packageRunner,
};

/** Programs that run code. Only `npm ls` and its like are listed. */
export const INTERPRETERS: readonly Program[] = [
	{
		names: "node nodejs tsx ts-node",
		flags: "-e,--eval= -p,--print= -r,--require= --import= --loader= --env-file=read -C,--conditions= --run=",
		flagsFirst: true,
		opaque: true,
		operands: interpreter("-e", "-p", "--run"),
		examples: {
			"node --import tsx x.ts a": "opaque node; script x.ts",
			"node -e 'x' a": "opaque node",
			"node lib/pi-coding-agent/dist/cli.js": "opaque node; starts-agent; script lib/pi-coding-agent/dist/cli.js",
		},
	},
	{
		names: "python python2 python3 pypy pypy3",
		flags: "-c= -m= -W= -X=",
		flagsFirst: true,
		opaque: true,
		operands: interpreter("-c", "-m"),
		examples: { "python3.12 -u x.py": "opaque python3.12; script x.py", "python -m pytest a": "opaque python" },
	},
	{
		names: "perl ruby",
		flags: "-e,-E= -i=? -n -p -I= -M=? -m=? -F=? -r=",
		flagsFirst: true,
		opaque: true,
		operands: lineEditor,
		examples: {
			"perl -0pi.bak -e 's/a/b/' a": "opaque perl; read a; write a",
			"ruby -ne 'puts $_' a": "opaque ruby; read a",
			"perl x.pl": "opaque perl; script x.pl",
		},
	},
	{
		names: "php lua Rscript osascript pwsh",
		flags: "-r,-e,-c,-Command= -d=",
		flagsFirst: true,
		opaque: true,
		operands: interpreter("-e"),
		examples: { "php x.php": "opaque php; script x.php" },
	},
	{
		names: "npx bunx pnpx uvx npm pnpm yarn bun deno uv pipx poetry",
		operands: (call) => {
			if (listsPackages(call)) return;
			call.doubt();
			const words = [...call.operands];
			call.apply(RUNNER_ARGUMENTS);
			startTool(call, words);
		},
		examples: {
			"npx -y @mariozechner/pi-coding-agent@latest -p hi": "opaque npx; starts-agent",
			"pnpm dlx @openai/codex": "opaque pnpm; starts-agent",
			"npm install @openai/codex": "opaque npm",
			"npm ls --depth=0 zod": "",
			"npm ls --script-shell x": "opaque npm",
			"bun run x.ts": "opaque bun; script x.ts",
			"npx tsx x.ts": "opaque npx; script x.ts",
		},
	},
	{
		names: AGENTS,
		opaque: true,
		operands: (call) => {
			const line = [call.run.program, ...call.operands.map(({ text }) => text)].join(" ");
			const isPlain = call.operands.every(({ text, known }) => known && !text.includes(" "));
			if (!isPlain || !AGENT_LOOK_UP.test(line)) call.trait("starts-agent");
		},
		examples: {
			"pi -ne -p hi": "opaque pi; starts-agent",
			"claude -p hi": "opaque claude; starts-agent",
			"claude mcp list": "opaque claude",
			"claude 'mcp list'": "opaque claude; starts-agent",
		},
	},
];
