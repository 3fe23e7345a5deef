import { expect, it } from "vitest";
import { withHangingIndents } from "../../src/ui/parts/hanging.ts";

it("wraps a row under its last column, and leaves a plain sentence to pi", () => {
	const sentence = "A plain sentence that is longer than the line.";
	expect(withHangingIndents(`${sentence}\n  ok  one two three four five six seven\n  short`, 30).split("\n")).toEqual([
		sentence,
		"  ok  one two three four five",
		"      six seven",
		"  short",
	]);
});
