/** Shows one dialog at a time: pi 0.73 never resolves a dialog that another has covered. */
export class DialogQueue {
	#last: Promise<unknown> = Promise.resolve();

	inTurn<Result>(dialog: () => Promise<Result>): Promise<Result> {
		const result = this.#last.then(dialog);
		this.#last = result.catch(() => undefined);
		return result;
	}
}
