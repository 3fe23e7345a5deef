import type { Run } from "../types.ts";

export interface Option {
	/** With its dashes: `-k`, `--insecure`. */
	name: string;
	value?: string;
}

export interface CommandLine {
	options: Option[];
	operands: string[];
}

export function argumentsOf(run: Run): string[] {
	return run.argv.slice(1).map((argument) => argument.text);
}

/** The run and the wrappers that start it, nearest first. */
export function chainOf(run: Run | undefined): Run[] {
	return run ? [run, ...chainOf(run.by)] : [];
}

/** Reads words as getopt does, taking options that it has not heard of for switches. `valued` ones take a value. */
export function readCommandLine(words: readonly string[], valued: RegExp): CommandLine {
	const line: CommandLine = { options: [], operands: [] };
	for (let index = 0; index < words.length; index++) {
		const word = words[index] ?? "";
		if (word === "--") return { ...line, operands: line.operands.concat(words.slice(index + 1)) };
		if (word.startsWith("--")) {
			const [name, value] = splitAssignment(word);
			line.options.push({ name, value: value ?? (valued.test(name) ? words[++index] : undefined) });
		} else if (word.startsWith("-") && word !== "-") {
			for (let position = 1; position < word.length; position++) {
				const name = `-${word[position]}`;
				const takesValue = valued.test(name);
				line.options.push({ name, value: takesValue ? word.slice(position + 1) || words[++index] : undefined });
				if (takesValue) break;
			}
		} else line.operands.push(word);
	}
	return line;
}

export function hasOption({ options }: CommandLine, name: RegExp): boolean {
	return options.some((option) => name.test(option.name));
}

export function valuesOf({ options }: CommandLine, name: RegExp): string[] {
	return options.flatMap((option) => (name.test(option.name) && option.value !== undefined ? [option.value] : []));
}

export function splitAssignment(word: string): [name: string, value?: string] {
	const equals = word.indexOf("=");
	return equals < 0 ? [word] : [word.slice(0, equals), word.slice(equals + 1)];
}

const GIT_VALUED = /^(-[cC]|--(git-dir|work-tree|namespace|config-env))$/;

/** A git command line, cut at its subcommand. */
export function readGitLine(run: Run): { global: CommandLine; subcommand?: string; rest: string[] } {
	const words = argumentsOf(run);
	let index = 0;
	while (words[index]?.startsWith("-")) index += GIT_VALUED.test(words[index] ?? "") ? 2 : 1;
	return {
		global: readCommandLine(words.slice(0, index), GIT_VALUED),
		subcommand: words[index],
		rest: words.slice(index + 1),
	};
}

/** The statements of command text that could not be parsed, without leading keywords and wrappers. */
export function rawStatements(text: string): string[] {
	return text.split(/[\n;&|]|\$\(/).map((statement) =>
		statement
			.replace(/\s+/g, " ")
			.replace(/^(?:[ ({]|(?:then|do|else|sudo|env|nohup|exec) ){0,20}/, "")
			.trimEnd(),
	);
}
