import { expect, it } from "vitest";
import { withHangingIndents } from "../../src/ui/parts/hanging.ts";

it("keeps a long path in one piece", () => {
	const path = "~/.pi/agent/auto-mode/undo";
	expect(withHangingIndents(`  ok  in ${path}`, 34)).toBe(`  ok  in\n      ${path}`);
});

it("wraps a row under its last column, and leaves a plain sentence to pi", () => {
	const sentence = "A plain sentence that is longer than the line.";
	expect(withHangingIndents(`${sentence}\n  ok  one two three four five six seven\n  short`, 30).split("\n")).toEqual([
		sentence,
		"  ok  one two three four five",
		"      six seven",
		"  short",
	]);
});
