import { clip } from "../text/clip.ts";

const PROPOSAL_CHARS = 800;
const MAX_REPLY_CHARS = 160;
/** For a reply that opens with yes or no, and goes on to set conditions. */
const MAX_PLAIN_REPLY_CHARS = 400;
const MAX_TERSE_WORDS = 4;
const OPENS_AS_REPLY = /^\W*(?:y|yes|yep|yeah|yup|ok|okay|sure|fine|no|nope|agreed|approved|confirmed|proceed)\b/i;
const REFERS_BACK = /\b(?:go ahead|go for it|do (?:it|that|so|both)|sounds good|option \w+)\b/i;
const ATTACHMENT_START = /<(?:skill|file) name="/;
const ATTACHMENT_END = /<\/(?:skill|file)>/g;

const ANSWER_FIELDS = ["answer", "answers", "response"];
const QUESTION_FIELDS = ["question", "prompt", "message", "title", "header", "context", "text"];
/** The user agrees to what they were shown, and that is not an option's hidden `value`. */
const SHOWN_FIELDS = ["questions", ...QUESTION_FIELDS, "options", "choices", "label", "description"];
/** Besides the question, what a tool may keep next to an answer that the user did not choose. */
const UNCHOSEN_FIELD = /^(?:options|choices|description|id|kind|type|was\w+)$/i;

/** The end of the agent's message, if `reply` is too short to be understood without it. */
export function proposalFor(reply: string, agentMessage: string): string | undefined {
	const message = agentMessage.trim();
	if (message === "" || reply.length > MAX_PLAIN_REPLY_CHARS) return undefined;
	const ending = message.length > PROPOSAL_CHARS ? `[… start cut …]${message.slice(-PROPOSAL_CHARS)}` : message;
	if (OPENS_AS_REPLY.test(reply)) return ending;
	const isReply = reply.split(/\s+/).length <= MAX_TERSE_WORDS || REFERS_BACK.test(reply) || /[?？]/.test(ending);
	return isReply && reply.length <= MAX_REPLY_CHARS ? ending : undefined;
}

/** A message without the skill and the files that pi put in front of it. Their text may hold tags of its own. */
export function withoutAttachments(text: string): string {
	const start = text.search(ATTACHMENT_START);
	const end = [...text.matchAll(ATTACHMENT_END)].at(-1);
	if (start === -1 || !end || end.index < start) return text.trim();
	return (text.slice(0, start) + text.slice(end.index + end[0].length)).trim();
}

export interface QuestionResult {
	input: Readonly<Record<string, unknown>>;
	/** The result's text. */
	text: string;
	details: unknown;
}

export interface Answer {
	text: string;
	proposal: string;
}

/** What the human chose in a question tool, each choice with what they were asked. */
export function answersOf({ input, text, details }: QuestionResult): Answer[] {
	const fields = isRecord(details) ? details : {};
	if (fields.cancelled === true) return [];
	const field = ANSWER_FIELDS.find((name) => name in fields);
	const given = field ? fields[field] : withoutQuestions(text, input);
	const parts = field === "answers" && isRecord(given) ? Object.entries(given) : [];
	const paired = parts.map(([key, answer]) => ({ answer, question: questionFor(key, answer, input) }));
	const isPaired = paired.length > 0 && paired.every(({ question }) => question);
	return (isPaired ? paired : [{ answer: given, question: input }])
		.map(({ answer, question }) => ({
			text: choicesIn(answer).join("\n"),
			proposal: clip(JSON.stringify(question, SHOWN_FIELDS), 2 * PROPOSAL_CHARS),
		}))
		.filter((answer) => answer.text.trim() !== "");
}

/** Answers may come in any order. Each names its question by id or by wording, in a field or as its key. */
function questionFor(key: string, answer: unknown, { questions }: QuestionResult["input"]): object | undefined {
	const name = isRecord(answer) ? (answer.id ?? answer.question ?? key) : key;
	const matches = [questions].flat().filter((asked) => isRecord(asked) && [asked.id, asked.question].includes(name));
	return matches.length === 1 && isRecord(matches[0]) ? matches[0] : undefined;
}

function choicesIn(value: unknown): string[] {
	if (typeof value === "string" || typeof value === "boolean") return [String(value)];
	if (Array.isArray(value)) return value.flatMap(choicesIn);
	if (!isRecord(value)) return [];
	const choice = value.label ?? value.answer ?? value.value ?? value.text;
	if (choice !== undefined) return choicesIn(choice);
	return Object.entries(value).flatMap(([name, inner]) =>
		QUESTION_FIELDS.includes(name) || UNCHOSEN_FIELD.test(name) ? [] : choicesIn(inner),
	);
}

/** Tools often repeat the question in their result. Those are the agent's words, and must not become quotable. */
function withoutQuestions(text: string, input: unknown): string {
	if (!isRecord(input)) return text;
	return Object.entries(input).reduce((rest, [name, value]) => {
		if (typeof value !== "string") return withoutQuestions(rest, value);
		return QUESTION_FIELDS.includes(name) && value !== "" ? rest.replaceAll(value, "[the question]") : rest;
	}, text);
}

function isRecord(value: unknown): value is Record<string, unknown> {
	return typeof value === "object" && value !== null;
}
