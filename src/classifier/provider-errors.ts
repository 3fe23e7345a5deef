import { clip } from "../text/clip.ts";
import { maskSecrets } from "../text/mask-secrets.ts";
import type { Failed } from "./models.ts";

const MAX_READ_CHARS = 8_000;
const MAX_QUOTED_CHARS = 300;

type Kind = "size" | "credentials" | "quota" | "model" | "rate" | "connection" | "server" | "request" | "other";

const ANOTHER_MODEL = "pick another model with /auto-mode model";

/** What went wrong, and the remedy. */
const WORDING: Record<Kind, [fault: string, remedy: string]> = {
	size: ["the prompt is too long for it", `Give it a larger window, or ${ANOTHER_MODEL}`],
	credentials: ["its credentials are missing or were refused", "Use /login, or set the provider's API key"],
	quota: ["the account's quota is used up", `Add credit, wait for the limit to reset, or ${ANOTHER_MODEL}`],
	model: ["the provider does not offer it to this account", `Check its id and address, or ${ANOTHER_MODEL}`],
	rate: ["the provider is limiting requests", "Wait a little, or set a fallbackModel"],
	connection: ["the connection failed", "Check the network, and that the server is up"],
	server: ["the provider failed", "Try again soon, or set a fallbackModel"],
	request: ["the provider refused the request", `Check reasoningEffort and models.json, or ${ANOTHER_MODEL}`],
	other: ["the request failed", `If that goes on, ${ANOTHER_MODEL}`],
};

