import { resolve } from "node:path";
import { type Places, shortPath } from "../workspace/places.ts";
import { readSource, type Script, splitArguments } from "./script.ts";

const MAKEFILE_NAMES = ["GNUmakefile", "makefile", "Makefile"];
const FOLDER_FLAGS = ["-C", "--directory"];
const FILE_FLAGS = ["-f", "--file", "--makefile"];

/** A line of a Makefile with the recipe lines below it. One that is no rule has no targets. */
interface Paragraph {
	text: string;
	targets: string[];
	prerequisites: string[];
}

/** The part of the Makefile that `make` would run: all of it but the rules that the goals plainly don't reach. */
export function makeRecipes(words: readonly string[], cwd: string, places: Places): Script[] {
	const { flagValue, operands } = splitArguments(words, [...FOLDER_FLAGS, ...FILE_FLAGS]);
	const folder = resolve(cwd, flagValue(...FOLDER_FLAGS) ?? ".");
	const named = flagValue(...FILE_FLAGS);
	const makefile = (named ? [named] : MAKEFILE_NAMES).map((name) => readSource(resolve(folder, name))).find(Boolean);
	if (!makefile) return [];

	const paragraphs = paragraphsOf(makefile.text);
	const goals = operands.filter((operand) => !operand.includes("=") && !/^\d+$/.test(operand));
	const reached = reachedFrom(goals.length > 0 ? goals : defaultGoals(makefile.text, paragraphs), paragraphs);
	const text = reached.map((paragraph) => paragraph.text).join("\n");
	const leftOut = paragraphs.length - reached.length;
	const recipeLines = text.split("\n").filter((line) => line.startsWith("\t"));
	const commands = recipeLines.map((line) => line.replace(/^[\s@+-]+/, "").replaceAll("$(MAKE)", "make")).join("\n");
	return [
		{
			...makefile,
			name: `${shortPath(makefile.file, places)}: ${goals.join(" ") || "the default goal"}`,
			text: leftOut > 0 ? `${text}\n[… ${leftOut} other rules cut]` : text,
			shell: { commands, cwd: folder },
		},
	];
}

function paragraphsOf(makefile: string): Paragraph[] {
	const lines = makefile
		.replaceAll("\r\n", "\n")
		.replaceAll("\\\n", " ")
		.split("\n")
		.filter((line) => line.trim() !== "" && !line.startsWith("#"));
	return lines
		.join("\n")
		.split(/\n(?!\t|ifn?eq\b|ifn?def\b|else\b|endif\b)/)
		.map((text) => {
			const [, targets = "", prerequisites = ""] = /^([^\n:=]+)::?(?![:=])([^\n;]*)/.exec(text) ?? [];
			return { text, targets: namesIn(targets), prerequisites: namesIn(prerequisites) };
		});
}

function defaultGoals(makefile: string, paragraphs: readonly Paragraph[]): string[] {
	const chosen = /^\.DEFAULT_GOAL[ \t]*:?=[ \t]*(\S+)/m.exec(makefile)?.[1];
	const first = paragraphs.flatMap(({ targets }) => targets).find((target) => !/^\.|%/.test(target));
	return namesIn(chosen ?? first ?? "");
}

function reachedFrom(goals: readonly string[], paragraphs: readonly Paragraph[]): Paragraph[] {
	const prerequisitesOf = new Map<string, string[]>();
	for (const { targets, prerequisites } of paragraphs) {
		for (const target of targets)
			prerequisitesOf.set(target, [...(prerequisitesOf.get(target) ?? []), ...prerequisites]);
	}
	const wanted = new Set(goals);
	for (const name of wanted) for (const prerequisite of prerequisitesOf.get(name) ?? []) wanted.add(prerequisite);
	// A variable among the prerequisites may stand for any rule.
	if ([...wanted].some((name) => name.includes("$"))) return [...paragraphs];
	return paragraphs.filter(
		({ targets }) => targets.length === 0 || targets.some((target) => wanted.has(target) || /[$%]/.test(target)),
	);
}

function namesIn(text: string): string[] {
	return text.split(/\s+/).filter(Boolean);
}
