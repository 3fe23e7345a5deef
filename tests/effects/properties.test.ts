import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { effectsOf } from "../../src/effects/effects-of.ts";
import { PROGRAMS } from "../../src/effects/programs/table.ts";
import type { Effect } from "../../src/effects/types.ts";
import { findPlaces } from "../../src/workspace/places.ts";
import { makeWorkspace } from "../support/workspace.ts";
import { argumentText, FILES, jumbledCommand, programCommand, statefulCommand, TOOLS } from "./harmless-commands.ts";
import { effectsOfCommand, isReadOnly } from "./summary.ts";

const SEED = 20261221;
const END = "end-of-command";
const workspace = makeWorkspace();
afterAll(workspace.remove);

const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns: number) => [
	...new Set(fc.sample(arbitrary, { seed: SEED, numRuns })),
];
const failures = (effects: Effect[]) =>
	effects.filter((effect) => effect.kind === "unknown" && effect.why.startsWith("the analysis failed"));

describe("on any input", { timeout: 60_000 }, () => {
	const examples = PROGRAMS.flatMap((program) => Object.keys(program.examples));
	const syntax =
		"$( ) ` ' \" ${ } (( )) [[ ]] << <( ; | && \\ \n { , * ~ = -- if then fi for in do done case esac f() x".split(" ");
	const piece = fc.oneof(fc.constantFrom(...syntax, " "), fc.constantFrom(...examples), fc.string({ unit: "binary" }));

	it("analyses a command without an internal error", () => {
		const command = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(""));
		fc.assert(
			fc.property(command, (text) => failures(effectsOfCommand(text, workspace.places)).length === 0),
			{ seed: SEED, numRuns: 1500 },
		);
	});

	it("analyses a program with any arguments without an internal error", () => {
		const name = fc.constantFrom(...PROGRAMS.flatMap((program) => program.names.split(" ")));
		const word = fc.constantFrom(
			...examples.flatMap((example) => example.split(" ")).filter((text) => !/['"]/.test(text)),
		);
		fc.assert(
			fc.property(name, fc.array(word, { maxLength: 5 }), (program, args) => {
				expect(failures(effectsOfCommand([program, ...args].join(" "), workspace.places))).toEqual([]);
			}),
			{ seed: SEED, numRuns: 1500 },
		);
	});

	it("gives some effect for a file tool, whatever its path and glob are", () => {
		const tool = fc.constantFrom("read", "write", "edit", "grep", "find", "ls");
		const value = fc.oneof(piece, fc.anything());
		fc.assert(
			fc.property(tool, value, value, (name, path, glob) => {
				const effects = effectsOf({ tool: name, input: { path, glob } }, workspace.places);
				return effects.length > 0 && failures(effects).length === 0;
			}),
			{ seed: SEED, numRuns: 1000 },
		);
	});
});

describe("against real bash", () => {
	const bin = workspace.path("~/bin");
	const cwd = workspace.path("~/sandbox");
	const env = { PATH: bin, HOME: cwd, LC_ALL: "C", FUNCNEST: "3" };
	const which = (tool: string) =>
		(process.env.PATH ?? "")
			.split(delimiter)
			.map((folder) => join(folder, tool))
			.find(existsSync) ?? tool;
	mkdirSync(bin);
	for (const tool of TOOLS) symlinkSync(which(tool), join(bin, tool));

	const reset = () => {
		rmSync(cwd, { recursive: true, force: true });
		workspace.write(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`~/sandbox/${name}`, text])));
	};
	reset();
	const places = findPlaces({ cwd, home: cwd, agentDir: workspace.agentDir, env });
	/** What each command prints. One bash runs them all, each in a subshell, as starting one for each is slow. */
	const bash = (commands: string[]) => {
		const script = commands.map((command) => `(eval '${command.replaceAll("'", "'\\''")}' <<< ''); echo ${END}\n`);
		const options = { cwd, env, argv0: "bash", input: script.join(""), encoding: "utf8", timeout: 50_000 } as const;
		const { stdout, error } = spawnSync(which("bash"), ["--norc"], options);
		const outputs = stdout.split(`${END}\n`).slice(0, -1);
		expect([error, outputs.length]).toEqual([undefined, commands.length]);
		return outputs;
	};
	const snapshot = () =>
		JSON.stringify(
			readdirSync(cwd, { recursive: true, encoding: "utf8" }).map((name) => {
				const stats = statSync(join(cwd, name));
				return [name, stats.ino, stats.mtimeMs, stats.isFile() && readFileSync(join(cwd, name), "utf8")];
			}),
		);
	const thoseThatWrite = (commands: string[]): string[] => {
		const before = snapshot();
		bash(commands);
		if (snapshot() === before) return [];
		reset();
		const half = commands.length >> 1;
		return half === 0
			? commands
			: [...thoseThatWrite(commands.slice(0, half)), ...thoseThatWrite(commands.slice(half))];
	};

	it("notices a command that writes", () => {
		expect(thoseThatWrite(["sort -o out a", "cat a", "sed -i p a"])).toEqual(["sort -o out a", "sed -i p a"]);
	});

	it.each([
		["programs with writing flags mixed in", programCommand, 800],
		["a write hidden in odd syntax", jumbledCommand, 2000],
	])("changes nothing when it is called read-only: %s", { timeout: 60_000 }, (_, arbitrary, count) => {
		const commands = sample(arbitrary, count);
		const readOnly = commands.filter((command) => isReadOnly(effectsOfCommand(command, places)));
		expect(commands.filter((command) => /[/.~_]/.test(command))).toEqual([]);
		expect(readOnly.length).toBeGreaterThan(100);
		expect(thoseThatWrite(readOnly)).toEqual([]);
	});

	it("foresees the folder and the value that a variable ends with", { timeout: 60_000 }, () => {
		const compared = sample(statefulCommand, 500).flatMap((steps) => {
			const command = `f=a; g=; { ${steps}; } >&-; echo "$PWD" "$f"`;
			const effects = effectsOfCommand(command, places);
			const runs = effects.filter((effect) => effect.kind === "run");
			const reports = runs.filter((run) => run.source.includes("$PWD")).map((run) => run.argv.slice(1));
			if (!isReadOnly(effects) || reports.flat().some(({ known }) => !known)) return [];
			return { command, possible: reports.map((args) => `${args.map(({ text }) => text).join(" ")}\n`) };
		});
		expect(compared.length).toBeGreaterThan(100);
		const outputs = bash(compared.map(({ command }) => command));
		expect(compared.filter(({ possible }, index) => !possible.includes(outputs[index]))).toEqual([]);
	});

	it("expands words to the same arguments", { timeout: 60_000 }, () => {
		const compared = sample(argumentText, 500).flatMap((text) => {
			const command = `x='a *b'; y=; printf '%s\\0' start ${text}`;
			const effects = effectsOfCommand(command, places);
			const [run] = effects;
			if (effects.length > 1 || run?.kind !== "run" || !run.argv.every(({ known }) => known)) return [];
			const predicted = run.argv.slice(2).map((argument) => `${argument.text}\0`);
			return { command, printed: predicted.join("") };
		});
		expect(compared.length).toBeGreaterThan(200);
		const outputs = bash(compared.map(({ command }) => command));
		expect(compared.map(({ command }, index) => ({ command, printed: outputs[index] }))).toEqual(compared);
	});
});
