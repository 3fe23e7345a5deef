import { PRIVATE_KEY, SECRET_NAME, TOKEN, URL_PASSWORD, WEBHOOK_PATH } from "./mask-secrets.ts";

const LABEL = String.raw`(?:${SECRET_NAME}|_key|_pat)\\?["']?(?: {0,9}[:=] {0,9}| )|\b(?:bearer|basic) `;
const LABELLED_VALUE = new RegExp(String.raw`(?:${LABEL})\\?["']?(\w[\w+/=-]{19,200})(?![\w.(])`, "gi");
const PLACEHOLDER = /example|sample|dummy|fake|placeholder|change.?me|your[_-]|redacted|x{6}|0{8}|12345678|abcdefgh/i;
const STAND_IN_PASSWORD =
	/^(?:[$%{[*.]|(?:my_?)?(?:pass(?:word|wd)?|pwd|secret|token|postgres|root|admin|guest|test)$)/i;
const MIN_PASSWORD_CHARS = 6;
const MIN_DIGIT_RUNS = 3;

/**
 * Whether a text holds something with the sure shape of a credential. Masking may be generous, but this costs a
 * review: names, references and placeholders don't count.
 */
export function holdsCredential(text: string): boolean {
	const finds = (pattern: RegExp, group: number, isSure: (value: string) => boolean = () => true): boolean =>
		[...text.matchAll(pattern)].some(({ [group]: value = "" }) => !PLACEHOLDER.test(value) && isSure(value));
	return (
		finds(TOKEN, 0) ||
		finds(PRIVATE_KEY, 0) ||
		finds(WEBHOOK_PATH, 2) ||
		finds(URL_PASSWORD, 2, (value) => value.length >= MIN_PASSWORD_CHARS && !STAND_IN_PASSWORD.test(value)) ||
		finds(LABELLED_VALUE, 1, looksRandom)
	);
}

function looksRandom(value: string): boolean {
	return (value.match(/\d+/g)?.length ?? 0) >= MIN_DIGIT_RUNS && /[a-z]/i.test(value);
}
