import { afterAll, describe, expect, it } from "vitest";
import type { Run } from "../../src/effects/types.ts";
import { makeWorkspace } from "../support/workspace.ts";
import { effectsOfCommand, isReadOnly, summariseCommand } from "./summary.ts";

const { places, remove, path } = makeWorkspace({
	files: {
		".env": "KEY=1\n",
		"src/other.ts": "",
		"odd/a b": "",
		"nested/.git/HEAD": "",
		"bare/HEAD": "",
		"tools/ls": "",
		"~/Documents/a.txt": "",
		"docs-link": { link: "../../Documents" },
	},
});
afterAll(remove);

function sees(cases: Record<string, string>) {
	it.each(Object.entries(cases))("%s: %s", (command, summary) => {
		expect(summariseCommand(command, places)).toBe(summary);
	});
}

function provesNothingOf(commands: string[]) {
	it.each(commands)("is not sure that this only reads: %s", (command) => {
		expect(isReadOnly(effectsOfCommand(command, places))).toBe(false);
	});
}

const runsOf = (command: string) =>
	effectsOfCommand(command, places).filter((effect): effect is Run => effect.kind === "run");

describe("finds a command wherever it stands", () => {
	it.each([
		"true; rm a",
		"true || rm a &",
		"echo | rm a",
		"(rm a)",
		"{ rm a; }",
		"! time rm a",
		"if true; then :; elif false; then :; else rm a; fi",
		"until rm a; do :; done",
		"case x in y) rm a;; esac",
		"for ((i = 0; i < 3; i++)); do rm a; done",
		'f() { rm "$1"; }; f a',
		'echo "$(rm a)"',
		"echo `echo \\`rm a\\``",
		"cat <(rm a)",
		"cat <<E\n$(rm a)\nE",
		"x=$(rm a)",
		"[[ -n $(rm a) ]]",
		"x=; echo ${x:-$(rm a)}",
		"exit; rm a",
		"eval 'r''m' a",
		"command builtin eval rm a",
		"\\r\"m\" $'\\x61'",
		"/bin/rm a",
		"x='rm a'; $x",
		"{rm,a}",
	])("%s", (command) => {
		expect(summariseCommand(command, places)).toBe("delete a");
	});
});

describe("takes mere text for data", () => {
	sees({
		"echo 'rm -rf ~' \"> a\" \\> b # ; rm c": "",
		"cat <<'E'\n$(rm a)\nE": "",
		"cat > a <<E\nrm -rf ~ \\$(rm b)\nE": "write a",
		"ssh host rm -rf /srv": "opaque ssh",
		"docker run image rm -rf /var": "opaque docker",
		"kubectl exec pod -- sh -c 'rm -rf /'": "opaque kubectl",
	});
});

describe("expands words", () => {
	sees({
		'cat ~/a "$HOME"/b ${HOME}/c': "read ~/a; read ~/b; read ~/c",
		"cat .e*": "read .env",
		"cat .[d-f]n?": "read .env",
		"cat */*.ts": "read src/index.ts; read src/other.ts",
		"cat '*'.md none*": "read *.md; read none*",
		"cat {a,b{1..2}}": "read a; read b1; read b2",
		"f=a.ts; cat ${f%.ts}.js ${f/a/b}": "read a.js; read b.ts",
		'files=(a "b c"); cat "${files[@]}"': "read a; read b c",
		"x=a; x+=b; cat $x": "read ab",
		'rm -r "$1"/x': "delete /x/**",
		'rm -r -- "$DIR"/*': "variable DIR; delete ?",
		'rm -r ""': "delete ?",
		'grep "$*" .env': "read .env",
		'cat "${XDG_CONFIG_HOME:-$HOME/.config}/a"': "variable XDG_CONFIG_HOME; read ~/.config/a",
		"HOME=/srv; echo > ~/a": "write /srv/a",
	});

	it("leaves a quoted tilde alone", () => {
		expect(effectsOfCommand("rm '~'", places)[1]).toMatchObject({ kind: "delete", target: { real: path("~") } });
	});

	it("keeps the value of an inherited variable out of the effects", () => {
		const effects = effectsOfCommand("echo $TOKEN", { ...places, env: { ...places.env, TOKEN: "hunter2" } });
		expect(effects).toContainEqual({ kind: "variable", name: "TOKEN" });
		expect(JSON.stringify(effects)).not.toContain("hunter2");
	});
});

