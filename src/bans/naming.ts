import { basename, relative } from "node:path";
import { argumentsOf, readGitLine } from "../effects/commandLine/read.ts";
import type { Run } from "../effects/types.ts";
import { matchesWildcard } from "../text/wildcard.ts";
import { isWithin, type Places } from "../workspace/places.ts";

const RUNNER = /^(?:p?npm|npx|yarn|bun|cargo|git|gh|docker)$/;
const ENDING = /^(?:e?s|t?ing|t?ed)$/;
/** The programs that do what a ban calls by the name of the task. */
const TASKS: ReadonlyMap<string, RegExp> = new Map([
	["test", /test$|^(?:jest|mocha|ava|rspec|phpunit|tox|bats|playwright|cypress|e2e)$/],
	["branch", /^(?:checkout|switch)$/],
	["switch", /^checkout$/],
	["stage", /^add$/],
	["lint", /lint|^(?:biome|ruff|clippy|flake8|rubocop)$/],
	["build", /^(?:tsc|make|compile|webpack|rollup|gradlew?|mvn)$/],
]);

/** Tells whether a path, glob or plain word of a ban names `path`, or a folder above it. */
export function namesOfPath(path: string, { root, home }: Places): (name: string) => boolean {
	const whole = `${path.toLowerCase()}/`;
	const own = isWithin(path, root) ? `/${relative(root, path).toLowerCase()}/` : whole;
	return (name) => {
		if (!/[/.*]/.test(name)) {
			const word = singular(name);
			return own.includes(word) && [...own.split(/[/.]/), ...own.split(/[/._ -]/)].map(singular).includes(word);
		}
		if (/^\.\w+$/.test(name) && own.endsWith(`${name}/`)) return true;
		const pattern = name.replace(/\/\*$/, "").replaceAll("**/", "*");
		if (matchesWildcard(`${pattern.replace(/^~(?=\/)/, home.toLowerCase())}/*`, whole)) return true;
		const inner = pattern.replace(/^\.?\//, "");
		return [`*/${inner}/*`, `*/${inner}.*`].some((one) => matchesWildcard(one, own));
	};
}

/** Whether a run has every word of a ban's command. Unless `isExact`, "npm test" names the task, whatever runs it. */
export function namesRun(command: string, run: Run, isExact: boolean): boolean {
	if (/^(?:network|internet)$/.test(command) && run.traits.includes("asks-service")) return true;
	const git = run.program === "git" ? readGitLine(run) : undefined;
	const line = (git ? ["git", git.subcommand ?? "", ...git.rest] : [run.program ?? "", ...argumentsOf(run)])
		.filter((word) => !/\s/.test(word))
		.map((word) => word.toLowerCase());
	const isAmong = (words: readonly string[]) => (word: string) =>
		words.some((own) => (word.startsWith("-") ? isSameOption(word, own) : isSameWord(word, own)));
	const words = command.split(" ").filter((word) => !/^(?:run|<.*>|\.\.\.)?$/.test(word));
	const [first, ...rest] = words.filter((word) => isExact || words.length === 1 || !RUNNER.test(word));
	// The "push" of `git commit -m push` is no subcommand, and `ls test` runs no test.
	const headLength = git ? 2 : run.reach === "listed" ? 1 : undefined;
	const heads = first?.startsWith("-") ? line : line.slice(0, headLength);
	return first !== undefined && isAmong(heads)(first) && rest.every(isAmong(line));
}

/** Whether a ban on changing "git" or "branches", which are no paths, is about a run. */
export function namesGitChange(name: string, run: Run): boolean {
	const changes = run.reach === "opaque" || run.traits.includes("writes-refs") || run.traits.includes("stages");
	return (
		run.program === "git" &&
		changes &&
		/^(?:git|branch(?:es)?)$/.test(name) &&
		namesRun(name.replace(/es$/, ""), run, false)
	);
}

/** A short option is taken for the long one with its letter. */
function isSameOption(banned: string, own: string): boolean {
	if (banned.startsWith("--") && own.startsWith("--")) return own.startsWith(banned);
	const letters = own.startsWith("--") ? own.charAt(2) : own;
	return own.startsWith("-") && letters.includes(banned.replace(/^-+/, "").charAt(0));
}

function isSameWord(banned: string, own: string): boolean {
	const task = TASKS.get(
		singular(banned)
			.replace(/(?:er|ing)$/, "")
			.replace(/^stag$/, "stage"),
	);
	const name = basename(own);
	return (
		banned === own ||
		basename(banned) === name ||
		name.split(/[^a-z0-9]+/).some((part) => part !== "" && (isFormOf(banned, singular(part)) || task?.test(part)))
	);
}

/** As "committing" is of `commit`. */
function isFormOf(banned: string, word: string): boolean {
	const stem = word.replace(/e$/, "");
	return banned === word || (word.length > 3 && banned.startsWith(stem) && ENDING.test(banned.slice(stem.length)));
}

function singular(word: string): string {
	return word.replace(/(?<=\w{2})s$/, "");
}
