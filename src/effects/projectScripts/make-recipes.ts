import { basename, resolve } from "node:path";
import { type Places, shortPath } from "../../workspace/places.ts";
import { readSource, type Script, type SourceFile, splitArguments } from "./script.ts";

const MAKEFILE_NAMES = ["GNUmakefile", "makefile", "Makefile"];
const FOLDER_FLAGS = ["-C", "--directory"];
const FILE_FLAGS = ["-f", "--file", "--makefile"];
const OTHER_FLAGS_WITH_VALUE = ["-I", "--include-dir", "-o", "--old-file", "-W", "--what-if", "-E", "--eval"];
const MAX_MAKEFILES = 10;
/** Rules that no goal names, and that may run all the same: patterns, computed names, suffix rules and `.DEFAULT`. */
const IMPLICIT_TARGET = /[$%]|^\.(?!PHONY$)/;

/** A line of a Makefile with the recipe lines below it. One that is no rule has no targets. */
interface Paragraph {
	text: string;
	targets: string[];
	prerequisites: string[];
}

/** The part of each Makefile that `make` would run: all of it but the rules that the goals plainly don't reach. */
export function makeRecipes(words: readonly string[], cwd: string, places: Places): Script[] {
	const { valuesOf, operands } = splitArguments(words, [...FOLDER_FLAGS, ...FILE_FLAGS, ...OTHER_FLAGS_WITH_VALUE]);
	const folder = resolve(cwd, ...valuesOf(FOLDER_FLAGS));
	const makefiles = makefilesIn(folder, valuesOf(FILE_FLAGS)).map((file) => ({
		file,
		paragraphs: paragraphsOf(file.text),
	}));
	const all = makefiles.flatMap(({ paragraphs }) => paragraphs);
	const goals = operands.filter((operand) => !operand.includes("=") && !/^\d+$/.test(operand));
	// make first runs any rule that remakes a Makefile.
	const remade = makefiles.map(({ file }) => basename(file.path));
	const defaults = makefiles.flatMap(({ file, paragraphs }) => defaultGoals(file.text, paragraphs));
	const isReached = new Set(reachedFrom([...remade, ...(goals.length > 0 ? goals : defaults)], all));

	return makefiles.map(({ file, paragraphs }) => {
		const reached = paragraphs.filter((paragraph) => isReached.has(paragraph));
		const text = reached.map((paragraph) => paragraph.text).join("\n");
		const leftOut = paragraphs.length - reached.length;
		return {
			...file,
			name: `${shortPath(file.file, places)}: ${goals.join(" ") || "the default goal"}`,
			text: leftOut > 0 ? `${text}\n[… ${leftOut} other rules cut]` : text,
			shell: { commands: commandsIn(text), cwd: folder },
		};
	});
}

/** The named Makefiles, or else the usual one, and those that they include by a plain name. */
function makefilesIn(folder: string, named: readonly string[]): SourceFile[] {
	const read = (name: string): SourceFile[] => [readSource(resolve(folder, name)) ?? []].flat();
	const names = new Set(named.length > 0 ? named : [MAKEFILE_NAMES.find((name) => read(name).length > 0) ?? ""]);
	const makefiles: SourceFile[] = [];
	for (const name of names) {
		if (makefiles.length === MAX_MAKEFILES) break;
		for (const makefile of read(name)) {
			makefiles.push(makefile);
			for (const [, included = ""] of makefile.text.matchAll(/^[-s]?include[ \t](.*)/gm))
				for (const other of namesIn(included)) names.add(other);
		}
	}
	return makefiles;
}

function commandsIn(rules: string): string {
	const recipeLines = rules.split("\n").filter((line) => line.startsWith("\t"));
	return recipeLines.map((line) => line.replace(/^[\s@+-]+/, "").replace(/\$[({]MAKE[)}]/g, "make")).join("\n");
}

function paragraphsOf(makefile: string): Paragraph[] {
	const lines = makefile
		.replaceAll("\r\n", "\n")
		.replaceAll("\\\n", " ")
		.split("\n")
		.filter((line) => line.trim() !== "" && !line.startsWith("#"));
	const paragraphs: Paragraph[] = [];
	let inDefinition = false;
	for (const line of lines) {
		const last = paragraphs.at(-1);
		if (last && (inDefinition || /^(?:\t|ifn?eq\b|ifn?def\b|else\b|endif\b)/.test(line))) last.text += `\n${line}`;
		else {
			const [, targets = "", prerequisites = ""] = /^([^:=]+)::?(?![:=])([^;]*)/.exec(line) ?? [];
			paragraphs.push({ text: line, targets: namesIn(targets), prerequisites: namesIn(prerequisites) });
		}
		inDefinition = inDefinition ? !/^ *endef\b/.test(line) : /^ *(?:(?:export|override) +)?define /.test(line);
	}
	return paragraphs;
}

function defaultGoals(makefile: string, paragraphs: readonly Paragraph[]): string[] {
	const chosen = /^\.DEFAULT_GOAL[ \t]*:?=[ \t]*(\S+)/m.exec(makefile)?.[1];
	const first = paragraphs.flatMap(({ targets }) => targets).find((target) => !/^\.|%/.test(target));
	return namesIn(chosen ?? first ?? "");
}

function reachedFrom(goals: readonly string[], paragraphs: readonly Paragraph[]): Paragraph[] {
	const rulesOf = new Map<string, Paragraph[]>();
	for (const paragraph of paragraphs) {
		for (const target of paragraph.targets) {
			if (!rulesOf.has(target)) rulesOf.set(target, []);
			rulesOf.get(target)?.push(paragraph);
		}
	}
	const wanted = new Set(goals);
	const followed = new Set<Paragraph>();
	for (const name of wanted) {
		for (const rule of (rulesOf.get(name) ?? []).filter((paragraph) => !followed.has(paragraph))) {
			followed.add(rule);
			for (const prerequisite of rule.prerequisites) wanted.add(prerequisite);
		}
	}
	// A variable among the prerequisites may stand for any rule.
	if ([...wanted].some((name) => name.includes("$"))) return [...paragraphs];
	return paragraphs.filter(
		({ targets }) =>
			targets.length === 0 || targets.some((target) => wanted.has(target) || IMPLICIT_TARGET.test(target)),
	);
}

function namesIn(text: string): string[] {
	return text.split(/\s+/).filter(Boolean);
}
