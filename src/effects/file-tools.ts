import { isAbsolute, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Analysis } from "./analysis.ts";
import { checkLimit } from "./limits.ts";
import { readNamed } from "./paths/name-filters.ts";
import type { ToolCall } from "./types.ts";
import { known, type Word } from "./word.ts";

const ODD_SPACES = /[\u00A0\u2000-\u200A\u202F\u205F\u3000]/g;
/** A space, an apostrophe, or anything beyond plain ASCII. */
const RESPELLABLE = /[^!-&(-~]/;
const FOLDER_TOOLS = new Set(["grep", "find", "ls"]);

export function isFileTool(tool: string): boolean {
	return FOLDER_TOOLS.has(tool) || tool === "read" || tool === "write" || tool === "edit";
}

export function analyseFileTool({ tool, input }: ToolCall, analysis: Analysis): void {
	const spelled = FOLDER_TOOLS.has(tool) ? input.path || "." : input.path;
	if (typeof spelled !== "string") {
		analysis.unknown(`the ${tool} call has no path`);
		return;
	}
	checkLimit("pathLength", spelled.length);
	const origin = { cwd: analysis.places.cwd };
	for (const path of readingsOf(spelled, analysis)) {
		// Here `/dev/stdout` and its like are those of pi itself, not of a shell.
		if (path.text.startsWith("/dev/")) analysis.unknown("the path names a device");
		if (tool === "write" || tool === "edit") analysis.write(path, origin, { keepsRest: tool === "edit" });
		else if (tool === "read") analysis.read(spellingOnDisk(path, analysis), origin);
		else analysis.read(path, origin, { content: tool === "grep", recursive: tool !== "ls" });
		if (tool === "grep" && typeof input.glob === "string") readNamed(path, [input.glob], origin, analysis);
	}
}

/** Every path that a host may take the argument for. They differ over `file://`, and over `..` after a link. */
function readingsOf(spelled: string, { places, disk }: Analysis): Word[] {
	const plain = spelled.replace(ODD_SPACES, " ").replace(/^@/, "");
	const expanded = plain === "~" || plain.startsWith("~/") ? places.home + plain.slice(1) : plain;
	const collapsed = resolve(places.cwd, expanded);
	const readings = [expanded.includes("..") || expanded === "" ? collapsed : expanded];
	if (expanded !== collapsed && isAbsolute(expanded) && disk.resolve(expanded) !== disk.resolve(collapsed))
		readings.push(expanded);
	if (plain.startsWith("file://")) readings.push(...pathOfUrl(plain));
	return readings.map(known);
}

function pathOfUrl(url: string): string[] {
	try {
		return [fileURLToPath(url)];
	} catch {
		return [];
	}
}

/** For a missing file, `read` tries the spellings that macOS gives to screenshots. */
function spellingOnDisk(path: Word, { places, disk }: Analysis): Word {
	if (!RESPELLABLE.test(path.text)) return path;
	const decomposed = path.text.normalize("NFD");
	const spellings = [
		path.text,
		path.text.replace(/ (AM|PM)\./gi, "\u202F$1."),
		decomposed,
		path.text.replaceAll("'", "\u2019"),
		decomposed.replaceAll("'", "\u2019"),
	];
	return known(spellings.find((spelling) => disk.kindOf(resolve(places.cwd, spelling)) !== "missing") ?? path.text);
}
