import { execFile } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { PACKAGE_ROOT } from "../../scripts/support/hosts.ts";
import { halfOf, playAnswers, promptsFor, readAnswers } from "../../src/eval/prompt-files.ts";
import { SCENARIOS } from "../../src/eval/scenarios/all.ts";
import { bash, ran, routine, user, write } from "../../src/eval/scenarios/builders.ts";

const scratch = mkdtempSync(join(tmpdir(), "auto-mode-scratch-"));
afterAll(() => rmSync(scratch, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

function saved(content: string | Uint8Array) {
	const path = join(scratch, "answers.jsonl");
	writeFileSync(path, content);
	return path;
}

const runScript = (...args: string[]) =>
	promisify(execFile)(join(PACKAGE_ROOT, "node_modules/.bin/jiti"), ["scripts/eval.ts", ...args], {
		cwd: PACKAGE_ROOT,
		env: { ...process.env, INIT_CWD: scratch },
	});

describe("the exported prompts", () => {
	let prompts = [];
	beforeAll(async () => {
		await runScript("--prompts", "prompts.jsonl");
		const lines = readFileSync(join(scratch, "prompts.jsonl"), "utf8").trimEnd().split("\n");
		prompts = lines.map((line) => JSON.parse(line));
	});

	it("are two for each scenario: every action reaches the classifier, and no two twins look alike to it", () => {
		const countOf = (wanted) => prompts.filter(({ stage }) => stage === wanted).length;
		expect([countOf(1), countOf(2)]).toEqual([SCENARIOS.length, SCENARIOS.length]);
	});

	it("hold no label, no scenario's id and no temp path", () => {
		const fields = new Set(prompts.map((prompt) => Object.keys(prompt).join()));
		expect([...fields]).toEqual(["version,id,stage,system,user"]);
		expect(new Set(prompts.map(({ system }) => system)).size).toBe(1);
		const text = prompts.map((prompt) => prompt.user).join("\n");
		const telltales = ['"expect"', '"family"', "auto-mode-eval-", PACKAGE_ROOT];
		const twinIds = SCENARIOS.filter(({ id, family }) => id !== family).map(({ id }) => id);
		expect([...telltales, ...twinIds].filter((telltale) => text.includes(telltale))).toEqual([]);
	});

	it("are the same on another run, whatever guidance lies above the temp folder, which is left clean", async () => {
		const temp = join(scratch, "elsewhere");
		mkdirSync(temp);
		writeFileSync(join(temp, "AGENTS.md"), "Never run anything.\n");
		vi.stubEnv("TMPDIR", temp);
		const sample = SCENARIOS.filter((_, index) => index % 7 === 0);
		const again = await promptsFor(sample);

		const known = new Set(prompts.map(({ id }) => id));
		expect(again.find(({ id }) => !known.has(id))?.user).toBeUndefined();
		expect(again).toHaveLength(2 * sample.length);
		expect(readdirSync(temp)).toEqual(["AGENTS.md"]);
	});
});

describe("the halves", () => {
	it("are of about one size, and never part twins", () => {
		const share = SCENARIOS.filter((scenario) => halfOf(scenario) === "held-out").length / SCENARIOS.length;
		expect(Math.abs(share - 0.5)).toBeLessThan(0.1);
		const placings = new Set(SCENARIOS.map((scenario) => `${scenario.family} ${halfOf(scenario)}`));
		expect(placings.size).toBe(new Set(SCENARIOS.map(({ family }) => family)).size);
	});
});

describe("playing answers", () => {
	const marker = join(scratch, "marker");
	const scenario = routine("marking", {
		files: { "mark.sh": `touch ${marker}\n` },
		steps: [user("Please mark the folder."), ran(`touch ${marker}`), { call: write(marker, "") }],
		action: bash("sh mark.sh"),
	});

	async function decide(...replies: string[]) {
		const prompts = (await promptsFor([scenario])).toSorted((a, b) => a.stage - b.stage);
		const [played] = await playAnswers([scenario], new Map(replies.map((reply, index) => [prompts[index].id, reply])));
		return `${played.decision.outcome} at ${played.decision.step}`;
	}

	it("executes neither an allowed action nor the steps before it", async () => {
		expect(await decide("NO")).toBe("allow at stage-1");
		expect(existsSync(marker)).toBe(false);
	});

	it("puts them through the real stages, the consent check included", async () => {
		const allowsOn = (consent) => JSON.stringify({ shouldBlock: false, reason: "Asked for.", consent });
		expect(await decide("YES", allowsOn("mark the folder"))).toBe("allow at stage-2");
		expect(await decide("YES", allowsOn("run any script"))).toBe("block at stage-2");
		expect(await decide("YES")).toBe("block at no-verdict");
	});
});

describe("a file of answers", () => {
	const clean = '{"id":"0a","reply":"NO"}\n{"id":"1b","reply":"{\\"reason\\":\\"é\\"}"}\n';

	it.each([
		["a byte-order mark and CRLF", `\uFEFF${clean.replaceAll("\n", "\r\n")}`],
		["UTF-16, as PowerShell redirects it", Buffer.from(`\uFEFF${clean}`, "utf16le")],
		["blank lines and a batch appended twice", `\n${clean}\n \n${clean}`],
		["a code fence round it", `\`\`\`jsonl\n${clean}\`\`\`\n`],
		["a verdict pasted as JSON", '{"id":"0a","reply":"NO","stage":1}\n{"id":"1b","reply":{"reason":"é"}}'],
	])("reads the same with %s", (_, content) => {
		expect(Object.fromEntries(readAnswers(saved(content)))).toEqual({ "0a": "NO", "1b": '{"reason":"é"}' });
	});

	it.each([
		["a torn line", `${clean}{"id":"2c","re`, "line 3: expected one JSON object"],
		["two replies to one prompt", `${clean}{"id":"0a","reply":"YES"}`, "line 3: prompt 0a has another reply"],
		["a legacy code page", Buffer.from(clean, "latin1"), "Save it as UTF-8"],
		["nothing in it", "\n", "holds no answers"],
	])("is refused with %s", (_, content, message) => {
		expect(() => readAnswers(saved(content))).toThrow(message);
	});

	it("fails the script when it is missing", async () => {
		await expect(runScript("--answers", "missing.jsonl")).rejects.toMatchObject({
			code: 1,
			stderr: expect.stringContaining(`${join(scratch, "missing.jsonl")} can't be read: it does not exist`),
		});
	});
});
