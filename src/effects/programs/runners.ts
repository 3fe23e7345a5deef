import { joinWords, known, type Word } from "../word.ts";
import type { Invocation } from "./invocation.ts";
import type { Program } from "./program.ts";

const DIRECT_RUNNER = /^(?:npx|bunx|pnpx|uvx|pnpm|yarn)$/;
const RUNNER = /^(?:npm|pnpm|yarn|bun|uv|pipx|poetry|pipenv|pdm|bundle|conda|mamba|micromamba|pixi|mise|asdf)$/;
const VALUED_FLAG = /^(?:-[pnFw]|--(?:package|from|with|python|name|prefix|filter|workspace|project|extra|group))$/;
/** With one of these, the tool starts in another folder. */
const PICKS_PACKAGES = /^(?:-[CFrw]$|--(?:filter|workspaces?|recursive|dir|directory|cwd|cd)(?:=|$))/;
/** Tools that run a command, or stand in for a system program. Any other is code of a package or of the project. */
const PLAIN_TOOL = /^(?:cross-env(?:-shell)?|shx|del-cli|env|(?:ba|z)?sh|rm|find|curl|wget|git|pip3?|crontab)$/;

/** Starts the tool in `npx tool …`, `uv run tool …` and their like. `words` are all of the runner's arguments. */
export function startTool(call: Invocation, words: readonly Word[]): void {
	const program = call.run.program ?? "";
	if (!DIRECT_RUNNER.test(program) && !RUNNER.test(program)) return;
	// To a manager of JavaScript packages, `run` names a script of the project.
	const verb = /^(?:p?npm|yarn|bun)$/.test(program) ? /^(?:exec|x|dlx)$/ : /^(?:exec|x|run)$/;
	let startsTool = program.endsWith("x") && DIRECT_RUNNER.test(program);
	for (let index = 0; index < words.length; index++) {
		const text = words[index]?.text ?? "";
		const next = words[index + 1];
		if (startsTool && next && /^(?:npx|npm)$/.test(program) && /^(?:-c|--call)$/.test(text)) {
			call.interpret(next);
			return;
		}
		if (PICKS_PACKAGES.test(text)) call.cwd = undefined;
		if (VALUED_FLAG.test(text)) index++;
		else if (!startsTool && verb.test(text)) startsTool = true;
		else if (!text.startsWith("-")) {
			const name = text.split("@", 1)[0] ?? "";
			// `pnpm tool` and `yarn tool` need no verb, but `rm` is one of their own commands.
			const isTool = startsTool || (DIRECT_RUNNER.test(program) && /^(?:cross-env|shx|del-cli)/.test(name));
			if (isTool && PLAIN_TOOL.test(name)) call.start([known(name), ...words.slice(index + 1)]);
			return;
		}
	}
}

/** Programs that run a command in an environment of their making. None is ever listed. */
export const RUNNERS: readonly Program[] = [
	{
		names: "pipenv pdm bundle conda mamba micromamba pixi mise asdf",
		opaque: true,
		operands: (call) => startTool(call, call.operands),
		examples: {
			"conda run -n dev rm -r a": "opaque conda; delete a/**",
			"mise exec -- rm a": "opaque mise; delete a",
			"bundle exec rspec": "opaque bundle",
		},
	},
	{
		names: "cross-env-shell",
		opaque: true,
		operands: (call) => call.interpret(joinWords(call.operands, " ")),
		examples: { "cross-env-shell 'rm a'": "opaque cross-env-shell; delete a" },
	},
	{
		names: "del-cli",
		flags: "-f,--force -d,--dry-run",
		opaque: true,
		operands: (call) => call.delete(call.has("-d") ? [] : call.operands, true),
		examples: { "del-cli -f a": "opaque del-cli; delete a/**" },
	},
	{
		names: "direnv",
		opaque: true,
		operands: (call) => {
			if (call.operands[0]?.text === "exec") call.start(call.operands.slice(2));
		},
		examples: { "direnv exec . rm a": "opaque direnv; delete a" },
	},
	{
		names: "nix-shell",
		flags: "--run,--command=",
		opaque: true,
		operands: (call) => {
			for (const code of call.values("--run")) call.interpret(code);
		},
		examples: { "nix-shell -p jq --run 'rm a'": "opaque nix-shell; delete a" },
	},
	{
		names: "tmux",
		flags: "-s= -n= -t= -c= -e= -x= -y= -L= -S= -f=",
		opaque: true,
		operands: (call) => {
			const [command, ...code] = call.operands;
			if (!/^(?:new(?:-session|-window|w)?|split(?:-window|w))$/.test(command?.text ?? "")) return;
			for (const folder of call.values("-c")) call.cwd = call.realPath(folder);
			if (code.length === 1) call.interpret(joinWords(code, " "));
		},
		examples: { "tmux new -d -s job 'rm a'": "opaque tmux; delete a", "tmux ls": "opaque tmux" },
	},
];
