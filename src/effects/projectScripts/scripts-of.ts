import { type Places, shortPath } from "../../workspace/places.ts";
import { effectsOf } from "../effects-of.ts";
import type { Effect, Run, Target } from "../types.ts";
import { makeRecipes } from "./make-recipes.ts";
import { PACKAGE_MANAGERS, packageScripts } from "./package-scripts.ts";
import { readSource, type Script } from "./script.ts";

/** Scripts are followed into the scripts that they run until this many are found. */
const MAX_FOLLOWED = 40;
const SHELL_SHEBANG = /^#!.{0,80}\b(?:ba|da|z|k)?sh\b/;

interface ScriptAccess {
	places: Places;
	isPrivate(target: Target): boolean;
}

/** What a call's package scripts, make goals and local scripts hold, nearest first. Secret files are named only. */
export function scriptsOf(effects: readonly Effect[], { places, isPrivate }: ScriptAccess): Script[] {
	const found = new Map<string, Script>();
	const collect = (from: readonly Effect[]): void => {
		const runs = from.filter((effect) => effect.kind === "run");
		const distinct = new Map(runs.map((run) => [JSON.stringify([run.cwd, run.argv, run.script]), run]));
		for (const script of [...distinct.values()].flatMap((run) => scriptsRunBy(run, places))) {
			if (found.has(script.name)) continue;
			const isWithheld = isPrivate({ spelled: script.path, path: script.path, real: script.file });
			found.set(script.name, isWithheld ? { ...script, text: "[withheld: a secret file]", shell: undefined } : script);
		}
	};
	collect(effects);
	for (const { shell } of found.values()) {
		if (found.size >= MAX_FOLLOWED) break;
		if (shell) collect(effectsOf({ tool: "bash", input: { command: shell.commands } }, { ...places, cwd: shell.cwd }));
	}
	return [...found.values()];
}

function scriptsRunBy(run: Run, places: Places): Script[] {
	const { program = "", cwd, script } = run;
	const local = script ? localScript(script, run, places) : [];
	if (cwd === undefined) return local;
	const words = run.argv.slice(1).map(({ text }) => text);
	if (PACKAGE_MANAGERS.includes(program)) return [...local, ...packageScripts(program, words, cwd, places)];
	return program === "make" || program === "gmake" ? makeRecipes(words, cwd, places) : local;
}

function localScript({ path, real }: Target, { program = "", cwd }: Run, places: Places): Script[] {
	const source = real === undefined ? undefined : readSource(real);
	if (!source || path === undefined) return [];
	const isShell = SHELL_SHEBANG.test(source.text) || /(?:^|\.)(?:ba|da|z|k)?sh$|^source$|^\.$/.test(program);
	const shell = isShell && cwd !== undefined ? { commands: source.text, cwd } : undefined;
	return [{ ...source, path, name: shortPath(source.file, places), shell }];
}
