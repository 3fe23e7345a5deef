import { dirname, join, resolve } from "node:path";
import { ancestorsOf, type Places, shortPath } from "../workspace/places.ts";
import { readSource, type Script, type SourceFile, splitArguments } from "./script.ts";

export const PACKAGE_MANAGERS = ["npm", "pnpm", "yarn", "bun"];

const FOLDER_FLAGS = ["--prefix", "--dir", "--cwd", "-C"];
const WORKSPACE_FLAGS = ["--workspace", "-w", "--filter", "-F"];
const INSTALL_SCRIPTS = ["install", "prepare"];
const SCRIPTS_OF_COMMAND = new Map([
	["t", ["test"]],
	["i", INSTALL_SCRIPTS],
	["ci", INSTALL_SCRIPTS],
	["install", INSTALL_SCRIPTS],
	["pack", ["pack", "prepare"]],
	["publish", ["prepublishOnly", "pack", "prepare", "publish"]],
]);

/** The `package.json` scripts that a package manager's command runs, with their `pre` and `post` scripts. */
export function packageScripts(program: string, words: readonly string[], cwd: string, places: Places): Script[] {
	// pnpm's -w takes no value.
	const workspaceFlags = WORKSPACE_FLAGS.filter((flag) => program !== "pnpm" || flag !== "-w");
	const { flagValue, operands } = splitArguments(words, [...FOLDER_FLAGS, ...workspaceFlags]);
	const start = resolve(cwd, flagValue(...FOLDER_FLAGS) ?? ".");
	const workspace = flagValue(...workspaceFlags);
	const manifest = workspace ? readSource(join(resolve(start, workspace), "package.json")) : nearestManifest(start);
	if (!manifest) return [];

	const [command = "install", name = ""] = operands;
	const named = /^run(?:-script)?$/.test(command) ? [name] : (SCRIPTS_OF_COMMAND.get(command) ?? [command]);
	const scripts = scriptsIn(manifest.text);
	return named
		.flatMap((script) => [`pre${script}`, script, `post${script}`])
		.flatMap((script) => {
			const commands = scripts.get(script);
			if (typeof commands !== "string") return [];
			return {
				name: `${shortPath(manifest.file, places)}: ${script}`,
				text: commands,
				file: manifest.file,
				revision: commands,
				shell: { commands, cwd: dirname(manifest.file) },
			};
		});
}

function nearestManifest(start: string): SourceFile | undefined {
	for (const folder of ancestorsOf(start)) {
		const manifest = readSource(join(folder, "package.json"));
		if (manifest) return manifest;
	}
	return undefined;
}

function scriptsIn(manifest: string): Map<string, unknown> {
	try {
		return new Map(Object.entries(JSON.parse(manifest).scripts));
	} catch {
		return new Map();
	}
}
