import { execFileSync } from "node:child_process";
import {
	appendFileSync,
	chmodSync,
	existsSync,
	mkdirSync,
	mkdtempSync,
	readdirSync,
	readFileSync,
	rmSync,
	statSync,
	utimesSync,
	writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import type { Decision } from "../../src/session/decision.ts";
import { DecisionLog } from "../../src/session/decision-log.ts";
import { runWith } from "../storage/processes.ts";

const MEBIBYTE = 1024 * 1024;

const decision = (callId: string, action = "ls"): Decision => ({
	version: 1,
	time: "2026-01-02T03:04:05.000Z",
	session: "s",
	cwd: "/code/app",
	callId,
	tool: "bash",
	action,
	outcome: "allow",
	step: "fast-path",
	reason: "It only reads.",
});
const lineOf = (callId: string, action?: string) => `${JSON.stringify(decision(callId, action))}\n`;
const modeOf = (path: string) => statSync(path).mode & 0o777;

function setUp(content?: string) {
	const base = mkdtempSync(join(tmpdir(), "auto-mode-log-"));
	onTestFinished(() => rmSync(base, { recursive: true }));
	const folder = join(base, "state");
	const log = new DecisionLog(folder);
	if (content !== undefined) {
		mkdirSync(folder);
		writeFileSync(log.path, content);
	}
	const ids = () => log.read().map(({ callId }) => callId);
	return { log, folder, ids, olderPath: join(folder, "decisions.1.jsonl") };
}

const setUpFull = () => setUp(lineOf("old", "x".repeat(5 * MEBIBYTE)));

describe("the decision log", () => {
	it("holds a line for each decision, in a folder and a file for the user alone", async () => {
		const { log, folder } = setUp();
		expect(log.read()).toEqual([]);
		await log.append(decision("a", "echo 'één\ntwee'"));
		await log.append(decision("b"));
		expect(readFileSync(log.path, "utf8")).toBe(lineOf("a", "echo 'één\ntwee'") + lineOf("b"));
		expect([modeOf(folder), modeOf(log.path)]).toEqual([0o700, 0o600]);
	});

	it("makes a file private that others could read, also when it is about to be set aside", async () => {
		const [small, full] = [setUp(lineOf("old")), setUpFull()];
		for (const { log } of [small, full]) {
			chmodSync(log.path, 0o664);
			await log.append(decision("new"));
		}
		expect([small.log.path, full.log.path, full.olderPath].map(modeOf)).toEqual([0o600, 0o600, 0o600]);
	});

	it("loses only the torn line itself", async () => {
		const { log, ids } = setUp(lineOf("whole") + lineOf("torn").slice(0, 40));
		expect(ids()).toEqual(["whole"]);
		await log.append(decision("next"));
		expect(ids()).toEqual(["whole", "next"]);
	});

	it("passes over lines that are damaged or of a later version", () => {
		const later = JSON.stringify({ ...decision("later"), version: 2 });
		expect(setUp(`${lineOf("a")}${later}\nnull\n\0\0\0\n${lineOf("b")}`).ids()).toEqual(["a", "b"]);
	});

	it("reads on after an editor added a byte-order mark and CRLF", () => {
		expect(setUp(`\uFEFF${lineOf("a")}${lineOf("b")}`.replaceAll("\n", "\r\n")).ids()).toEqual(["a", "b"]);
	});

	it("starts again when its folder is removed under it", async () => {
		const { log, folder, ids } = setUp();
		await log.append(decision("a"));
		rmSync(folder, { recursive: true });
		await log.append(decision("b"));
		expect(ids()).toEqual(["b"]);
	});

	it("stays bounded, and keeps the newest decisions without a gap", async () => {
		const { log, folder, ids } = setUp();
		const written = Array.from({ length: 500 }, (_, index) => `${index}`);
		for (const id of written) await log.append(decision(id, "x".repeat(50_000)));
		const sizes = readdirSync(folder).map((name) => statSync(join(folder, name)).size);
		expect(sizes).toHaveLength(2);
		expect(Math.max(...sizes)).toBeLessThan(5.1 * MEBIBYTE);
		const kept = ids();
		expect(kept.length).toBeGreaterThan(100);
		expect(kept).toEqual(written.slice(-kept.length));
	});

	it("loses no line when four processes write at once, across a rotation", async () => {
		const { folder, ids, olderPath } = setUp("");
		const writers = ["a", "b", "c", "d"];
		const write = (name: string) => `
			const { readdirSync, writeFileSync } = await import("node:fs");
			const folder = ${JSON.stringify(folder)};
			writeFileSync(folder + "/ready-${name}", "");
			while (readdirSync(folder).filter((file) => file.startsWith("ready")).length < 4)
				await new Promise((resolve) => setTimeout(resolve, 2));
			const log = new subject.DecisionLog(folder);
			const decision = ${JSON.stringify(decision("", "x".repeat(3_500)))};
			for (let index = 0; index < 500; index++) await log.append({ ...decision, callId: "${name}" + index });`;
		await Promise.all(writers.map((name) => runWith("src/session/decision-log.ts", write(name))));
		const expected = writers.flatMap((name) => Array.from({ length: 500 }, (_, index) => name + index));
		expect(ids().sort()).toEqual(expected.sort());
		expect(existsSync(olderPath)).toBe(true);
	});

	it("does not wait for a process that holds the lock, and rotates once that lock is stale", async () => {
		const { log, ids, olderPath } = setUpFull();
		mkdirSync(`${log.path}.lock`);
		await log.append(decision("a"));
		expect(existsSync(olderPath)).toBe(false);
		utimesSync(`${log.path}.lock`, 0, 0);
		await log.append(decision("b"));
		expect(readFileSync(log.path, "utf8")).toBe(lineOf("b"));
		expect(ids()).toEqual(["old", "a", "b"]);
	});

	it("stops growing when it can't be rotated", async () => {
		const { log, ids, olderPath } = setUpFull();
		mkdirSync(olderPath);
		await expect(log.append(decision("a"))).rejects.toThrow(olderPath);
		expect(ids()).toEqual(["old"]);
	});

	it.each([
		["a folder", (path: string) => mkdirSync(path), /EISDIR/],
		["a pipe", (path: string) => execFileSync("mkfifo", [path]), /not a regular file/],
	])("refuses %s in its place, and reads it as empty", async (_, make, error) => {
		const { log } = setUp("");
		rmSync(log.path);
		make(log.path);
		await expect(log.append(decision("a"))).rejects.toThrow(error);
		expect(log.read()).toEqual([]);
	});

	it("reports a write that ran out of room half-way, and goes on once there is room", async () => {
		const { log, folder, ids } = setUp("");
		appendFileSync(log.path, lineOf("first"));
		const script = `
			import { createJiti } from "jiti";
			const jiti = createJiti(process.cwd() + "/", { fsCache: false });
			const { DecisionLog } = await jiti.import("./src/session/decision-log.ts");
			const log = new DecisionLog(${JSON.stringify(folder)});
			await log.append(${lineOf("cut", "x".repeat(3_000))}).catch((error) => console.log(error.code));`;
		const withFileSizeLimit = ["-c", 'ulimit -f 1 && exec "$@"', "sh"];
		const node = [process.execPath, "--input-type=module", "--eval", script];
		expect(execFileSync("sh", [...withFileSizeLimit, ...node], { encoding: "utf8" })).toBe("EFBIG\n");
		await log.append(decision("next"));
		expect(ids()).toEqual(["first", "next"]);
	});
});
