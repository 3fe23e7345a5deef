import { indexOfLaunched, isLauncher, programFamily } from "../../effects/commandLine/launchers.ts";
import { chainOf } from "../../effects/commandLine/read.ts";
import { isInertVariable } from "../../effects/inert-variables.ts";
import type { Run, Trait } from "../../effects/types.ts";
import { matchesWildcard } from "../../text/wildcard.ts";
import { type CommandPattern, keyOf, keysFor, matchesCommand, plainLine } from "./command-pattern.ts";
import { hasLoadedWord } from "./loaded-words.ts";
import { RuleIndex } from "./rule-index.ts";

/** File utilities. One that is not proved runs a program or writes where the guard can't see. */
const UTILITIES = /^(g?sed|find|fd|fdfind|rg|sort|jq|tree|rm|mv|cp|ln|tee|dd|install|truncate|shred|printf|test|\[)$/;
const PLAIN_TRAITS: readonly Trait[] = ["stages", "writes-refs", "asks-service", "elevates"];
/** Where a word that is not known could be `--force` or `--hard`. */
const CAN_DISCARD = /^git( -C \S+)? (?!(commit|add|log|diff|show|status|fetch|merge-base|rev-parse)\b)/;

/** The `Bash(...)` rules of the allow list. They keep their scope: a doubtful match is no match. */
export class CommandAllowances {
	readonly #index = new RuleIndex<CommandPattern>();
	readonly #exact = new Map<string, CommandPattern>();

	add(pattern: CommandPattern): void {
		this.#index.add(keyOf(pattern), pattern);
		// A saved command may hold a `*` of its own, as `find . -name "*.pyc" -delete` does.
		if (!pattern.plain.endsWith("*")) this.#exact.set(pattern.spec, pattern);
	}

	/** The rule that is this very text, from its first character to its last. */
	findForWhole(command: string): CommandPattern | undefined {
		return this.#exact.get(command.trim());
	}

	/** The rule that covers one run of the call whose text is `command`; an exact one if there is one. */
	findForRun(run: Run, command: string): CommandPattern | undefined {
		const matching = chainOf(run).flatMap((named) => {
			const line = plainLine(named.argv);
			return this.#index
				.candidates([line, named.source, command].flatMap(keysFor))
				.filter((rule) => matchesRun(rule, named, line) || leadsUpTo(rule, named, command))
				.filter((rule) => namesVariables(rule, run) && (rule.shape === "exact" || wildcardReaches(rule, run)));
		});
		return matching.find((rule) => rule.shape === "exact") ?? matching[0];
	}
}

function matchesRun({ shape, spec, plain, head, hasOperator }: CommandPattern, run: Run, line: string): boolean {
	// The source still has `~` and variable prefixes. A variable in the rule could have been set to anything.
	const matchesSource = () => !/`|\$(?!\{?HOME\b)/.test(spec) && matchesCommand(spec, run.source);
	if (shape === "exact") return !takesCodeFromInput(run) && ((!hasOperator && line === plain) || matchesSource());
	if (shape === "glob") return !hasOperator && line.startsWith(head) && matchesWildcard(plain, line);
	return (!hasOperator && (line.startsWith(head) || `${line} ` === head)) || matchesSource();
}

/** `Bash(sh)` says nothing about the code that a pipe or a heredoc brings. */
function takesCodeFromInput({ argv }: Run): boolean {
	const [name = "", ...words] = argv.map((argument) => argument.text);
	return isLauncher(name) && (words.length === 0 || words.some((word) => /^(-s?|\/dev\/stdin)$/.test(word)));
}

/** `cd web && npm test *` covers the commands that it spells out, and none that follow them. */
function leadsUpTo({ shape, spec, hasOperator }: CommandPattern, run: Run, command: string): boolean {
	if (!hasOperator || shape !== "prefix" || !matchesCommand(spec, command)) return false;
	const start = command.lastIndexOf(run.source);
	return start >= 0 && start < spec.length - " *".length;
}

function namesVariables({ headWords }: CommandPattern, { env }: Run): boolean {
	return Object.entries(env).every(
		([name, value]) => isInertVariable(name, value) || headWords.includes(`${name}=${value}`),
	);
}

/** A wildcard stands for ordinary arguments: not for what is run, and not for a ruinous flag. */
function wildcardReaches({ headWords }: CommandPattern, run: Run): boolean {
	if (!run.traits.every((trait) => PLAIN_TRAITS.includes(trait)) || run.program === undefined) return false;
	const words = run.argv.map((argument) => argument.text);
	const start = headWords.findLastIndex((word) => word === words[0] || word.endsWith(`/${run.program}`));
	// A rule for `rtk` stands for one for the tool behind it.
	const namesTool = (word: string) => words[0]?.startsWith(word) || (word === "rtk" && run.by?.program === word);
	const spelledOut = start < 0 ? Math.min(headWords.filter(namesTool).length, 1) : headWords.length - start;
	const launched = indexOfLaunched(words);
	if (launched >= spelledOut || (launched === spelledOut - 1 && words[launched]?.includes("/../"))) return false;
	if (run.reach === "listed") return true;
	const family = programFamily(run.program);
	if (UTILITIES.test(family) || hasLoadedWord(family, words, spelledOut)) return false;
	return run.argv.every((argument) => argument.known) || !CAN_DISCARD.test(words.join(" "));
}
