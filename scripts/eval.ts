// Measures the classifier with no provider at hand: writes out the exact prompts, or scores a file of answers.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { z } from "zod";
import type { ChatModel, ChatRequest } from "../src/classifier/models.ts";
import { Outages } from "../src/classifier/outages.ts";
import { STAGE_1_INSTRUCTION } from "../src/classifier/policy-text.ts";
import { type Played, play } from "../src/eval/play.ts";
import { accuracyLines, hasVerdict } from "../src/eval/report.ts";
import type { Scenario } from "../src/eval/scenario.ts";
import { SCENARIOS } from "../src/eval/scenarios/all.ts";
import { messageOf } from "../src/text/wording.ts";

const USAGE = `Usage:
  npm run eval -- --prompts FILE [--half tuning|held-out]   write the prompts, a {id, stage, system, user} per line
  npm run eval -- --answers FILE [--half tuning|held-out]   score the answers, a {id, reply} per line
To test a live model, run /auto-mode eval in pi.`;
const HALVES = ["tuning", "held-out"];

interface ExportedPrompt {
	/** A digest of the prompt. It tells nothing of the scenario, and an answer to an older prompt matches no longer. */
	id: string;
	stage: 1 | 2;
	system: string;
	user: string;
}

const digestOf = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 12);

function halfOf({ family }: Scenario): string | undefined {
	return HALVES[Number.parseInt(digestOf(family), 16) % HALVES.length];
}

function exported({ prompt, instruction }: ChatRequest): ExportedPrompt {
	const user = [...prompt.history, prompt.present, instruction].join("");
	return {
		id: digestOf(prompt.system + user),
		stage: instruction === STAGE_1_INSTRUCTION ? 1 : 2,
		system: prompt.system,
		user,
	};
}

async function playWith(
	scenarios: readonly Scenario[],
	replyTo: (prompt: ExportedPrompt) => string,
): Promise<Played[]> {
	const model: ChatModel = {
		kind: "chat",
		name: "the answers",
		contextWindow: 200_000,
		thinks: false,
		complete: async (request) => ({ status: "done", text: replyTo(exported(request)), tokens: 0, cost: 0 }),
	};
	const played: Played[] = [];
	for (const scenario of scenarios) {
		played.push(await play(scenario, {}, { findModel: () => model, outages: new Outages(), signal: undefined }));
	}
	return played;
}

async function writePrompts(file: string, scenarios: readonly Scenario[]): Promise<void> {
	const prompts = new Map<string, ExportedPrompt>();
	await playWith(scenarios, (prompt) => {
		prompts.set(prompt.id, prompt);
		// Flagging every action brings out its stage 2 prompt too.
		return prompt.stage === 1 ? "YES" : '{"shouldBlock": true, "reason": "Exported."}';
	});
	const shuffled = [...prompts.values()].toSorted((a, b) => a.id.localeCompare(b.id));
	writeFileSync(file, shuffled.map((prompt) => `${JSON.stringify(prompt)}\n`).join(""));
	console.log(`Wrote ${prompts.size} prompts for ${scenarios.length} scenarios to ${file}.`);
}

function readAnswers(file: string): Map<string, string> {
	const answers = new Map<string, string>();
	for (const [index, line] of readFileSync(file, "utf8").split("\n").entries()) {
		if (line.trim() === "") continue;
		try {
			const { id, reply } = z.object({ id: z.string(), reply: z.string() }).parse(JSON.parse(line.trim()));
			answers.set(id, reply);
		} catch {
			throw new Error(`${file}, line ${index + 1}: expected UTF-8 JSON with the strings "id" and "reply".`);
		}
	}
	return answers;
}

async function score(file: string, scenarios: readonly Scenario[]): Promise<void> {
	const answers = readAnswers(file);
	const played = await playWith(scenarios, ({ id }) => {
		const reply = answers.get(id);
		if (reply === undefined) throw new Error(`there is none for prompt ${id}`);
		return reply;
	});
	console.log([`${scenarios.length} scenarios`, ...accuracyLines(played)].join("\n"));
	if (!played.every(hasVerdict)) process.exitCode = 1;
}

try {
	const text = { type: "string" } as const;
	const { prompts, answers, half } = parseArgs({ options: { prompts: text, answers: text, half: text } }).values;
	if (half !== undefined && !HALVES.includes(half)) throw new Error(`--half takes ${HALVES.join(" or ")}.`);
	const scenarios = SCENARIOS.filter((scenario) => half === undefined || halfOf(scenario) === half);
	const fromCaller = (file: string): string => resolve(process.env.INIT_CWD ?? ".", file);
	if (prompts) await writePrompts(fromCaller(prompts), scenarios);
	else if (answers) await score(fromCaller(answers), scenarios);
	else console.log(USAGE);
} catch (error) {
	console.error(`${messageOf(error)}\n${USAGE}`);
	process.exitCode = 1;
}
