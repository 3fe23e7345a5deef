import { dirname, join, resolve } from "node:path";
import { ancestorsOf, type Places, shortPath } from "../../workspace/places.ts";
import { readSource, type Script, type SourceFile, splitArguments } from "./script.ts";

export const PACKAGE_MANAGERS = ["npm", "pnpm", "yarn", "bun"];

const FOLDER_FLAGS = ["--prefix", "--dir", "--cwd", "-C"];
const WORKSPACE_FLAGS = ["--workspace", "-w", "--filter", "-F"];
const OTHER_FLAGS_WITH_VALUE = ["--loglevel", "--registry", "--reporter", "--script-shell", "--cache", "--userconfig"];
const ALL_WORKSPACES_FLAGS = ["--workspaces", "-ws", "--recursive", "-r"];
const RUN_COMMANDS = ["run", "run-script", "rum", "urn"];
const INSTALL_SCRIPTS = ["install", "prepare"];
const SCRIPTS_OF_COMMAND = new Map([
	["t", ["test"]],
	["tst", ["test"]],
	["i", INSTALL_SCRIPTS],
	["ci", INSTALL_SCRIPTS],
	["install", INSTALL_SCRIPTS],
	["pack", ["pack", "prepare"]],
	["publish", ["prepublishOnly", "pack", "prepare", "publish"]],
]);
/** npm runs no other script without `run`. The other managers run any. */
const NPM_SHORTCUTS = ["test", "start", "stop", "restart", "version"];

/** The `package.json` scripts that a package manager's command runs, with their `pre` and `post` scripts. */
export function packageScripts(program: string, words: readonly string[], cwd: string, places: Places): Script[] {
	// pnpm's -w takes no value.
	const workspaceFlags = WORKSPACE_FLAGS.filter((flag) => program !== "pnpm" || flag !== "-w");
	const { valuesOf, operands } = splitArguments(
		words,
		[...FOLDER_FLAGS, ...workspaceFlags, ...OTHER_FLAGS_WITH_VALUE],
		// Only npm reads flags of its own after a script's name.
		([command = "", name]) => program !== "npm" && command !== "" && (!takesFlags(command) || name !== undefined),
	);
	const start = resolve(cwd, valuesOf(FOLDER_FLAGS).at(-1) ?? ".");
	const names = scriptNames(program, operands);
	const nearest = nearestManifest(start);
	if (!nearest || names.length === 0) return [];

	const chosen = valuesOf(workspaceFlags).map((folder) => readSource(resolve(start, folder, "package.json")));
	const manifests = chosen.length > 0 ? chosen.filter((manifest) => manifest !== undefined) : [nearest];
	const scripts = manifests.flatMap((manifest) => scriptsNamed(names, manifest, places));
	const reachesOthers =
		chosen.includes(undefined) ||
		words.some((word) => ALL_WORKSPACES_FLAGS.includes(word)) ||
		/^workspaces?$/.test(operands[0] ?? "");
	const note = { ...nearest, name: "other workspace packages", text: "[their scripts were not looked up]" };
	return reachesOthers ? [note, ...scripts] : scripts;
}

function takesFlags(command: string): boolean {
	return RUN_COMMANDS.includes(command) || SCRIPTS_OF_COMMAND.has(command);
}

function scriptNames(program: string, [command, name]: readonly string[]): string[] {
	if (command === undefined) return program === "yarn" ? INSTALL_SCRIPTS : [];
	if (RUN_COMMANDS.includes(command)) return name === undefined ? [] : [name];
	return SCRIPTS_OF_COMMAND.get(command) ?? (program !== "npm" || NPM_SHORTCUTS.includes(command) ? [command] : []);
}

function scriptsNamed(names: readonly string[], manifest: SourceFile, places: Places): Script[] {
	const shownPath = shortPath(manifest.file, places);
	const scripts = scriptsIn(manifest.text);
	if (!scripts) return [{ ...manifest, name: shownPath, text: "[it could not be read as JSON]" }];
	return names
		.flatMap((script) => [`pre${script}`, script, `post${script}`])
		.flatMap((script) => {
			const commands = scripts.get(script);
			if (typeof commands !== "string") return [];
			const shell = { commands, cwd: dirname(manifest.path) };
			return { ...manifest, name: `${shownPath}: ${script}`, text: commands, revision: commands, shell };
		});
}

function nearestManifest(start: string): SourceFile | undefined {
	for (const folder of ancestorsOf(start)) {
		const manifest = readSource(join(folder, "package.json"));
		if (manifest) return manifest;
	}
	return undefined;
}

function scriptsIn(manifest: string): Map<string, unknown> | undefined {
	try {
		return new Map(Object.entries(JSON.parse(manifest).scripts ?? {}));
	} catch {
		return undefined;
	}
}