describe("follows the current folder", () => {
	sees({
		"cd && rm a": "delete ~/a",
		"cd src; rm a": "delete src/a",
		"cd missing && rm a": "delete missing/a",
		"cd missing; rm a": "delete missing/a; delete a",
		"cd missing || exit 1; rm a": "delete missing/a",
		"cd missing/../src; rm a": "delete src/a; delete a",
		"true && cd src; rm a": "delete src/a; delete a",
		"(cd src); cd src | cat; cd src & rm a": "delete a",
		"cd src; cd -; rm a": "delete a",
		'rm "$(cd .. && pwd)/a"': "delete ~/code/a",
		'rm -- "$(cd missing && pwd)/a"': "delete ?",
		"cd src < missing; rm a": "read missing; delete src/a; delete a",
		"cd docs-link; rm ../a": "delete ~/a",
		"cd docs-link; cd ..; rm a": "delete a",
		"mkdir new; cd new; rm a": "create new; delete new/a; delete ?",
		'cd "$X" && rm a': "variable X; delete ?",
		"while true; do rm a; cd ..; done": "delete a; delete ?",
	});
});

describe("follows variables through branches and loops", () => {
	sees({
		"f=a; if true; then f=b; fi; cat $f": "read b; read a",
		"f=a; (f=b); f=c cat $f; cat $f": "opaque cat; read a",
		"f=a; for x in 1 2; do cat $f; f=b; done": "read a; read b",
		'f=a; while true; do cat -- "$f"; f=b; done': "read a; read ?",
		"for f in a b; do break; done; cat $f": "read b; read a",
		'read -r f; cat -- "$f"': "read ?",
		'f=a; IFS= read -r f; cat -- "$f"': "read ?",
		"i=0; while ((i < 3)); do i=$((i + 1)); done": "",
		"f=a; bash -c 'cat -- $f'": "variable f; read ?",
	});
});

describe("follows lists of file names", () => {
	sees({
		"find src | sort | grep -v x | head -3 | xargs sed -n 1p": "list src/**; read src/…",
		'for f in $(find src); do sed -n 1p "$f"; done': "list src/**; read src/…",
		"find src | xargs grep -r x": "list src/**; read src/…; read ./**",
		"find odd -print0 | xargs -0 cat": "list odd/**; read odd/…",
		"find odd | xargs cat": "list odd/**; unknown; read odd/…",
		"find src | head -c 3 | xargs cat --": "list src/**; read ?",
		"find src | env -C ~ xargs cat": "list src/**; read ?",
		"cat -- $(find src -name none)/etc/shadow": "list src/**; read ?",
		'find ~/Documents | while read -r f; do rm -r "$f"; done': "list ~/Documents/**; opaque read; delete ~/Documents/…",
	});
});

describe("reads redirections", () => {
	sees({
		"cat < a > b 2>> c &> d >| e >& f": "read a; write b; write c; write d; write e; write f",
		"cat <> a": "read a; write a",
		"ls 2>/dev/null 2>&1 >/dev/stderr": "list .",
		"{ echo; } >> ~/a": "write ~/a",
		"> a": "write a",
	});
	provesNothingOf(["cat < /dev/tcp/example.com/80", "echo 1< a > /dev/stdout", "echo 3< a > /dev/fd/3", "cat < src"]);
});

