import type { Settings } from "../config/types.ts";
import type { Stage } from "./consultation.ts";
import { instructionsFor } from "./policy-text.ts";
import { CHANGES_VERDICT_SCHEMA, isPlainNo, type Stage2Reply, VERDICT_SCHEMA, verdictIn } from "./verdict.ts";

const ONE_WORD_TOKENS = 16;
const VERDICT_TOKENS = 4_096;
const SECOND_TRY_TOKENS = 16_384;
/** A decision model passes a call only when it all but rules out a yes. */
const FLAG_THRESHOLD = 0.05;

export const ABOUT_ACTION = instructionsFor("stage", VERDICT_SCHEMA);
export const ABOUT_CHANGES = instructionsFor("changes", CHANGES_VERDICT_SCHEMA);

/** Whatever is not a whole, plain NO flags the call. */
export function stage1(instruction: string): Stage<"passed" | "flagged"> {
	return {
		async send(model, prompt, signal) {
			const request = { prompt, instruction, signal };
			if (model.kind === "decision") return model.decide(request, FLAG_THRESHOLD);
			return model.complete({ ...request, maxTokens: ONE_WORD_TOKENS, reasoning: "off" });
		},
		read: (text, isWhole) => (isWhole && isPlainNo(text) ? "passed" : "flagged"),
	};
}

export const STAGE_1 = stage1(ABOUT_ACTION.first);

export function stage2(reasoning: Settings["reasoningEffort"], instruction = ABOUT_ACTION.second): Stage<Stage2Reply> {
	return {
		async send(model, prompt, signal, isSecondTry) {
			if (model.kind === "decision") throw new Error("a decision model can only be the filterModel");
			const maxTokens = isSecondTry ? SECOND_TRY_TOKENS : VERDICT_TOKENS;
			return model.complete({ prompt, instruction, signal, maxTokens, reasoning });
		},
		read(text, isWhole, { history, present }) {
			const verdict = verdictIn(text, history.join("") + present);
			// The end of an allow may have held its rule, or a change of mind.
			return isWhole || verdict?.shouldBlock ? verdict : undefined;
		},
	};
}
