import { readFileSync } from "node:fs";

/**
 * `v1/` holds files as release `fcb8a9c` wrote them through real pi, with the home folder renamed to `/home/dev`.
 * They are never edited or made again: they stand for what users have on disk.
 */
export const v1File = (name: string, home = "/home/dev") =>
	readFileSync(new URL(`v1/${name}`, import.meta.url), "utf8").replaceAll("/home/dev", home);

export const v1Lines = (name: string, home?: string) =>
	v1File(name, home)
		.trim()
		.split("\n")
		.map((line) => JSON.parse(line));

export const V1_COMMITTED = { ".pi/auto-mode.json": v1File("project-auto-mode.json") };

export const v1Home = (home: string) => ({
	"~/.pi/agent/auto-mode.json": v1File("auto-mode.json", home),
	"~/.pi/agent/auto-mode/trust.json": v1File("trust.json", home),
	"~/.pi/agent/auto-mode/decisions.jsonl": v1File("decisions.jsonl", home),
	"~/session.jsonl": v1File("session.jsonl", home),
});
