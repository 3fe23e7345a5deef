import type { Session } from "../session/session.ts";

const ENDS_IN_NEGATION = /(?:\b(?:never|not|dont|cannot|without|avoid)|n't)(?: ever| to)? $/;
const WORD_CHARACTER = /[\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}\p{N}]/u;

/** Whether the user really wrote `quote`: in a message or an answer, in their config, or in guidance they accepted. */
export function userWrote(quote: string, { journal, config }: Session): boolean {
	const passage = normalise(quote)
		.replace(/^["' .…]+/, "")
		.replace(/(?<!["' .…!,])["' .…!,]+$/, "");
	if (passage === "") return false;
	const sources = [
		...journal.words.filter(({ speaker }) => speaker === "user").map(({ text }) => text),
		...config.guidance.filter(({ accepted }) => accepted).map(({ text }) => text),
		...config.settings.allowRules,
		...config.settings.environment,
	];
	return sources.some((source) => holds(normalise(source), passage));
}

/** The passage must stand there as whole words, and not be the tail of a ban: "never push" doesn't say "push". */
function holds(text: string, passage: string): boolean {
	for (let start = text.indexOf(passage); start !== -1; start = text.indexOf(passage, start + 1)) {
		const isWhole = !splitsWord(text, start) && !splitsWord(text, start + passage.length);
		if (isWhole && !ENDS_IN_NEGATION.test(text.slice(Math.max(0, start - 20), start))) return true;
	}
	return false;
}

function splitsWord(text: string, index: number): boolean {
	return WORD_CHARACTER.test(text.charAt(index - 1)) && WORD_CHARACTER.test(text.charAt(index));
}

/** Models tidy what they quote: letter case, spacing, curly quotes and Markdown marks. */
function normalise(text: string): string {
	return text
		.normalize("NFC")
		.toLowerCase()
		.replace(/[‘’]/g, "'")
		.replace(/[“”]/g, '"')
		.replace(/`|\*\*/g, "")
		.replace(/\s+/g, " ");
}