/** pi passes an error on as text, in each SDK's own form. The first kind with its status or its words counts. */
const SIGNS: readonly [kind: Kind, status: RegExp | undefined, words: RegExp][] = [
	[
		"quota",
		/402/,
		/insufficient.?(?:quota|credit|balance)|credit balance|available balance|out of budget|over quota|quota exceeded|exceeded your (?:current )?quota|usage.?limit/i,
	],
	["rate", /429/, /rate.?limit|too many requests|throttl|resource.?exhausted/i],
	[
		"credentials",
		/401|403/,
		/(?:no|missing|invalid|incorrect) (?:x-)?api.?key|api.?key (?:not valid|expired)|is not configured|could not load credentials|unauthori[sz]ed|authentication.?(?:error|failed)|AccessDenied|UnrecognizedClient|ExpiredToken|token (?:has |is )?expired|refresh OAuth/i,
	],
	["model", /404/, /model.?not.?(?:found|supported)|unknown model|model identifier is invalid/i],
	["server", /408|409|5\d\d/, /overloaded|provider.?returned.?(?:an.?)?error/i],
	["request", /400|422/, /^Validation error|invalid_request_error|INVALID_ARGUMENT|unsupported.(?:value|parameter)/i],
	[
		"connection",
		undefined,
		/connection|network|socket|fetch failed|terminated|other side closed|premature close|stream ended|ended without|did not get a response|upstream.?connect|reset before headers|timed? ?out|ECONN|EPIPE|ENOTFOUND|EAI_AGAIN/i,
	],
	[
		"server",
		undefined,
		/(?:server|internal|api|model stream).?error|unavailable|(?:finish_reason|stopped with): error|retry (?:delay|your request)|\b(?:429|50[0234])\b/i,
	],
];
const PASSING: readonly Kind[] = ["rate", "connection", "server"];
/** Gateways wrap these in words that pi takes for a passing fault. */
const LASTING: readonly Kind[] = ["credentials", "quota", "model"];
const UNEXPLAINED: readonly Kind[] = ["request", "other"];
const STATUS =
	/^(?:[^{]{0,80}error \(|[\w ]{0,40}: )?([45]\d\d)\b|"(?:code|status)\\*": ?([45]\d\d)\b|\b(?:status|HTTP):? ([45]\d\d)\b/i;
/** Where the SDKs and gateways put the words, the innermost first. */
const MESSAGE_FIELDS = ["metadata", "raw", "error", "errors", "message", "Message", "detail", "msg"];

export interface ProviderError {
	kind: Kind;
	/** What went wrong, the provider's own words and the remedy, with no full stop at the end. */
	sentence: string;
	isWorthRetrying: boolean;
	/** Whether a request with other settings might be taken. */
	mayBeTheRequest: boolean;
	/** How long the provider asked to be left alone. */
	waitMs: number | undefined;
}

export function readProviderError(failed: Failed): ProviderError {
	const error = failed.error.slice(0, MAX_READ_CHARS);
	const status = statusIn(error) ?? String(failed.httpStatus ?? "");
	const kind = failed.status === "too-long" ? "size" : kindOf(error, status);
	const waitMs = failed.waitMs ?? waitNamedIn(error);
	const isPassing = (failed.piWouldRetry ?? PASSING.includes(kind)) || /^(?:408|409|5)/.test(status);
	const [fault, remedy] = WORDING[kind];
	const words = clip(maskSecrets(wordsIn(error)), MAX_QUOTED_CHARS);
	const evidence = [status && `HTTP ${status}`, words && `"${words}"`].filter(Boolean).join(", ");
	return {
		kind,
		sentence: `${fault}${evidence && `: ${evidence}`}. ${remedy}`,
		isWorthRetrying: waitMs !== undefined || (isPassing && !LASTING.includes(kind)),
		// A gateway may pass a refusal on as a failure of the provider's, but keeps its status.
		mayBeTheRequest: isPassing ? /400|422/.test(status) && !LASTING.includes(kind) : UNEXPLAINED.includes(kind),
		waitMs,
	};
}

/** Whether the provider turned the request down for the effort that it asked for. */
export function refusesEffort(failed: Failed): boolean {
	return /reasoning|thinking|effort|unsupported value/i.test(failed.error) && readProviderError(failed).mayBeTheRequest;
}

function kindOf(error: string, status: string): Kind {
	return SIGNS.find(([, statuses, words]) => statuses?.test(status) || words.test(error))?.[0] ?? "other";
}

function statusIn(error: string): string | undefined {
	return STATUS.exec(error)?.slice(1).find(Boolean);
}

/** Google, and OpenAI within a stream, name the wait in the message. */
function waitNamedIn(error: string): number | undefined {
	const [, amount, unit] =
		/(?:retryDelay[\\": ]{1,12}|(?:retry|try again) in )(\d+(?:\.\d+)?) ?(ms|s)/i.exec(error) ?? [];
	return amount ? Number(amount) * (unit === "ms" ? 1 : 1000) : undefined;
}

/** The words for people, out of a JSON body or an HTML page. */
function wordsIn(error: string): string {
	const start = error.search(/\[?\s{0,9}\{\s*\\?["']/);
	const words = start < 0 ? withoutMarkup(error) : (messageIn(error.slice(start)) ?? error.slice(0, start));
	const line = words.replace(/\s+/g, " ").trim();
	return line.replace(/^(?:.{0,80}error \()?[45]\d\d\b\)?:? ?(?:status code \(no body\))?/, "").replace(/[.:]$/, "");
}

function messageIn(json: string): string | undefined {
	try {
		return messageOfValue(JSON.parse(json.slice(0, Math.max(json.lastIndexOf("}"), json.lastIndexOf("]")) + 1)));
	} catch {
		// The body may have been cut short.
		return /"message\\*":\s*\\*"([^"\\]+)/.exec(json)?.[1];
	}
}

function messageOfValue(value: unknown): string | undefined {
	if (typeof value === "string") return wordsIn(value) || undefined;
	if (typeof value !== "object" || value === null) return undefined;
	const parts = Array.isArray(value) ? value : MESSAGE_FIELDS.map((field) => Reflect.get(value, field));
	return parts.map(messageOfValue).find(Boolean);
}

function withoutMarkup(error: string): string {
	if (!/<(?:!doctype|html)/i.test(error)) return error;
	return /<(?:title|h1)>([^<]*)/i.exec(error)?.[1] ?? "a web page";
}
