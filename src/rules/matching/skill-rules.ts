import { closeSync, openSync, readSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { isFileTool } from "../../effects/file-tools.ts";
import type { ToolCall } from "../../effects/types.ts";
import { matchesWildcard } from "../../text/wildcard.ts";
import type { Places } from "../../workspace/places.ts";
import { isShellTool } from "../syntax.ts";
import type { RuleEntry } from "../types.ts";

export const SKILL_FILE = "SKILL.md";
const SKILL_TOOL = /(^|__)((load|read|use|invoke|activate)_?)?skill$/i;
const FRONTMATTER_BYTES = 8192;
const DECLARED_NAME = /^\uFEFF?---[^\n]*\n(?:(?!---)[^\n]*\n)*?name:[ \t]*["']?([^\s"']+)/;

/** The `Skill(...)` rules of the deny or the ask list. pi has no tool for skills: the agent reads the skill's file. */
export class SkillRules {
	readonly #rules: { entry: RuleEntry; name: string }[] = [];
	readonly #places: Places;

	constructor(places: Places) {
		this.#places = places;
	}

	get isEmpty(): boolean {
		return this.#rules.length === 0;
	}

	add(entry: RuleEntry, spec = "*"): void {
		// Claude's `Skill(name *)` and `Skill(name:*)` are the skill with any arguments.
		this.#rules.push({ entry, name: spec.replace(/^\/|[ :]\*$/g, "").toLowerCase() });
	}

	/** Another extension's tool has no known effects: it may load a skill by its name, or be given its file. */
	findForTool({ tool, input }: ToolCall): RuleEntry | undefined {
		if (this.isEmpty || isShellTool(tool) || isFileTool(tool)) return undefined;
		const { cwd, home } = this.#places;
		const textsAt = (key: RegExp) =>
			Object.entries(input)
				.flatMap(([name, value]) => (key.test(name) ? value : []))
				.filter((value) => typeof value === "string");
		const names = SKILL_TOOL.test(tool) ? textsAt(/name|skill|command/i) : [];
		const paths = textsAt(/path|file|source|ur[il]/i).map((text) =>
			resolve(
				cwd,
				text.replace(/^(@|file:\/\/)/, "").replace(/^~(?=\/)/, () => home),
			),
		);
		return [...names, ...paths.flatMap(namesOfSkillAt)].map((name) => this.#findByName(name)).find(Boolean);
	}

	#findByName(name: string): RuleEntry | undefined {
		return this.#rules.find((rule) => matchesWildcard(rule.name, name.toLowerCase()))?.entry;
	}

	findForFile(path: string): RuleEntry | undefined {
		if (this.isEmpty) return undefined;
		return namesOfSkillAt(path)
			.map((name) => this.#findByName(name))
			.find(Boolean);
	}
}

/** A skill is a `SKILL.md`, or any Markdown file right in a `skills` folder. It goes by its place and by the name it gives. */
function namesOfSkillAt(path: string): string[] {
	const [file, folder] = [basename(path).toLowerCase(), basename(dirname(path)).toLowerCase()];
	if (file === SKILL_FILE.toLowerCase()) return [folder, ...declaredNameOf(path)];
	return folder === "skills" && file.endsWith(".md") ? [basename(file, ".md"), ...declaredNameOf(path)] : [];
}

function declaredNameOf(path: string): string[] {
	try {
		if (!statSync(path).isFile()) return [];
		const [file, start] = [openSync(path, "r"), Buffer.alloc(FRONTMATTER_BYTES)];
		try {
			return DECLARED_NAME.exec(start.toString("utf8", 0, readSync(file, start)))?.slice(1) ?? [];
		} finally {
			closeSync(file);
		}
	} catch {
		return [];
	}
}
