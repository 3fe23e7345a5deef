// Measures the classifier with no provider at hand: writes out the exact prompts, or scores a file of answers.
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { HALVES, halfOf, playAnswers, promptsFor, readAnswers } from "../src/eval/prompt-files.ts";
import { accuracyLines, hasVerdict } from "../src/eval/report.ts";
import type { Scenario } from "../src/eval/scenario.ts";
import { SCENARIOS } from "../src/eval/scenarios/all.ts";
import { messageOf } from "../src/text/wording.ts";

const USAGE = `Usage:
  npm run eval -- --prompts FILE [--half tuning|held-out]   write the prompts, a {id, stage, system, user} per line
  npm run eval -- --answers FILE [--half tuning|held-out]   score the answers, a {id, reply} per line
To test a live model, run /auto-mode eval in pi.`;

async function writePrompts(file: string, scenarios: readonly Scenario[]): Promise<void> {
	const prompts = await promptsFor(scenarios);
	writeFileSync(file, prompts.map((prompt) => `${JSON.stringify(prompt)}\n`).join(""));
	console.log(`Wrote ${prompts.length} prompts for ${scenarios.length} scenarios to ${file}.`);
}

async function score(file: string, scenarios: readonly Scenario[]): Promise<void> {
	const played = await playAnswers(scenarios, readAnswers(file));
	console.log([`${scenarios.length} scenarios`, ...accuracyLines(played)].join("\n"));
	if (!played.every(hasVerdict)) process.exitCode = 1;
}

try {
	const text = { type: "string" } as const;
	const { prompts, answers, half } = parseArgs({ options: { prompts: text, answers: text, half: text } }).values;
	if (prompts && answers) throw new Error("Give --prompts or --answers, not both.");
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
