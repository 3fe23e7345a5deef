import { type Analysis, locate, type Origin, type ReadOptions, type WriteOptions } from "../analysis.ts";
import { readNamed } from "../paths/name-filters.ts";
import type { CommandLine } from "../shell/launch.ts";
import type { Run, Trait } from "../types.ts";
import { known, type Stream, startOf, unknown, type Word } from "../word.ts";
import { type ParsedArguments, parseArguments } from "./flags.ts";
import type { Usage } from "./program.ts";

type Input = Pick<CommandLine, "stdin" | "inputText" | "inputFile">;

/** How a program starts another. */
export interface Start {
	cwd: string | undefined;
	env?: Readonly<Record<string, Word>>;
	input?: Input;
}

/** The way back into the shell walk, for programs that run commands. */
export interface Launcher {
	cwd: string | undefined;
	start(argv: readonly Word[], start: Start): Stream | undefined;
	interpret(text: string, parameters: readonly Word[], start: Start): void;
}

export const CURRENT_FOLDER = known(".");

/** One run of a program, as its entry in the table sees it: its arguments, and ways to record what it does. */
export class Invocation {
	readonly run: Run;
	readonly analysis: Analysis;
	readonly input: Input;
	/** Where its relative paths start. */
	cwd: string | undefined;
	/** The folder as the shell spells it, before links. */
	readonly shellCwd: string | undefined;
	operands: Word[];
	/** How many operands came before `--`, if there was one. */
	beforeDashes: number | undefined;
	/** What it prints, where that is known. */
	output: Stream | undefined;
	readonly #launcher: Launcher;
	#flags: ParsedArguments["flags"] = [];
	#spellings: ReadonlySet<string> = new Set();

	constructor({ argv, stdin, inputText, inputFile }: CommandLine, run: Run, analysis: Analysis, launcher: Launcher) {
		this.run = run;
		this.analysis = analysis;
		this.input = { stdin, inputText, inputFile };
		this.cwd = run.cwd;
		this.shellCwd = launcher.cwd;
		this.operands = argv.slice(1);
		this.#launcher = launcher;
	}

	/** Reads the remaining operands as the arguments of a program or subcommand, and records what that does. */
	apply(program: Usage): void {
		const parsed = parseArguments(program, this.operands);
		this.#flags = parsed.flags;
		this.#spellings = new Set(parsed.flags.flatMap(({ flag }) => flag.spellings));
		this.operands = parsed.operands;
		this.beforeDashes = parsed.beforeDashes;
		if (!parsed.understood || program.opaque) this.doubt();
		for (const trait of program.traits ?? []) this.trait(trait);
		for (const { flag, values } of parsed.flags) this.#useAs(flag.takes.slice(1), values);
		if (typeof program.operands === "function") program.operands(this);
		else this.#useAs(program.operands, this.operands);
	}

	has(...spellings: string[]): boolean {
		return spellings.some((spelling) => this.#spellings.has(spelling));
	}

	/** The values of these flags, in the order given. */
	values(...spellings: string[]): Word[] {
		const given = this.#flags.filter(({ flag }) => spellings.some((spelling) => flag.spellings.includes(spelling)));
		return given.flatMap(({ values }) => values);
	}

	/** Takes the first operand, for a place where exactly one word belongs. */
	shift(): Word | undefined {
		const word = this.operands.shift();
		if (word?.splits) this.doubt();
		if (this.beforeDashes) this.beforeDashes--;
		return word;
	}

	/** The operands, and the current folder when there may be none. */
	operandsOrHere(): Word[] {
		return this.operands.every((word) => word.splits) ? [...this.operands, CURRENT_FOLDER] : this.operands;
	}

	/** It may do more than is recorded. */
	doubt(): void {
		this.run.reach = "opaque";
	}

	trait(trait: Trait): void {
		if (!this.run.traits.includes(trait)) this.run.traits = [...this.run.traits, trait];
	}

	/** For a trait that says all that the run does, which holds only while nothing casts doubt on it. */
	traitIfListed(trait: Trait): void {
		if (this.run.reach === "listed") this.trait(trait);
	}

	/** `-` is standard input. */
	read(words: readonly Word[], options?: ReadOptions): void {
		for (const word of words) if (word.text !== "-") this.analysis.read(word, this.#origin, options);
		if (options?.content === false) return;
		for (const word of words) if (word.named) this.readNamed([word], word.named);
	}

	list(words: readonly Word[], recursive = false): void {
		this.read(words, { content: false, recursive });
	}

	readNamed(folders: readonly Word[], globs: readonly string[]): void {
		if (globs.length > 0) for (const folder of folders) readNamed(folder, globs, this.#origin, this.analysis);
	}

	write(words: readonly Word[], options?: WriteOptions): void {
		for (const word of words) this.analysis.write(word, this.#origin, options);
	}

	delete(words: readonly Word[], recursive = false): void {
		for (const word of words) this.analysis.delete(word, this.#origin, recursive);
	}

	runsScript(word: Word): void {
		this.run.script = this.analysis.target(word, this.cwd);
		this.doubt();
	}

	start(argv: readonly Word[], start: Partial<Start> = {}): Stream | undefined {
		return argv.length === 0 ? undefined : this.#launcher.start(argv, { cwd: this.cwd, input: this.input, ...start });
	}

	/** Walks shell code that it runs. Unknown values in it may hold any code, but the text around them is still seen. */
	interpret(code: Word, parameters: readonly Word[] = []): void {
		if (!code.known || code.fileName) this.doubt();
		this.#launcher.interpret(code.text, parameters, { cwd: this.cwd });
	}

	/** The real path that a word names, where that is known. */
	realPath(word: Word, followLast = true): string | undefined {
		const located = word.known ? locate(word.text, this.cwd) : undefined;
		return located === undefined ? undefined : this.analysis.disk.resolve(located, followLast);
	}

	isFolder(word: Word): boolean {
		const real = this.realPath(word);
		return real !== undefined && this.analysis.disk.kindOf(real) === "folder";
	}

	/** A word for the entries that a search finds below a folder. */
	entriesBelow(folder: Word, named?: readonly string[]): Word {
		const under = this.analysis.locateWord(folder, this.cwd);
		const from = startOf(folder).startsWith("/") ? undefined : this.cwd;
		return unknown(`${folder.text}/…`, { under, from, named, fileName: true });
	}

	get #origin(): Origin {
		return { cwd: this.cwd, by: this.run };
	}

	#useAs(role: string, words: readonly Word[]): void {
		if (role === "read") this.read(words);
		else if (role === "list") this.list(words);
		else if (role === "write") this.write(words);
		else if (role === "none" && words.length > 0) this.doubt();
	}
}