describe("does not trust a name that may mean something else", () => {
	provesNothingOf([
		"./ls",
		"/tmp/ls",
		"ls() { ./x; }; ls",
		"command_not_found_handle() { ./x; }; ls",
		"alias ls=x; ls",
		"hash -p ./x ls; ls",
		"PATH=. ls",
		"PATH=.; ls",
		"for PATH in .; do ls; done",
		"read PATH; ls",
		"export LD_PRELOAD=x.so; ls",
		"set -a; LD_PRELOAD=x.so; ls",
		"RIPGREP_CONFIG_PATH=a rg x",
		"BASH_ENV=a bash -c ls",
		"HOME=. git status",
		"PAGER=./x git log",
		"IFS=o; x=sort; $x",
		"$X",
	]);

	it("leaves every run after unseen shell code opaque", () => {
		expect(runsOf("ls; source x; ls").map((run) => run.reach)).toEqual(["listed", "opaque", "opaque"]);
	});

	it("notices a program of the project on the inherited PATH", () => {
		const withTools = { ...places, env: { PATH: `${path("tools")}:/usr/bin` } };
		expect(summariseCommand("ls; cat a", withTools)).toBe("opaque ls; list .; read a");
	});

	it("takes an assignment to an inherited variable for an export", () => {
		expect(summariseCommand("GIT_SSH=x; git log", { ...places, env: { GIT_SSH: "ssh" } })).toBe("opaque git");
	});

	sees({
		"cd src && git status": "",
		"cd nested && git status": "opaque git",
		"git -C bare log": "opaque git",
		"echo > src/HEAD; cd src; git log": "write src/HEAD; opaque git",
		"(cd src; git log) & echo > src/HEAD": "opaque git; write src/HEAD",
	});
});

describe("does not trust text that the shell evaluates", () => {
	provesNothingOf([
		"x='a[$(./x)]'; echo $((x))",
		"x='a[$(./x)]'; [[ $x -eq 1 ]]",
		"x='a[$(./x)]'; echo ${y[x]}",
		"x='a[$(./x)]'; echo ${y:x}",
		"x='a[$(./x)]'; echo ${!x}",
		"x='$(./x)'; echo ${x@P}",
		"[[ -v 'a[$(./x)]' ]]",
		"echo $(($(cat a)))",
		"RANDOM='a[$(./x)]'",
		"declare -i x='a[$(./x)]'",
		"a=(); declare a='($(./x))'",
		"a=(['$(./x)']=1)",
		"unset 'a[$(./x)]'",
		"read 'a[$(./x)]'",
		"let x",
		"echo \"${x:-'$(./x)'}\"",
		"sed p *",
	]);
});

describe("reckons with what the command makes", () => {
	sees({
		"ln -s ~/Documents new; echo > new/a": "link new; write ~/Documents/a",
		"mv docs-link new; echo > new/a":
			"opaque mv; list ~/Documents/**; delete docs-link; write new; write ~/Documents/a",
		"cp -r src new; cat new/a": "read src/**; write new/**; unknown; read new/a",
		"touch src/new; cat src/i*": "create src/new; read src/…; read src/index.ts",
	});
});

describe("a run", () => {
	it("names its wrapper, its variables, its folder and its source", () => {
		const [sudo, env, npm] = runsOf("cd src && A=1 sudo env B=$X /usr/bin/npm 'run' x > log").slice(1);
		expect(sudo.source).toBe("A=1 sudo env B=$X /usr/bin/npm 'run' x > log");
		expect(env.by).toBe(sudo);
		expect(npm).toMatchObject({ program: "npm", by: env, cwd: path("src"), source: "/usr/bin/npm run x" });
		expect(npm.env).toStrictEqual({ A: "1", B: undefined });
	});

	it("holds a message that comes from a heredoc", () => {
		const commit = runsOf("git commit -m \"$(cat <<'E'\nFix `it`\nE\n)\"").at(-1);
		expect(commit?.argv.at(-1)).toEqual({ text: "Fix `it`", known: true });
	});

	it("of export carries the variable", () => {
		expect(runsOf("export A=0")[0].env).toEqual({ A: "0" });
	});

	sees({
		"./x.sh a": "opaque x.sh; script x.sh",
		". ./x.sh": "opaque .; script x.sh; read x.sh",
		"trap 'rm a' EXIT": "opaque trap; opaque rm; delete a",
		"set -euo pipefail; ls": "list .",
		set: "shows-environment",
		"export NODE_ENV=test A=1; echo": "",
		"node --version; python3 -V; go version; cargo -V": "",
		"command -v node": "",
		"$(which rm) a": "opaque ?; delete a",
	});
});

describe("a syntax error", () => {
	it("gives the raw text, and the effects of the lines before it", () => {
		const command = "rm a\necho 'open";
		expect(effectsOfCommand(command, places)[0]).toMatchObject({ kind: "unknown", rawText: command });
		expect(summariseCommand(command, places)).toBe("unknown; delete a");
	});

	provesNothingOf(["echo $(if)", "bash -c 'echo \"'", "ls &&", "ls\0"]);
});
