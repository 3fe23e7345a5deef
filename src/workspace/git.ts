import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { isExecutable } from "./executable.ts";
import { isProjectsPathFolder, type Places, realOf } from "./places.ts";

const TIMEOUT_MS = 10_000;
const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;
const DEFAULT_PATH = ["/usr/bin", "/bin"];

/** Settings through which a repository could make a reading command start a program or reach a remote. */
const DISARMED: Readonly<Record<string, string>> = {
	"core.fsmonitor": "false",
	"core.hooksPath": "/dev/null",
	"protocol.allow": "never",
};

/** Runs a reading git command at the workspace root, with none of the repository's programs. `undefined` on failure. */
export function readGit(places: Places, args: string[], overrides: Record<string, string> = {}): string | undefined {
	return readGitBytes(places, args, { overrides })?.toString();
}

/** Like `readGit`, for a command that takes `input` or gives more than text. */
export function readGitBytes(
	places: Places,
	args: string[],
	{ overrides, input }: { overrides?: Record<string, string>; input?: string },
): Buffer | undefined {
	if (!places.inRepository) return undefined;
	const settings = Object.entries({ ...DISARMED, ...overrides });
	// Passed by variable, because `-c` cannot express a key with "=" in its name.
	const settingVariables = settings.flatMap(([key, value], index) => [
		[`GIT_CONFIG_KEY_${index}`, key],
		[`GIT_CONFIG_VALUE_${index}`, value],
	]);
	const inherited = Object.entries(places.env).filter(([name]) => !name.startsWith("GIT_"));
	const searched = places.env.PATH?.split(delimiter).filter((folder) => !isProjectsPathFolder(folder, places));
	try {
		return execFileSync(
			gitIn(searched?.length ? searched : DEFAULT_PATH),
			["--no-pager", "-c", "core.fsmonitor=false", ...args],
			{
				cwd: places.root,
				env: {
					...Object.fromEntries([...inherited, ...settingVariables]),
					PATH: searched?.join(delimiter) || undefined,
					GIT_CONFIG_COUNT: String(settings.length),
					GIT_OPTIONAL_LOCKS: "0",
					GIT_LITERAL_PATHSPECS: "1",
					GIT_ALLOW_PROTOCOL: "",
				},
				input,
				stdio: [input === undefined ? "ignore" : "pipe", "pipe", "ignore"],
				timeout: TIMEOUT_MS,
				maxBuffer: MAX_OUTPUT_BYTES,
			},
		);
	} catch {
		return undefined;
	}
}

const found = new Map<string, string>();

/** It is looked up once, so that no call can put another ahead of it. */
function gitIn(folders: readonly string[]): string {
	const key = folders.join(delimiter);
	const name = process.platform === "win32" ? "git.exe" : "git";
	const isProgram = (path: string): boolean => isExecutable(path) && statSync(path).isFile();
	const git =
		found.get(key) ??
		folders
			.flatMap((folder) => realOf(folder) ?? [])
			.map((folder) => join(folder, name))
			.find(isProgram);
	if (git === undefined) throw new Error("git is not on the PATH");
	found.set(key, git);
	return git;
}

/** The records of a `-z` listing. */
export function splitRecords(output: string): string[] {
	return output.split("\0").filter(Boolean);
}
