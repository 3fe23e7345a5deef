/** The longest delay that `setTimeout` takes: a longer one would fire at once. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** Someone who is at the keyboard keeps at least this long, or the whole timeout if that is shorter. */
const ACTIVE_USER_MS = 30_000;

/** Why a dialog closed without an answer. */
export type Silence = "timeout" | "abort";

/** The life of one dialog: it ends when its time is up or when `signal` aborts. */
export class Countdown {
	/** Settles when the dialog must close, and never after `stop`. */
	readonly ended: Promise<Silence>;
	readonly timeoutMs: number;
	readonly #signal: AbortSignal | undefined;
	readonly #onAbort = () => this.#end("abort");
	#end: (why: Silence) => void = () => {};
	#endsAt = Number.POSITIVE_INFINITY;
	#timer: NodeJS.Timeout | undefined;

	/** A timeout of `0` waits for ever. */
	constructor(timeoutSeconds: number, signal: AbortSignal | undefined) {
		this.ended = new Promise((resolve) => {
			this.#end = resolve;
		});
		this.timeoutMs = Math.min(timeoutSeconds * 1000, MAX_DELAY_MS);
		this.#signal = signal;
		signal?.addEventListener("abort", this.#onAbort);
		if (signal?.aborted) this.#onAbort();
		if (this.timeoutMs > 0) this.#endIn(this.timeoutMs);
	}

	/** `undefined` when it waits for ever. */
	get millisecondsLeft(): number | undefined {
		return this.timeoutMs > 0 ? Math.max(0, Math.ceil(this.#endsAt - performance.now())) : undefined;
	}

	/** Keeps the time from running out on someone who has just pressed a key. */
	noteActivity(): void {
		const least = Math.min(ACTIVE_USER_MS, this.timeoutMs);
		if ((this.millisecondsLeft ?? least) < least) this.#endIn(least);
	}

	stop(): void {
		clearTimeout(this.#timer);
		this.#signal?.removeEventListener("abort", this.#onAbort);
	}

	#endIn(milliseconds: number): void {
		clearTimeout(this.#timer);
		this.#timer = setTimeout(() => this.#end("timeout"), milliseconds);
		this.#endsAt = performance.now() + milliseconds;
	}
}
