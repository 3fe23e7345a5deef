import { AgentSession } from "@mariozechner/pi-coding-agent";
import fc from "fast-check";
import { expect, it } from "vitest";
import { readProviderError, refusesEffort } from "../../src/classifier/provider-errors.ts";

const read = (error: string, more = {}) => readProviderError({ status: "failed", error, ...more });
const json = JSON.stringify;
const google = (code: number, message: string, details = []) =>
	json({ error: { message: json({ error: { code, message, details } }, null, 2), code, status: "" } });

it.each([
	[
		`401 ${json({ type: "error", error: { type: "api_error", message: "Bad key" } })}`,
		"credentials",
		'HTTP 401, "Bad key"',
	],
	[google(400, "API key not valid."), "credentials", 'HTTP 400, "API key not valid"'],
	["No API key for provider: openai", "credentials", '"No API key for provider: openai"'],
	[
		`my-gateway API error (429): ${json({ message: "No more", code: "insufficient_quota" })}`,
		"quota",
		'HTTP 429, "No more"',
	],
	[`404: ${json([{ error: { message: "No such model" } }])}`, "model", 'HTTP 404, "No such model"'],
	[`400 ${json({ detail: "Bad field" })}`, "request", 'HTTP 400, "Bad field"'],
	['400 {"error":{"message":"Bad field","more":"cut sho', "request", 'HTTP 400, "Bad field"'],
	[`400 ${json({ surprise: 1 })}`, "request", "HTTP 400. "],
	["Provider finish_reason: content_filter", "other", "content_filter"],
])("gives up on %s", (error, kind, evidence) => {
	expect(read(error)).toMatchObject({ kind, isWorthRetrying: false, sentence: expect.stringContaining(evidence) });
	expect(read(error).sentence).toMatch(/^[^{}]+\. [A-Z][^{}]+$/);
});

it.each([
	["Throttling error: Too many tokens, please wait", "Too many tokens"],
	[`400 ${json({ message: "Provider returned error", metadata: { raw: json({ error: "Busy" }) } })}`, '"Busy"'],
	[json({ type: "error", error: { type: "api_error", message: "Try later" } }), '"Try later"'],
	["502 <!DOCTYPE html><html><title>Bad gateway</title><body>…", 'HTTP 502, "Bad gateway"'],
	["503 status code (no body)", "HTTP 503. "],
	[google(429, "Resource has been exhausted (e.g. check quota)."), "HTTP 429"],
	["connect ECONNREFUSED 127.0.0.1:404", 'connection failed: "connect'],
	["other side closed", "other side closed"],
	["http2 request did not get a response", "http2"],
])("tries again after %s", (error, evidence) => {
	expect(read(error)).toMatchObject({ isWorthRetrying: true, sentence: expect.stringContaining(evidence) });
	expect(read(error).sentence).not.toMatch(/[{<]/);
});

it("retries each error that pi 0.73 retries, whose test is private", () => {
	const isRetried = AgentSession.prototype._isRetryableError;
	const phrases = /return \/(.+)\/i/.exec(String(isRetried))[1].replaceAll(".?", " ").replaceAll("?", "").split("|");
	const errors = phrases.map((phrase) => `Upstream said ${phrase} today`);
	expect(errors.filter((errorMessage) => isRetried.call({}, { stopReason: "error", errorMessage }))).toHaveLength(29);
	expect(errors.filter((error) => !read(error).isWorthRetrying)).toEqual([]);
});

it.each([
	["400 Bad field", true],
	["400 Provider returned error", true],
	["This cap is too low", true],
	["400 API key not valid", false],
	["500 It broke", false],
	["fetch failed", false],
])("knows whether other settings might get past %s", (error, mayBeTheRequest) => {
	expect(read(error)).toMatchObject({ mayBeTheRequest });
});

it("lets pi's own test decide, unless the fault is one that lasts", () => {
	expect(read("The model is at capacity", { piWouldRetry: true }).isWorthRetrying).toBe(true);
	expect(read("429 See billing", { piWouldRetry: false }).isWorthRetrying).toBe(false);
	expect(read("401 Bad key", { piWouldRetry: true }).isWorthRetrying).toBe(false);
});

it("takes the status from the response where the text has none", () => {
	expect(read("Sign in again", { httpStatus: 401 }).sentence).toMatch(/HTTP 401, "Sign in again". Use \/login/);
	expect(read("", { httpStatus: 429 }).sentence).toMatch(/limiting requests: HTTP 429. Wait/);
});

it("finds a wait that the message names", () => {
	expect(read(google(429, "Quota exceeded", [{ retryDelay: "7s" }]))).toMatchObject({
		waitMs: 7_000,
		isWorthRetrying: true,
	});
	expect(read("Rate limit reached. Please try again in 120ms.").waitMs).toBe(120);
});

it("masks a key that the provider repeats", () => {
	const key = `sk-ant-api03-${"a1B2".repeat(20)}`;
	expect(read(`401 ${json({ error: { message: `Incorrect key ${key}` } })}`).sentence).not.toContain(key);
});

it("tells a refused effort from other faults that speak of thinking", () => {
	const refuses = (error) => refusesEffort({ status: "failed", error });
	expect(refuses("400 Provider returned error\nReasoning is mandatory")).toBe(true);
	expect(refuses(google(400, "Budget 0 is invalid. This model only works in thinking mode."))).toBe(true);
	expect(refuses("400 Unsupported value: 'minimal' is not supported with this model.")).toBe(true);
	expect(refuses("429 Rate limit for kimi-k2-thinking")).toBe(false);
});

it("makes one short line of any body", () => {
	const errors = fc.oneof(fc.json(), fc.string({ unit: "binary" }), fc.constant('{"error":'.repeat(100_000)));
	fc.assert(
		fc.property(errors, (error) => /^[^\n]{1,600}$/.test(read(`500 ${error}`).sentence)),
		{ seed: 1 },
	);
});
