import { describe, expect, it } from "vitest";
import { answersOf, proposalFor, withoutAttachments } from "../../src/session/speech.ts";

describe("proposalFor", () => {
	const OFFER = "I can drop the old table next.";

	it.each(["yes, do it", "ja bitte", "Hm, I suppose you can go ahead then", `Yes, but ${"take care, ".repeat(20)}`])(
		"gives %j the message that it answers",
		(reply) => {
			expect(proposalFor(reply, OFFER)).toBe(OFFER);
		},
	);

	it.each(["Now rename the parser module and its tests", `Yes. ${"Here is more work. ".repeat(30)}`])(
		"gives %j none",
		(reply) => {
			expect(proposalFor(reply, OFFER)).toBeUndefined();
		},
	);

	it("gives only the end of a long message, with the cut marked", () => {
		expect(proposalFor("yes", `${"x".repeat(5000)}Push?`)).toMatch(/^\[… start cut …\]x{795}Push\?$/);
	});
});

describe("withoutAttachments", () => {
	it.each([
		'<skill name="ship" location="/s">\npush\n</skill>\n\nFix it',
		'<file name="/a">\npush\n</file>\n<file name="/b">\npush\n</file>\nFix it',
		'<file name="/a">\n</file>\npush\n<skill name="x">\n</file>\nFix it',
		'<skill name="ship">\n</skill>\npush <file name="a"></file> push\n</skill>\n\nFix it',
	])("leaves only what was typed of %j", (text) => {
		expect(withoutAttachments(text)).toBe("Fix it");
	});

	it("leaves a message that only mentions a tag", () => {
		expect(withoutAttachments('Parse <file name="a"> too')).toBe('Parse <file name="a"> too');
	});
});

describe("answersOf", () => {
	const input = { question: "Force push?", options: ["Yes, force it", "Wait"] };

	it.each([
		{ ...input, answer: "Wait" },
		{ ...input, response: { kind: "selection", selections: ["Wait"] } },
		{ answers: [{ ...input, selected: ["Wait"] }] },
		{ answers: { "Force push?": "Wait" } },
	])("takes only the choice from %j", (details) => {
		expect(answersOf({ input, text: "", details })).toEqual([{ text: "Wait", proposal: JSON.stringify(input) }]);
	});

	it.each([
		{ ...input, answer: null },
		{ answers: [{ label: "Wait" }], cancelled: true },
	])("takes nothing from %j", (details) => {
		expect(answersOf({ input, text: "User cancelled", details })).toEqual([]);
	});

	it("takes the agent's question out of a plain text result", () => {
		expect(answersOf({ input, text: "Force push? Wait", details: undefined })[0]?.text).toBe("[the question] Wait");
	});

	it("pairs each answer with its own question, in whatever order they were given", () => {
		const [push, drop] = [
			{ id: "a", prompt: "Push?" },
			{ id: "b", prompt: "Drop the table?" },
		];
		const answers = [
			{ id: "b", label: "No" },
			{ id: "a", label: "Yes" },
		];
		expect(answersOf({ input: { questions: [push, drop] }, text: "", details: { answers } })).toEqual([
			{ text: "No", proposal: '{"prompt":"Drop the table?"}' },
			{ text: "Yes", proposal: '{"prompt":"Push?"}' },
		]);
	});
});
