import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { printable, printableLine } from "../../src/text/printable.ts";

const anyText = fc.string({ unit: "binary", maxLength: 60 });

describe("printable", () => {
	it.each([
		["an escape code", "a\x1b[2Jb", "a\\x1b[2Jb"],
		["a C1 control", "a\x9b2J", "a\\x9b2J"],
		["a bell, a backspace and a delete", "\x07\b\x7f", "\\x07\\x08\\x7f"],
		["a carriage return and a tab", "rm x\rls\t.", "rm x\\rls\\t."],
		["a change of direction", "a\u202eb\u2066c", "a\\u202eb\\u2066c"],
		["zero-width characters", "r\u200bm\u200d \ufeff", "r\\u200bm\\u200d \\ufeff"],
		["blanks that pass for a space", "a\u00a0b\u2800c\u3164", "a\\xa0b\\u2800c\\u3164"],
		["a line separator", "a\u2028b", "a\\u2028b"],
		["text smuggled in tag characters", "🏴\u{e0072}\u{e006d}", "🏴\\u{e0072}\\u{e006d}"],
		["data smuggled in variation selectors", "❤\ufe0f\ufe0f\ufe01a\ufe0f", "❤\ufe0f\\ufe0f\\ufe01a\\ufe0f"],
		["half of a surrogate pair", "a\ud83d", "a\\ud83d"],
		["a pile of marks", `e${"\u0301".repeat(8)}`, `e${"\u0301".repeat(6)}\\u0301\\u0301`],
	])("shows %s", (_name, text, shown) => {
		expect(printable(text)).toBe(shown);
	});

	it.each(["two\nlines", "日本語\u3000です", "Привет, שלום", "می\u200cخواهم", "क्\u200dष", "Việt", "👩🏽‍💻 ❤️‍🔥 1️⃣ 🇳🇴"])(
		"keeps %j",
		(text) => {
			expect(printable(text)).toBe(text);
		},
	);

	it("leaves no control or direction character in any text", () => {
		const obeyed = /[\p{Cc}\p{Bidi_Control}]/u;
		fc.assert(
			fc.property(anyText, (text) => !obeyed.test(printable(text).replaceAll("\n", ""))),
			{ seed: 1, numRuns: 500 },
		);
	});
});

describe("printableLine", () => {
	it("shows newlines", () => {
		expect(printableLine("a\r\nb", 20)).toBe("a\\r\\nb");
	});

	it("marks a cut, and only a cut", () => {
		expect(printableLine("abcde", 5)).toBe("abcde");
		expect(printableLine("abcdef", 5)).toBe("abcd…");
		expect(printableLine("\x1b\x1b", 6)).toBe("\\x1b\\…");
	});

	it("does not cut a character in half", () => {
		expect(printableLine("a😀😀😀", 5)).toBe("a😀…");
	});

	it("keeps any text to one line within the length", () => {
		fc.assert(
			fc.property(anyText, fc.nat(40), (text, maxLength) => {
				const line = printableLine(text, maxLength);
				expect(line.length).toBeLessThanOrEqual(maxLength);
				expect(line).not.toMatch(/[\p{Cc}\p{Cs}]/u);
			}),
			{ seed: 1, numRuns: 500 },
		);
	});
});
