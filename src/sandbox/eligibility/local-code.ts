import { existsSync } from "node:fs";
import { join } from "node:path";
import { programFamily } from "../../effects/commandLine/launchers.ts";
import type { Effect, Run } from "../../effects/types.ts";
import { ancestorsOf, isWithin } from "../../workspace/places.ts";
import { type Territory, workspaceOf } from "../../workspace/territory.ts";
import { searchedFolders } from "../boundary/frame.ts";
import { linesOf, partsOfName } from "./needs.ts";
import * as known from "./programs.ts";

const TOOLS = [known.TEST_RUNNER, known.LINTER, known.FORMATTER, known.BUILDER, known.OTHER_LOCAL];
const PROJECT_BINS = ["node_modules/.bin", ".venv/bin", "venv/bin", "vendor/bin"];
/** What people call the work of a tool when they forbid it: "don't run the tests" is about pytest too. */
const KINDS = { test: known.TEST_RUNNER, lint: known.LINTER, format: known.FORMATTER, build: known.BUILDER };

/** Whether a path is one that contained code is meant to work in. */
export function isOwnGround(path: string, territory: Territory): boolean {
	const { tempDirs, home } = territory.places;
	const isInTemp = tempDirs.some((folder) => isWithin(path, folder)) && !isWithin(path, home);
	return isInTemp || workspaceOf(path, territory) !== undefined;
}

/** Whether a program that is not proved harmless is a test, build, linter, script or interpreter. */
export function isLocalCode(run: Run, effects: readonly Effect[], territory: Territory): boolean {
	const { program, argv, script, cwd } = run;
	if (program === undefined) return false;
	const family = programFamily(program);
	// A shell that is fed text which the guard never saw may be told anything.
	if (known.SHELL.test(family)) return !!script?.real || effects.some((one) => one.kind === "run" && one.by === run);
	if (TOOLS.some((names) => names.test(family))) return true;
	if (argv[0]?.text.includes("/"))
		return script?.real !== undefined && isOwnGround(script.path ?? script.real, territory);
	const subcommand = argv[1]?.text ?? "";
	if (known.NAMES_A_CHECK.test(subcommand) || known.NAMES_A_BUILD.test(subcommand)) return true;
	const bins = ancestorsOf(cwd ?? territory.places.cwd).flatMap((folder) =>
		PROJECT_BINS.map((bin) => join(folder, bin)),
	);
	return [...bins, ...searchedFolders(territory.places)].some(
		(folder) => workspaceOf(folder, territory) !== undefined && existsSync(join(folder, program)),
	);
}

export function kindsOf(run: Run): string[] {
	const programs = linesOf(run.argv.map(({ text }) => text)).map(([first = ""]) => programFamily(first));
	return Object.entries(KINDS).flatMap(([kind, names]) => (programs.some((one) => names.test(one)) ? kind : []));
}

export function runsTests(run: Run): boolean {
	const names = run.argv.slice(0, 3).flatMap(({ text }) => partsOfName(text));
	return kindsOf(run).includes("test") || names.some((name) => /^(tests?|specs?|e2e)$/.test(name));
}
