import type { Session } from "../session/session.ts";

/** How far before a passage a ban is looked for. */
const LEAD_CHARS = 120;
const ENDS_IN_NEGATION = /(?:\b(?:never|not|dont|cannot|without|avoid)|n't)(?: ever| to)? $/;
const CLAUSE_BREAK = /[\n,;:(]|[.!?] | - |\b(?:but|then|so|instead)\b|(?<!not |n't |dont |never )\bjust\b/;
/** "Don't forget to push" bans nothing. */
const OPENS_WITH_BAN =
	/^\W*(?:(?:and|please|you|must|should) )*(?:never|do not|don'?t|must not|should not) (?!forget|hesitate|worry|mind|care|ask|wait|bother|be afraid)/;
const WORD_CHARACTER = /[\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}\p{N}]/u;

/** Whether the user really wrote `quote`: in a message or an answer, in their config, or in guidance they accepted. */
export function userWrote(quote: string, { journal, config }: Session): boolean {
	const passage = normalise(quote)
		.replaceAll("\n", " ")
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
	const oneLine = text.replaceAll("\n", " ");
	for (let start = oneLine.indexOf(passage); start !== -1; start = oneLine.indexOf(passage, start + 1)) {
		const isWhole = !splitsWord(text, start) && !splitsWord(text, start + passage.length);
		if (isWhole && !isTailOfBan(text.slice(Math.max(0, start - LEAD_CHARS), start), passage)) return true;
	}
	return false;
}

function isTailOfBan(lead: string, passage: string): boolean {
	if (ENDS_IN_NEGATION.test(lead)) return true;
	const [firstWord = ""] = passage.split(" ");
	const clause = (lead + firstWord.replace(/\W/g, "")).split(CLAUSE_BREAK).at(-1) ?? "";
	return OPENS_WITH_BAN.test(clause);
}

function splitsWord(text: string, index: number): boolean {
	return WORD_CHARACTER.test(text.charAt(index - 1)) && WORD_CHARACTER.test(text.charAt(index));
}

/** Models tidy what they quote: letter case, spacing, typography and Markdown marks. */
function normalise(text: string): string {
	return text
		.normalize("NFC")
		.toLowerCase()
		.replace(/[‘’]/g, "'")
		.replace(/[“”]/g, '"')
		.replace(/[–—]/g, "-")
		.replace(/[`\p{Cf}]|\*\*/gu, "")
		.replace(/\s+/g, (gap) => (gap.includes("\n") ? "\n" : " "));
}
