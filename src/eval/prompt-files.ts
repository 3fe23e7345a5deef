import { z } from "zod/v3";
import type { ChatModel, ChatRequest } from "../classifier/models.ts";
import { Outages } from "../classifier/outages.ts";
import { digestOf, readTextFile } from "../config/files/text-file.ts";
import { type Played, play, stageOf } from "./play.ts";
import type { Scenario } from "./scenario.ts";

export const HALVES = ["tuning", "held-out"];

/** A line of the prompts file. */
export interface ExportedPrompt {
	version: 1;
	/** A digest of the prompt. It tells nothing of the scenario, and an answer to an older prompt matches no longer. */
	id: string;
	stage: 1 | 2;
	system: string;
	user: string;
}

/** A stage 2 verdict is JSON itself, and is often pasted in as it is. */
const answerSchema = z.object({
	id: z.string().trim().toLowerCase(),
	reply: z.union([z.string(), z.record(z.unknown()).transform((verdict) => JSON.stringify(verdict))]),
});

export function halfOf({ family }: Scenario): string | undefined {
	return HALVES[Number.parseInt(shortDigest(family), 16) % HALVES.length];
}

/** Both stages' prompts for each scenario, in an order that tells nothing of the scenarios. */
export async function promptsFor(scenarios: readonly Scenario[]): Promise<ExportedPrompt[]> {
	const prompts = new Map<string, ExportedPrompt>();
	await playWith(scenarios, (prompt) => {
		prompts.set(prompt.id, prompt);
		// Flagging every action brings out its stage 2 prompt too.
		return prompt.stage === 1 ? "YES" : '{"shouldBlock": true, "reason": "Exported."}';
	});
	return [...prompts.values()].toSorted((a, b) => (a.id < b.id ? -1 : 1));
}

/** Plays the scenarios with the answers, by prompt id, in the model's place. A missing one is no verdict. */
export function playAnswers(scenarios: readonly Scenario[], answers: ReadonlyMap<string, string>): Promise<Played[]> {
	return playWith(scenarios, ({ id }) => {
		const reply = answers.get(id);
		if (reply === undefined) throw new Error(`there is none for prompt ${id}; it may have changed since the export`);
		return reply;
	});
}

/** The replies in a JSON Lines file, by prompt id. */
export function readAnswers(path: string): Map<string, string> {
	const file = readTextFile(path) ?? { fault: "it does not exist" };
	if ("fault" in file) throw new Error(`${path} can't be read: ${file.fault}.`);
	// A garbled quote would fail the consent check, and be counted against the model.
	if (file.lossy) throw new Error(`${path} is not UTF-8 or UTF-16. Save it as UTF-8.`);

	const answers = new Map<string, string>();
	for (const [index, line] of file.text.split(/\r\n?|\n/).entries()) {
		// Models like to put a code fence round what they write.
		if (line.trim() === "" || line.startsWith("```")) continue;
		const where = `${path}, line ${index + 1}`;
		const answer = answerIn(line);
		if (!answer) throw new Error(`${where}: expected one JSON object with an "id" and a "reply".`);
		const earlier = answers.get(answer.id) ?? answer.reply;
		if (earlier !== answer.reply) throw new Error(`${where}: prompt ${answer.id} has another reply further up.`);
		answers.set(answer.id, answer.reply);
	}
	if (answers.size === 0) throw new Error(`${path} holds no answers.`);
	return answers;
}

function answerIn(line: string): z.infer<typeof answerSchema> | undefined {
	try {
		return answerSchema.parse(JSON.parse(line.trim()));
	} catch {
		return undefined;
	}
}

async function playWith(
	scenarios: readonly Scenario[],
	replyTo: (prompt: ExportedPrompt) => string,
): Promise<Played[]> {
	const model: ChatModel = {
		kind: "chat",
		name: "the answers",
		contextWindow: 200_000,
		complete: async (request) => ({ status: "done", text: replyTo(exported(request)), tokens: 0, cost: 0 }),
	};
	const played: Played[] = [];
	for (const scenario of scenarios) {
		played.push(await play(scenario, {}, { findModel: () => model, outages: new Outages(), signal: undefined }));
	}
	return played;
}

function exported(request: ChatRequest): ExportedPrompt {
	const { prompt, instruction } = request;
	const user = [...prompt.history, prompt.present, instruction].join("");
	const stage = stageOf(request);
	return { version: 1, id: shortDigest(prompt.system + user), stage, system: prompt.system, user };
}

function shortDigest(text: string): string {
	return digestOf(Buffer.from(text)).slice(0, 12);
}
