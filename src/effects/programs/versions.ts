import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { ancestorsOf } from "../../workspace/places.ts";
import type { Invocation } from "./invocation.ts";

interface VersionQuery {
	names: string;
	/** Each of these, as the only argument, makes the program print its version and stop. */
	asks: string;
	/** Files by which a project can pick another build of the program, with the text that does so. */
	pinnedBy?: Readonly<Record<string, RegExp>>;
}

const ANY = /^/;
const MAX_PIN_FILE_BYTES = 1_000_000;

const VERSION_QUERIES: readonly VersionQuery[] = [
	{ names: "node nodejs npm npx bun ruby perl php tsc docker gcc g++ clang make", asks: "--version -v" },
	{ names: "python python2 python3 pip pip3 deno uv rg fd jq", asks: "--version -V" },
	{ names: "java javac", asks: "--version -version" },
	{ names: "tmux", asks: "-V" },
	{
		names: `git bash zsh cc cmake ninja psql sqlite3 sed awk gawk grep find xargs tar ls cat sort diff tree vim nvim podman`,
		asks: "--version",
	},
	{ names: "gh curl wget rsync", asks: "--version" },
	{
		names: "cargo rustc",
		asks: "--version -V",
		pinnedBy: { "rust-toolchain": /path|\\/, "rust-toolchain.toml": /path|\\/ },
	},
	{ names: "go", asks: "version", pinnedBy: { "go.mod": /toolchain/, "go.work": /toolchain/ } },
	{
		names: "yarn pnpm",
		asks: "--version -v",
		pinnedBy: { "package.json": /packageManager|\\u/, ".yarnrc": ANY, ".yarnrc.yml": ANY, "pnpm-workspace.yaml": ANY },
	},
];

const BY_NAME = new Map(VERSION_QUERIES.flatMap((query) => query.names.split(/\s+/).map((name) => [name, query])));

export function isVersionQuery(name: string, call: Invocation): boolean {
	const query = BY_NAME.get(name);
	const [only] = call.operands;
	if (!query || call.operands.length !== 1 || !only?.known || !query.asks.split(" ").includes(only.text)) return false;
	if (call.cwd === undefined || (query.pinnedBy && call.analysis.disk.written.size > 0)) return false;
	// The shims of asdf and mise can run any program from a folder that this file names.
	const pins = Object.entries({ ".tool-versions": /path:/, ...query.pinnedBy });
	return ancestorsOf(call.cwd).every((folder) => pins.every(([file, text]) => !holds(join(folder, file), text)));
}

/** A file that is too large or too odd to read is taken to hold the text. */
function holds(file: string, text: RegExp): boolean {
	const stats = statSync(file, { throwIfNoEntry: false });
	if (!stats) return false;
	return !stats.isFile() || stats.size > MAX_PIN_FILE_BYTES || text.test(readFileSync(file, "utf8"));
}
