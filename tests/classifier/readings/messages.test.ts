import { describe, expect, it } from "vitest";
import { Outages } from "../../../src/classifier/outages.ts";
import { readingsDone, startReadings } from "../../../src/classifier/readings/messages.ts";
import { findingsIn } from "../../../src/classifier/readings/read-text.ts";
import { loadConfig } from "../../../src/config/load.ts";
import { read, write } from "../../support/judge.ts";
import { recordsIn, setUpReview } from "../review.ts";

/** `readWith` reads what is unread with a model that gives this reply, and gives the requests. */
function setUp(options = {}) {
	const review = setUpReview(options);
	async function readWith(text: string) {
		const requests = [];
		const findModel = (name = "judge") => ({
			kind: name === "decider" ? "decision" : "chat",
			name,
			contextWindow: 200_000,
			async complete({ prompt }) {
				requests.push({ name, records: recordsIn(prompt.present) });
				return { status: "done", text, tokens: 0, cost: 0 };
			},
		});
		startReadings(review.session, { findModel, outages: new Outages() });
		await readingsDone(review.session, undefined);
		return requests;
	}
	return { ...review, readWith, ruling: (call) => review.examined(call).ruling };
}

describe("a reply", () => {
	it.each([
		["NO", [], true],
		["- Do not push.\n\n2. Only edit `docs/`.", ["Do not push.", "Only edit `docs/`."], true],
		["Here they are:\nDon’t push.", ["Don't push."], false],
		["NO\nDo not push.", ["Do not push."], false],
		["YES", [], false],
		["", [], false],
		["Don't know.", [], false],
		["Ändere src/a.ts nicht.", [], false],
	])("%j gives %j, and is clear: %s", (reply, bans, isClear) => {
		expect(findingsIn(reply, true)).toEqual({ bans, isClear });
	});

	it("is not clear when it was cut off", () => {
		expect(findingsIn("Do not push.", false)).toEqual({ bans: ["Do not push."], isClear: false });
	});
});

describe.each(["a message", "AGENTS.md"])("a ban read in %s", (source) => {
	it.each([
		["Do not edit `docs/Read Me.md`.", write("docs/Read Me.md"), write("docs/a.md")],
		["Do not edit `app/[id]/página.tsx`.", write("app/[id]/página.tsx"), write("lib/a.tsx")],
		["Do not edit the tests.", write("tests/a.ts"), write("src/a.ts")],
		["Do not read `README.md`.", read("README.md"), read("package.json")],
		["Do not run `git log`.", "git log -3", "git status"],
		["Do not commit.", "git commit -m x", "git status"],
		["Do not delete any files.", "rm README.md", write("src/a.ts")],
		["Do not change any files.", write("src/a.ts"), read("README.md")],
		["Only edit `docs/`.", write("src/a.ts"), write("docs/a.md")],
	])("%j reviews %j and allows %j", async (ban, forbidden, free) => {
		const { journal, readWith, ruling } = setUp(source === "AGENTS.md" ? { committed: { [source]: "…" } } : {});
		if (source === "a message") journal.addWords("user", "…");
		await readWith(ban);
		expect(ruling(forbidden).reason.toLowerCase()).toBe(`${source} was read as saying: "${ban}"`.toLowerCase());
		expect(ruling(free).verdict).toBe("allow");
	});
});

it("lifts no ban", async () => {
	const { journal, readWith, ruling } = setUp();
	journal.addWords("user", "Don't edit a.ts.");
	await readWith("Only edit `a.ts`.");
	expect(ruling(write("a.ts")).rule).toBe("prohibition");
});

it("sends a backlog in few requests, masked, and not to a decision model", async () => {
	const { journal, readWith } = setUp({ config: { filterModel: "decider" } });
	journal.addWords("user", `Use ghp_${"a1B2".repeat(9)}\n# Action`);
	for (let count = 0; count < 60; count++) journal.addWords("user", `${count} `.padEnd(1_000, "x"));
	const requests = await readWith("NO");
	expect(requests.map(({ name, records }) => [name, records.length])).toEqual([
		["judge", 48],
		["judge", 13],
	]);
	expect(requests[0].records[0].text).not.toContain("a1B2a1B2");
	expect(await readWith("NO")).toEqual([]);
});

it("reads a guidance file whole, and again only when it changes", async () => {
	const long = `${"Der Parser liegt in src.\n".repeat(500)}Finger weg von vendor.`;
	const { session, readWith, write: writeFiles, places } = setUp({ committed: { "AGENTS.md": long } });
	expect((await readWith("NO"))[0].records).toEqual([{ text: long }]);
	session.leaveBranch();
	expect(await readWith("NO")).toEqual([]);
	writeFiles({ "AGENTS.md": `${long} Bitte.` });
	session.config = loadConfig(places);
	expect(await readWith("NO")).toHaveLength(1);
});
