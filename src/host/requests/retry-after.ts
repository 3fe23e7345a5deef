import { subscribe, unsubscribe } from "node:diagnostics_channel";
import type { ProviderResponse } from "@mariozechner/pi-ai";

const HEADERS_RECEIVED = "undici:request:headers";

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
	waitMs: number | undefined;
	readonly #origin: string | undefined;

	constructor(baseUrl: string) {
		// Where pi fills in the address later, any response during the request counts.
		this.#origin = URL.canParse(baseUrl) && !baseUrl.includes("{") ? new URL(baseUrl).origin : undefined;
		subscribe(HEADERS_RECEIVED, this.#onFetch);
	}

	readonly onResponse = ({ status, headers }: ProviderResponse): void => {
		if (status === 408 || status === 429 || status >= 500) this.waitMs = waitAskedBy(headers);
	};

	stop(): void {
		unsubscribe(HEADERS_RECEIVED, this.#onFetch);
	}

	readonly #onFetch = (message: unknown): void => {
		const { request, response } = message as HeadersReceived;
		if (!Array.isArray(response.headers) || (this.#origin && this.#origin !== String(request.origin))) return;
		const texts = response.headers.map(String);
		const pairs = texts.flatMap((name, index) => (index % 2 ? [] : [[name.toLowerCase(), texts[index + 1]]]));
		this.onResponse({ status: response.statusCode, headers: Object.fromEntries(pairs) });
	};
}

/** `retry-after` is in seconds, or a date. */
function waitAskedBy(headers: Record<string, string | undefined>): number | undefined {
	const { "retry-after-ms": ms, "retry-after": after = "" } = headers;
	const readings = [Number(ms || undefined), Number(after || undefined) * 1000, Date.parse(after) - Date.now()];
	const waitMs = readings.find(Number.isFinite);
	return waitMs === undefined ? undefined : Math.max(waitMs, 0);
}
