import { existsSync } from "node:fs";
import type { z } from "zod/v3";
import { type CallRecord, callRecordSchema, type UndoRecord, undoRecordSchema } from "../types.ts";
import { codeOf } from "../versions.ts";
import type { Store } from "./store.ts";

type Kind = "call" | "undo";

export interface Past {
	/** In the order in which they ended. */
	calls: CallRecord[];
	undos: UndoRecord[];
	/** The records that can't be read. */
	damaged: { kind: Kind; number: number; path: string }[];
	/** Why the calls of a pi that was killed could not be recorded. */
	fault?: string;
}

/** The numbered records of one conversation, to which its subagents add too. */
export class History {
	readonly name: string;
	readonly #store: Store;
	readonly #last: Partial<Record<Kind, number>> = {};

	constructor(store: Store, name: string) {
		this.#store = store;
		this.name = name;
	}

	lastNumber(kind: Kind): number {
		let last = this.#last[kind] ?? this.#numbers(kind).at(-1) ?? 0;
		while (existsSync(this.#store.pathOf(this.#fileOf(kind, last + 1)))) last += 1;
		this.#last[kind] = last;
		return last;
	}

	add<Fields extends object>(kind: Kind, fields: Fields): Fields & { number: number } {
		const text = JSON.stringify(fields);
		for (let number = (this.#last[kind] ?? this.lastNumber(kind)) + 1; ; number++) {
			try {
				this.#store.create(this.#fileOf(kind, number), text);
			} catch (error) {
				if (codeOf(error) === "EEXIST") continue;
				throw error;
			}
			this.#last[kind] = number;
			this.#store.count(text.length);
			return { ...fields, number };
		}
	}

	update({ number, ...fields }: UndoRecord): void {
		this.#store.replace(this.#fileOf("undo", number), JSON.stringify(fields));
	}

	callsAfter(number: number): CallRecord[] {
		const count = Math.max(0, this.lastNumber("call") - number);
		const numbers = Array.from({ length: count }, (_, index) => number + 1 + index);
		return this.#read("call", numbers, callRecordSchema, []);
	}

	read(): Past {
		const damaged: Past["damaged"] = [];
		const calls = this.#read("call", this.#numbers("call"), callRecordSchema, damaged);
		const undos = this.#read("undo", this.#numbers("undo"), undoRecordSchema, damaged);
		return { calls: calls.sort((a, b) => a.endedAt - b.endedAt), undos, damaged };
	}

	#read<Fields>(
		kind: Kind,
		numbers: readonly number[],
		schema: z.ZodType<Fields>,
		damaged: Past["damaged"],
	): (Fields & { number: number })[] {
		return numbers.flatMap((number) => {
			const fields = this.#store.read(this.#fileOf(kind, number), schema);
			if (!fields) damaged.push({ kind, number, path: this.#store.pathOf(this.#fileOf(kind, number)) });
			return fields ? [{ ...fields, number }] : [];
		});
	}

	#numbers(kind: Kind): number[] {
		const pattern = new RegExp(`^${kind}-(\\d{1,9})\\.json$`);
		return this.#store
			.namesIn(`histories/${this.name}`)
			.flatMap((name) => pattern.exec(name)?.[1] ?? [])
			.map(Number)
			.sort((a, b) => a - b);
	}

	#fileOf(kind: Kind, number: number): string {
		return `histories/${this.name}/${kind}-${number}.json`;
	}
}
