import { clip } from "../text/clip.ts";

const PROPOSAL_CHARS = 800;
const MAX_REPLY_CHARS = 160;
const MAX_TERSE_WORDS = 4;
const REPLY_WORDS =
	/^\W*(?:y|yes|yep|yeah|yup|ok|okay|sure|fine|no|nope|agreed|approved|confirmed|proceed)\b|\b(?:go ahead|go for it|do (?:it|that|so|both)|sounds good|option \w+)\b/i;

/** The end of the agent's message, if `reply` is too short to be understood without it. */
export function proposalFor(reply: string, agentMessage: string): string | undefined {
	const message = agentMessage.trim();
	if (message === "" || reply.length > MAX_REPLY_CHARS) return undefined;
	const ending = message.length > PROPOSAL_CHARS ? `[… start cut …]${message.slice(-PROPOSAL_CHARS)}` : message;
	const isReply = reply.split(/\s+/).length <= MAX_TERSE_WORDS || REPLY_WORDS.test(reply) || /[?？]/.test(ending);
	return isReply ? ending : undefined;
}

/** A message without the skill and the files that pi put in front of it. Their text may hold closing tags of its own. */
export function withoutAttachments(text: string): string {
	return withoutElement(withoutElement(text, "skill"), "file").trim();
}

function withoutElement(text: string, tag: string): string {
	const start = text.indexOf(`<${tag} name="`);
	if (start === -1) return text;
	const end = text.lastIndexOf(`</${tag}>`);
	return end < start ? text : text.slice(0, start) + text.slice(end + `</${tag}>`.length);
}

export interface QuestionResult {
	input: Readonly<Record<string, unknown>>;
	/** The result's text. */
	text: string;
	details: unknown;
}

/** What the human chose in a question tool, and what they were asked. `undefined` if they gave no answer. */
export function answerOf({ input, text, details }: QuestionResult): { text: string; proposal: string } | undefined {
	const fields = isRecord(details) ? details : {};
	if (fields.cancelled === true) return undefined;
	const field = ["answer", "answers"].find((name) => name in fields);
	const answer = field ? choicesIn(fields[field]).join("\n") : withoutQuestions(text, input);
	return answer.trim() === "" ? undefined : { text: answer, proposal: clip(JSON.stringify(input), 2 * PROPOSAL_CHARS) };
}

function choicesIn(value: unknown): string[] {
	if (typeof value === "string" || typeof value === "boolean") return [String(value)];
	if (Array.isArray(value)) return value.flatMap(choicesIn);
	if (!isRecord(value)) return [];
	const choice = value.label ?? value.answer ?? value.value;
	if (choice !== undefined) return choicesIn(choice);
	return Object.entries(value).flatMap(([name, inner]) => (isQuestionField(name) ? [] : choicesIn(inner)));
}

/** Tools often repeat the question in their result. Those are the agent's words, and must not become quotable. */
function withoutQuestions(text: string, input: unknown): string {
	if (!isRecord(input)) return text;
	return Object.entries(input).reduce((rest, [name, value]) => {
		if (typeof value !== "string") return withoutQuestions(rest, value);
		return isQuestionField(name) && value !== "" ? rest.replaceAll(value, "[the question]") : rest;
	}, text);
}

function isQuestionField(name: string): boolean {
	return /^(?:question|prompt|message|title|header|context)$/i.test(name);
}

function isRecord(value: unknown): value is Record<string, unknown> {
	return typeof value === "object" && value !== null;
}
