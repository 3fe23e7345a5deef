import { subscribe, unsubscribe } from "node:diagnostics_channel";

const BODY_SENT = "undici:request:bodySent";
/** For providers that don't use `fetch`, as over a WebSocket. */
const MAX_WAIT_MS = 400;

/**
 * Calls `work` once the request that pi is about to make has left. Loading code blocks the event loop, so to start
 * sooner would hold the request up.
 */
export function whenRequestIsSent(work: () => void): void {
	const start = (): void => {
		unsubscribe(BODY_SENT, start);
		clearTimeout(timer);
		setImmediate(work);
	};
	const timer = setTimeout(start, MAX_WAIT_MS).unref();
	subscribe(BODY_SENT, start);
}
