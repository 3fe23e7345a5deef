import type { Settings } from "../config/types.ts";
import type { Stage } from "./consultation.ts";
import { STAGE_1_INSTRUCTION, stage2Instruction } from "./policy-text.ts";
import { isPlainNo, type Stage2Reply, VERDICT_SCHEMA, verdictIn } from "./verdict.ts";

const ONE_WORD_TOKENS = 16;
const VERDICT_TOKENS = 4_096;
const SECOND_TRY_TOKENS = 16_384;
/** A decision model passes a call only when it all but rules out a yes. */
const FLAG_THRESHOLD = 0.05;

const STAGE_2_INSTRUCTION = stage2Instruction(VERDICT_SCHEMA);

/** Whatever is not a whole, plain NO flags the call. */
export const STAGE_1: Stage<"passed" | "flagged"> = {
	async send(model, prompt, signal) {
		const request = { prompt, instruction: STAGE_1_INSTRUCTION, signal };
		if (model.kind === "decision") return model.decide(request, FLAG_THRESHOLD);
		return model.complete({ ...request, maxTokens: ONE_WORD_TOKENS, reasoning: "off" });
	},
	read: (text, isWhole) => (isWhole && isPlainNo(text) ? "passed" : "flagged"),
};

export function stage2(reasoning: Settings["reasoningEffort"]): Stage<Stage2Reply> {
	return {
		async send(model, prompt, signal, isSecondTry) {
			if (model.kind === "decision") throw new Error("a decision model can only be the filterModel");
			const maxTokens = isSecondTry ? SECOND_TRY_TOKENS : VERDICT_TOKENS;
			return model.complete({ prompt, instruction: STAGE_2_INSTRUCTION, signal, maxTokens, reasoning });
		},
		read(text, isWhole, { history, present }) {
			const verdict = verdictIn(text, history.join("") + present);
			// The end of an allow may have held its rule, or a change of mind.
			return isWhole || verdict?.shouldBlock ? verdict : undefined;
		},
	};
}
