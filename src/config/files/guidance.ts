import { join } from "node:path";
import { prohibitionsIn } from "../../bans/prohibitions.ts";
import { isSecretPath } from "../../workspace/pathKinds/secret.ts";
import { ancestorsOf, type Places } from "../../workspace/places.ts";
import type { Guidance } from "../types.ts";
import { realPathOf } from "./paths.ts";
import { readTextFile } from "./text-file.ts";

/** In each folder, pi reads the first of these that it knows and can read. */
const NAMES = ["AGENTS.override.md", "AGENTS.md", "AGENTS.MD", "CLAUDE.md", "CLAUDE.MD"];

/** Every classifier call pays for these characters. */
const MAX_WHOLE_CHARS = 8000;
const HEAD_CHARS = 4000;
const MAX_PROHIBITION_CHARS = 8000;

export interface GuidanceFile {
	path: string;
	/** Bounded for the prompt. */
	text: string;
	/** Given where that is more than `text`. */
	whole?: string;
	/** Of the whole file. */
	digest: string;
	scope: "user" | "project";
}

/** Whether pi gives the agent a file of one of those names. Its releases differ in that. */
export type IsGiven = (path: string) => boolean;

/** The files that pi gives the agent, in pi's order: the agent dir's, then from the top down to the start folder. */
export function readGuidance(places: Places, isGiven: IsGiven): { files: GuidanceFile[]; warnings: string[] } {
	const files = new Map<string, GuidanceFile>();
	const warnings: string[] = [];
	for (const folder of new Set([places.agentDir, ...ancestorsOf(places.cwd).reverse()])) {
		for (const path of NAMES.map((name) => join(folder, name))) {
			const file = readUnlessSecret(path, places);
			if (!file) continue;
			if ("fault" in file) {
				warnings.push(`${path} can't be read: ${file.fault}. The classifier will not see what it forbids.`);
				continue;
			}
			if (!isGiven(path)) continue;
			if (file.lossy) warnings.push(`${path} is not UTF-8, so some letters reach the classifier garbled.`);
			const all = tidied(file.text);
			const text = bounded(all);
			const whole = all === text ? undefined : all;
			const scope = folder === places.agentDir ? "user" : "project";
			const realPath = realPathOf(path);
			if (text && !files.has(realPath)) files.set(realPath, { path, text, whole, digest: file.digest, scope });
			break;
		}
	}
	return { files: [...files.values()], warnings };
}

export function guidanceFromDenyRules(path: string, rules: readonly string[]): Guidance {
	const lines = fitLines(
		rules.map((rule) => `Forbidden: ${rule}`),
		HEAD_CHARS + MAX_PROHIBITION_CHARS,
	);
	return { path, text: lines.join("\n"), accepted: false };
}

/** A cloned repository's `AGENTS.md` could be a link to a key, which would then be sent to the classifier. */
function readUnlessSecret(path: string, places: Places): ReturnType<typeof readTextFile> {
	const file = readTextFile(path);
	const target = file ? realPathOf(path) : path;
	return target !== path && isSecretPath(target, places) ? { fault: "it is a link to a secret" } : file;
}

function tidied(text: string): string {
	const lines = text.trim().split(/\r\n?|\n/);
	return lines.map((line) => line.trimEnd()).join("\n");
}

/** A long text's beginning, a mark, and the sentences of the rest that forbid something. */
function bounded(text: string): string {
	if (text.length <= MAX_WHOLE_CHARS) return text;
	// A sentence cut in two could lose its "never", or its "unless".
	const head = text.slice(0, Math.max(text.lastIndexOf("\n", HEAD_CHARS), 0));
	const shown = new Set(prohibitionsIn(head));
	const cutOff = [...new Set(prohibitionsIn(text))].filter((sentence) => !shown.has(sentence));
	const mark = `[cut: ${text.length - head.length} more characters, of which only the sentences that forbid follow]`;
	return [head, mark, ...fitLines(cutOff, MAX_PROHIBITION_CHARS)].join("\n").trim();
}

/** The lines that fit whole, and a mark if any did not. */
function fitLines(lines: readonly string[], maxChars: number): string[] {
	const kept: string[] = [];
	let room = maxChars;
	for (const line of lines) {
		if (line.length >= room) continue;
		kept.push(line);
		room -= line.length + 1;
	}
	const dropped = lines.length - kept.length;
	return dropped > 0 ? [...kept, `[cut: ${dropped} more that forbid something did not fit]`] : kept;
}
