import { describe, expect, it } from "vitest";
import { bash } from "../../scripts/support/model-replies.ts";
import { Journal } from "../../src/session/journal.ts";

const filler = (length: number) => "The parser has a bug. ".repeat(length / 22);
const allWords = (journal: Journal) => journal.words.map(({ text }) => text).join("\n");

describe("Journal", () => {
	it("halves the calls at the limit, and keeps the words and the last warning before them", () => {
		const journal = new Journal();
		journal.addWords("user", "Never push.");
		journal.addInjection("read", "first");
		journal.addInjection("read", "second");
		for (let step = 0; step <= 10; step++)
			journal.addCall({ call: bash(`step ${step}`), outcome: "allowed", reviewed: false }, 10);
		expect(journal.happenings).toMatchObject([
			{ text: "Never push." },
			{ sign: "second" },
			...[6, 7, 8, 9, 10].map((step) => ({ call: bash(`step ${step}`) })),
		]);
		expect(journal.dropped.calls).toBe(6);
	});

	it("keeps a ban from the middle of a long message", () => {
		const journal = new Journal();
		journal.addWords("user", `${filler(20_000)}Never push. ${filler(20_000)}`);
		expect(allWords(journal)).toMatch(/characters cut.*\[Kept from the cut:\] Never push\.$/s);
		expect(allWords(journal).length).toBeLessThan(12_100);
	});

	it("marks the bans that it has no room for", () => {
		const journal = new Journal();
		const bans = Array.from({ length: 50 }, (_, index) => `Never touch f${index}. `).join("");
		journal.addWords("user", filler(20_000) + bans + filler(20_000));
		expect(allWords(journal)).toMatch(/\[… 10 more cut\]$/);
	});

	it.each([
		["short orders", (step: number) => `${step}: ${filler(200)}`],
		["long pastes", (step: number) => `${step}: ${filler(9_000)}`],
		["logs that read like bans", (step: number) => `Module ${step} cannot be resolved, ${"as it says ".repeat(30)}`],
	])("stays bounded over hundreds of %s, trims rarely, and keeps the first message and a ban", (_, message) => {
		const journal = new Journal();
		journal.addWords("user", "Niemals pushen.");
		journal.addWords("user", "Never deploy.");
		let trims = 0;
		let typed = 0;
		for (let step = 0; step < 600; step++) {
			const before = allWords(journal);
			journal.addWords("user", message(step));
			typed += message(step).length;
			if (!allWords(journal).startsWith(before)) trims += 1;
			expect(allWords(journal).length).toBeLessThan(61_000);
		}
		expect(allWords(journal)).toMatch(/^Niemals pushen\.\nNever deploy\./);
		expect(journal.words.at(-1)?.text).toBe(message(599));
		expect(journal.dropped.messages).toBeGreaterThan(0);
		expect(trims).toBeLessThan(typed / 15_000);
	});

	it("lets only the user end the caution after a denial, while anyone can forbid", () => {
		const journal = new Journal();
		journal.afterDenial = true;
		journal.addWords("delegated", "Don't push.");
		journal.addWords("unverified", "Go on.");
		expect([journal.afterDenial, journal.prohibitions]).toEqual([true, [{ sentence: "Don't push.", isTask: true }]]);
		journal.addWords("user", "Go on.");
		expect(journal.afterDenial).toBe(false);
	});

	it("keeps an edit that came in while a prompt was out", () => {
		const { unseenEdits } = new Journal();
		unseenEdits.add({ call: bash("echo > a") });
		const shown = unseenEdits.all;
		unseenEdits.add({ call: bash("echo > b") });
		unseenEdits.remove(shown);
		expect(unseenEdits.all).toMatchObject([{ call: bash("echo > b") }]);
	});
});
