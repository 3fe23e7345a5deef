import { subscribe, unsubscribe } from "node:diagnostics_channel";
import type { ProviderResponse } from "@mariozechner/pi-ai";
import type { Failed } from "../../classifier/models.ts";

const HEADERS_RECEIVED = "undici:request:headers";
/** Time for a client to read the error, and less than it pauses before a retry of its own. */
const GRACE_MS = 500;

interface HeadersReceived {
	request: { origin: unknown };
	/** `headers` are names and values in turn. */
	response: { statusCode: number; headers: unknown };
}

/**
 * Finds out how long a provider asks to be left alone. pi 0.73 hides a failed response's headers, as 1.x does for
 * Google, so Node's `fetch` is listened to as well. Call `stop` when the request is over.
 */
export class RetryAfter {
	/** What the response adds to an error's text. */
	readonly heard: Pick<Failed, "httpStatus" | "waitMs"> = {};
	readonly #origin: string | undefined;
	readonly #cutShort = new AbortController();
	#timer: NodeJS.Timeout | undefined;

	constructor(baseUrl: string) {
		// Where pi fills in the address later, any response during the request counts.
		this.#origin = URL.canParse(baseUrl) && !baseUrl.includes("{") ? new URL(baseUrl).origin : undefined;
		subscribe(HEADERS_RECEIVED, this.#onFetch);
	}

	/** Stops a request that goes on after it was told to wait: on pi 0.73 Codex's client retries at its own pace. */
	get signal(): AbortSignal {
		return this.#cutShort.signal;
	}

	readonly onResponse = (response: ProviderResponse): void => {
		clearTimeout(this.#timer);
		this.heard.httpStatus = response.status >= 400 ? response.status : undefined;
		if (this.#note(response)) this.#timer = setTimeout(() => this.#cutShort.abort(), GRACE_MS);
	};

	stop(): void {
		clearTimeout(this.#timer);
		unsubscribe(HEADERS_RECEIVED, this.#onFetch);
	}

	readonly #onFetch = (message: unknown): void => {
		const { request, response } = message as HeadersReceived;
		if (!Array.isArray(response.headers) || (this.#origin && this.#origin !== String(request.origin))) return;
		const texts = response.headers.map(String);
		const pairs = texts.flatMap((name, index) => (index % 2 ? [] : [[name.toLowerCase(), texts[index + 1]]]));
		this.#note({ status: response.statusCode, headers: Object.fromEntries(pairs) });
	};

	/** Whether the response names a wait. */
	#note({ status, headers }: ProviderResponse): boolean {
		if (status !== 408 && status !== 429 && status < 500) return false;
		const waitMs = waitAskedBy(headers);
		this.heard.waitMs = waitMs ?? this.heard.waitMs;
		return waitMs !== undefined;
	}
}

/** `retry-after` is in seconds, or a date. */
function waitAskedBy(headers: Record<string, string | undefined>): number | undefined {
	const { "retry-after-ms": ms, "retry-after": after = "" } = headers;
	const readings = [Number(ms || undefined), Number(after || undefined) * 1000, Date.parse(after) - Date.now()];
	const waitMs = readings.find(Number.isFinite);
	return waitMs === undefined ? undefined : Math.max(waitMs, 0);
}
