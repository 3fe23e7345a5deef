/** `/catalogue <file>` writes out what each stage would send to each model of pi's catalogue. Nothing is sent. */
import { writeFileSync } from "node:fs";
import { Socket } from "node:net";
import * as piAi from "@mariozechner/pi-ai";
import { STAGE_1, stage2 } from "../../src/classifier/stages.ts";
import { modelFinder } from "../../src/host/models.ts";

const PROMPT = { system: "Policy. ".repeat(800), history: ["HISTORY"], present: "PRESENT" };
/** Codex reads an account out of its key. */
const KEY = `a.${btoa(JSON.stringify({ "https://api.openai.com/auth": { chatgpt_account_id: "none" } }))}.c`;
const TRIES = [
	["stage 1", STAGE_1, false],
	["stage 2", stage2("low"), false],
	["second try", stage2("low"), true],
] as const;

export default function catalogue(pi) {
	pi.registerCommand("catalogue", {
		async handler(file, ctx) {
			// Every request is stopped at its payload. Should one get further, it finds no network.
			let connections = 0;
			const refuse = () => {
				connections += 1;
				throw new Error("no connection may be made");
			};
			Socket.prototype.connect = refuse;
			globalThis.fetch = refuse;

			const rows = [];
			for (const model of piAi.getProviders().flatMap((provider) => piAi.getModels(provider))) {
				for (const [stage, { send }, isSecondTry] of TRIES) {
					const row = { model, stage, payload: undefined, error: undefined };
					const streamSimple = (sentModel, context, options) =>
						piAi.streamSimple(sentModel, context, {
							...options,
							apiKey: KEY,
							headers: { authorization: "Bearer dummy" },
							onPayload(payload) {
								row.payload = options.onPayload(payload);
								throw new Error("stopped");
							},
						});
					const found = modelFinder(pi, { ...ctx, model, modelRegistry: { streamSimple } })(undefined);
					row.error = (await send(found, PROMPT, new AbortController().signal, isSecondTry)).error;
					rows.push(row);
				}
			}
			const short = (_, value) => (typeof value === "string" ? value.slice(0, 200) : value);
			writeFileSync(file, JSON.stringify({ connections, rows }, short));
		},
	});
}
