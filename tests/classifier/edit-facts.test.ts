import { describe, expect, it } from "vitest";
import { bash, call, edit, write } from "../../scripts/support/model-replies.ts";
import { recordsIn, setUpReview } from "./review.ts";

describe("edits that skipped review", () => {
	it("are shown until a verdict allows a call that came with them", async () => {
		const { edits, addUnseenEdit, judge } = setUpReview();
		addUnseenEdit(edit("src/index.ts", "same\nold", "same\nnew"));
		addUnseenEdit(bash("echo hi > notes.md"));
		await judge("npm test", { shouldBlock: true, reason: "No." });
		await judge("npm test", "No idea.");
		expect(edits("npm test")).toEqual([
			{ edit: "src/index.ts", change: " same\n-old\n+new" },
			{ edit: "notes.md", change: "echo hi > notes.md" },
		]);
		await judge("npm test", "NO");
		expect(edits("npm test")).toEqual([]);
	});

	it("share the room so that short ones stay whole, with every cut marked", () => {
		const { prompts, addUnseenEdit } = setUpReview();
		for (let index = 0; index < 205; index++) addUnseenEdit(write(`f${index}`, "short"));
		addUnseenEdit(write("long", "x".repeat(100_000)));
		const { present } = prompts("npm test")[0];
		const records = recordsIn(present);
		expect(records.slice(0, 2)).toEqual([{ earlierEditsCut: 6 }, { edit: "f6", change: "short" }]);
		expect(records.at(-2).change).toMatch(/x\[… \d+ characters cut …\]x/);
		expect(present.length).toBeLessThan(32_000);
	});

	it("hold nothing of a secret file, or of one that the user keeps from the agent", () => {
		const { edits, addUnseenEdit } = setUpReview({
			config: { permissions: { deny: ["Read(private/**)"] } },
			files: { ".env": "", "settings.txt": { link: ".env" } },
		});
		for (const path of [".env", "settings.txt", "private/plan.md"]) addUnseenEdit(write(path, "octarine"));
		expect(edits("npm test").map(({ change }) => change)).toEqual(Array(3).fill("[withheld: a secret file]"));
	});

	it("have credentials masked, but not a command that is named like one", () => {
		const { edits, addUnseenEdit } = setUpReview();
		addUnseenEdit(write("a.sh", 'API_KEY=hunter2\nTOKEN="npm publish"; $TOKEN'));
		expect(edits("npm test")[0].change).toBe('API_KEY=[masked]\nTOKEN="npm publish"; $TOKEN');
	});
});

describe("sibling calls", () => {
	it.each([
		{ oldText: "a", newText: "payload" },
		{ edits: '[{"oldText":"a","newText":"payload"}]' },
		{ edits: [], oldText: "a", newText: "payload" },
		{ edits: [null, { oldText: "a", newText: "payload" }] },
	])("show an edit of the form %j", (fields) => {
		const { edits, session } = setUpReview();
		session.batch.set("later", { call: call("edit", { path: "src/index.ts", ...fields }), checked: false });
		expect(edits("npm test")).toEqual([
			{ edit: "src/index.ts", change: expect.stringContaining("payload"), runsAlongside: true },
		]);
	});

	it("show an edit that was let through and has yet to run, once, and none that was blocked", () => {
		const { edits, session, addUnseenEdit, journal } = setUpReview();
		for (const name of ["reviewed", "unseen", "blocked"])
			session.batch.set(name, { call: write(name, "text"), checked: true });
		addUnseenEdit(write("unseen", "text"));
		journal.addCall({ call: write("blocked", "text"), outcome: "blocked", reviewed: true }, 60);
		expect(edits("npm test").map(({ edit }) => edit)).toEqual(["unseen", "reviewed"]);
	});
});
