import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { effectsOf } from "../../src/effects/effects-of.ts";
import { noteOnFailure } from "../../src/sandbox/note.ts";
import { WaysOut } from "../../src/sandbox/way-out.ts";
import { bash } from "../support/judge.ts";
import { sandboxed } from "./support.ts";

const FILE = "~/.pi/agent/auto-mode/outside-sandbox.json";

function memoryOf(places) {
	const ways = new WaysOut(places);
	const withEffects = (command: string) => [command, effectsOf(bash(command), places)];
	return {
		ways,
		remember: (command: string) => ways.remember(...withEffects(command)),
		covers: (command: string) => ways.covers(...withEffects(command)),
	};
}

describe("the memory of ways out", () => {
	it("knows a command again whatever stands around it, in this project only, until it is forgotten", async () => {
		const { places } = sandboxed();
		const { ways, remember, covers } = memoryOf(places);
		await Promise.all([remember("# outside-sandbox: a database\nnpm test"), remember("python3 - <<E\nprint(1)\nE")]);
		const tried = [
			"timeout 9 npm test 2>&1 | tail",
			"npm run build",
			"python3 - <<E\nprint(1)\nE",
			"python3 - <<E\nprint(2)\nE",
		];
		expect(tried.map(covers)).toEqual([true, false, true, false]);
		expect(memoryOf({ ...places, root: places.home }).covers("npm test")).toBe(false);
		expect([await ways.forget("npm"), await ways.forget("npm test"), covers("npm test")]).toEqual([false, true, false]);
	});

	it("stores no secret", async () => {
		const { places, path } = sandboxed();
		await memoryOf(places).remember("node a.js --password=hunter2hunter2");
		expect(readFileSync(path(FILE), "utf8")).toMatch(/^(?!.*hunter2).*node a\.js/s);
	});

	it.each(["{", '{"version":2,"projects":{}}'])("leaves %j alone, and says why", async (text) => {
		const { places, path } = sandboxed({ files: { [FILE]: text } });
		await expect(memoryOf(places).remember("npm test")).rejects.toThrow("outside-sandbox.json can't be read");
		expect(readFileSync(path(FILE), "utf8")).toBe(text);
	});
});

describe("the note on a failure", () => {
	it.each([
		["npm test", true, "expected 1 to be 2", "no sign"],
		["npm test", true, "Error: connect ECONNREFUSED 127.0.0.1:5432", "a failed connection"],
		["npm test", true, "EROFS: read-only file system, open 'package.json'", "a refused write"],
		["npm test", true, "DATABASE_URL is not set.", '"DATABASE_URL", which is hidden'],
		["npm test", true, "nothing found in /a/.env", '".env", which is hidden'],
		["npm test | tail", false, "Connection refused", "a failed connection"],
		["npm test", false, "✓ handles ECONNREFUSED", undefined],
		["npm test | tail", false, "3 passed", undefined],
	])("for %s, failed: %s, that prints %j", (command, hasFailed, output, finding) => {
		const { boundaries, places } = sandboxed({ files: { ".env": "A=1" } }, (workspace) => ({
			...workspace.places,
			env: { ...workspace.env, DATABASE_URL: "x" },
		}));
		const lines = noteOnFailure({ command, output, hasFailed }, boundaries.draw([]).boundary, places)?.split("\n");
		expect(lines).toEqual(
			finding && [expect.stringContaining(finding), expect.stringContaining("# outside-sandbox: <why>")],
		);
	});
});
