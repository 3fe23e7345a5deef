import { argumentsOf } from "../../effects/commandLine/read.ts";
import type { Run } from "../../effects/types.ts";
import { longestWordOf } from "../../text/wildcard.ts";
import type { RuleEntry } from "../types.ts";
import { type CommandPattern, keyOf, keysFor, matchesCommand, withoutWordEnds } from "./command-pattern.ts";
import { RuleIndex } from "./rule-index.ts";

/** How many options before a subcommand are looked past. */
const MAX_LEADING_OPTIONS = 16;
/** How far from its first command a rule for several commands is followed. */
const MAX_SPAN_CHARS = 10_000;

/** The `Bash(...)` rules of the deny or the ask list. They match a command however it is spelled. */
export class CommandRestrictions {
	readonly #index = new RuleIndex<CommandPattern & { word: string }>();
	readonly #byProgram = new RuleIndex<CommandPattern>();

	add(pattern: CommandPattern): void {
		const loose = { ...pattern, plain: withoutWordEnds(pattern.plain), head: withoutWordEnds(pattern.head) };
		// Options may stand anywhere, so they are no part of a key.
		const key = keyOf(loose)?.replace(/ -.*/, "");
		// Short options may be bundled in any order.
		this.#index.add(key, { ...loose, word: longestWordOf(loose.plain.replace(/ -\w+/g, "")) });
		this.#byProgram.add(key?.split(" ")[0], loose);
	}

	/** The rule that matches one run of the call whose text is `command`. */
	findForRun(run: Run, command: string): RuleEntry | undefined {
		const lines = [...spellingsOf(run), ...scriptSpellingsOf(run)];
		const texts = [
			run.source,
			run.argv.map((argument) => argument.text).join(" "),
			...lines.map((line) => line.join(" ")),
		];
		const allText = texts.join(" ");
		const matches = (rule: CommandPattern) =>
			texts.some((text) => matchesText(rule, text)) ||
			lines.some((line) => matchesInAnyOrder(rule, line)) ||
			(rule.hasOperator && matchesAcrossCommands(rule, command.slice(Math.max(0, command.indexOf(run.source)))));
		return this.#index
			.candidates(texts.flatMap(keysFor))
			.find((rule) => (rule.hasOperator || allText.includes(rule.word)) && matches(rule))?.entry;
	}

	findForText(text: string): RuleEntry | undefined {
		return this.#index.candidates(keysFor(text)).find((rule) => matchesText(rule, text))?.entry;
	}

	/** A rule that the run could turn out to match, once its unknown words are known. */
	findPossible(run: Run): RuleEntry | undefined {
		const firstUnknown = run.argv.findIndex((argument) => !argument.known);
		if (firstUnknown < 1) return undefined;
		const known = spellingsOf({ ...run, argv: run.argv.slice(0, firstUnknown) }).map((line) => `${line.join(" ")} `);
		return this.#byProgram.candidates([run.program ?? ""]).find(({ head, headWords }) => {
			const subcommand = `${headWords.filter((word) => !isOption(word)).join(" ")} `;
			return head !== "" && known.some((start) => subcommand.startsWith(start) || start.startsWith(subcommand));
		})?.entry;
	}
}

function isOption(word: string): boolean {
	return word.startsWith("-");
}

/** The run's words under its plain name, then without each option that could precede a subcommand. */
function spellingsOf(run: Run): string[][] {
	const name = run.program ?? run.argv[0]?.text ?? "";
	const words = argumentsOf(run);
	const lines = [[name, ...words]];
	for (let index = 1; index <= Math.min(words.length, MAX_LEADING_OPTIONS); index++) {
		const [before = "", skipped = "", next = ""] = [words[index - 2], words[index - 1], words[index]];
		const couldBeValue = isOption(before) && !before.includes("=");
		if (!isOption(skipped) && !couldBeValue) break;
		if (!isOption(next) && !/^-[cC]$/.test(skipped) && next !== "") lines.push([name, ...words.slice(index)]);
	}
	return lines;
}

/** `bash deploy.sh now` is `./deploy.sh now`. */
function scriptSpellingsOf({ script, argv }: Run): string[][] {
	const start = argv.findIndex(({ text }) => text === script?.spelled);
	if (!script || start < 0) return [];
	const name = script.spelled.replace(/^\.\//, "");
	const words = argv.slice(start + 1).map(({ text }) => text);
	return [
		[name, ...words],
		[`./${name}`, ...words],
	];
}

function matchesText({ plain, spec, head }: CommandPattern, text: string): boolean {
	// People write `npm run deploy:*` for `deploy:prod` too.
	if (spec.endsWith(" *") && plain === `${head}*` && text.startsWith(`${head.trimEnd()}:`)) return true;
	return matchesCommand(plain, text) || (spec !== plain && matchesCommand(spec, text));
}

/** `git push --force *` is meant for `git push origin --force` too, and `rm -rf *` for `rm -f -r`. */
function matchesInAnyOrder({ shape, head, headWords }: CommandPattern, line: readonly string[]): boolean {
	if (shape === "glob" || !headWords.some(isOption)) return false;
	const [wanted, given] = [sortWords(headWords), sortWords(line)];
	const sameSize = wanted.operands.length === given.operands.length && wanted.options.length === given.options.length;
	const endsInWholeWord = head.endsWith(" ") || isOption(headWords.at(-1) ?? "");
	return (
		(shape === "exact" ? sameSize : endsInWholeWord) &&
		wanted.operands.every((operand, index) => operand === given.operands[index]) &&
		wanted.options.every((option) => given.options.includes(option))
	);
}

function sortWords(words: readonly string[]): { operands: string[]; options: string[] } {
	const unbundle = (word: string) =>
		/^-[a-zA-Z]{2,4}$/.test(word) ? [...word.slice(1)].map((one) => `-${one}`) : word;
	return { operands: words.filter((word) => !isOption(word)), options: words.filter(isOption).flatMap(unbundle) };
}

/** For a rule such as `curl * | sh`, on the text from one command onwards. */
function matchesAcrossCommands({ plain }: CommandPattern, text: string): boolean {
	const spaced = (command: string) =>
		command
			.replace(/["']/g, "")
			.replace(/[|;&<>]+|\n/g, " $& ")
			.replace(/\s+/g, " ")
			.trim();
	return matchesCommand(`${spaced(plain)} *`, spaced(text.slice(0, MAX_SPAN_CHARS)));
}
