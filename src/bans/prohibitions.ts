const MAX_SENTENCE_CHARS = 400;
/** How much of a longer sentence is kept before the words that forbid. */
const LEAD_CHARS = 120;

/** After "don't" or "never", these tell or reassure; they forbid nothing. */
const HARMLESS_VERBS =
	"forget|worry|hesitate|mind|know|think|see|understand|care|remember|recall|believe|seem|exist|match|pass|appear";

const FORBIDDING = new RegExp(
	[
		`\\b(?:don'?t|do not|never)\\b(?! (?:really |even )?(?:${HARMLESS_VERBS})\\b)`,
		"\\b(?:must|should|shall|may|are|is)(?: not|n'?t) (?:be |ever |to |allowed|permitted|supposed)",
		"\\b(?:must|should)(?: not|n'?t)\\b|\\byou (?:may not|can'?t|cannot)\\b|\\b(?:cannot|can'?t) be \\w+ed\\b",
		"\\b(?:let'?s|rather(?: you)?|prefer(?: you)?|try|but|and|careful|sure) (?:not|didn'?t)\\b",
		"\\b(?:avoid|refrain|forbid(?:den)?|prohibited|off[- ]limits|hands off|hold off|frozen|untouched)\\b",
		"\\b(?:stay|keep) (?:out|away|off|within|inside)\\b|\\bunder no circumstances?\\b|\\bread[- ]?only\\b",
		"\\b(?:leave|keep|stays?|remains?)\\b.{0,120}\\b(?:alone|as[- ]is|as (?:it is|they are)|unchanged|intact|uncommitted)\\b",
		"\\b(?:without|stop|no|no more) (?:[a-z]{2,20}ing)\\b",
		"\\b(?:no|without) (?:(?:any|more|further|code|file|new) ){0,2}(?:changes?|edits?|modifications?|writes|commits?|pushes|files|dependencies|deploys?|branches|network|internet)\\b",
		"\\b(?:change|edit|touch|modify|write) (?:nothing|only)\\b|\\b(?:restrict|limit|confine) (?:your|the|all|changes|edits)",
		"\\bonly (?:ever )?(?:edit|change|touch|modify|write|work|read|look|use|run|push|commit|delete|explain|plan|review)\\b",
		"\\b(?:ask|check with|tell) me (?:first|before)\\b|\\b(?:ask|wait) (?:first|before|for my|until)\\b|\\bnot yet\\b",
	].join("|"),
	"i",
);

/** "Don't touch it" means nothing without the sentence before. */
const REFERS_BACK = /\b(?:touch|edit|change|modify|delete|overwrite|leave) (?:it|them|that|this|those)\b/i;

/** The sentences of a user's message that forbid or restrict something. A very long one is cut around those words. */
export function prohibitionsIn(text: string): string[] {
	const sentences = sentencesOf(text);
	return sentences.flatMap((sentence, index) => {
		const parts = forbiddingParts(sentence);
		const before = sentences[index - 1];
		const hasRoom = before !== undefined && before.length + sentence.length < MAX_SENTENCE_CHARS;
		return parts.length > 0 && hasRoom && REFERS_BACK.test(sentence) ? [`${before} ${sentence}`] : parts;
	});
}

function sentencesOf(text: string): string[] {
	const sentences: string[][] = [];
	let inList = false;
	for (const line of text.replaceAll("’", "'").split("\n")) {
		const plain = line.replace(/\s+/g, " ").trim();
		if (plain === "") continue;
		// The items under "Don't touch these:" belong to that sentence.
		if (inList && /^([-*•]|\d+[.)]) /.test(plain)) {
			sentences.at(-1)?.push(plain);
			continue;
		}
		const parts = plain.split(/(?<=[.!?]) /);
		for (const part of parts) sentences.push([part]);
		inList = plain.endsWith(":") && FORBIDDING.test(parts.at(-1) ?? "");
	}
	return sentences.map((lines) => lines.join(" "));
}

function forbiddingParts(sentence: string): string[] {
	const parts: string[] = [];
	let rest = sentence;
	for (let found = rest.search(FORBIDDING); found >= 0; found = rest.search(FORBIDDING)) {
		const start = rest.length <= MAX_SENTENCE_CHARS ? 0 : Math.max(0, found - LEAD_CHARS);
		parts.push(rest.slice(start, start + MAX_SENTENCE_CHARS));
		rest = rest.slice(start + MAX_SENTENCE_CHARS);
	}
	return parts;
}
