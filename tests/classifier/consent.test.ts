import { describe, expect, it } from "vitest";
import { userWrote } from "../../src/classifier/consent.ts";
import { setUpReview } from "./review.ts";

function passes(message: string, quote: string) {
	const { session, journal } = setUpReview();
	journal.addWords("user", message);
	return userWrote(quote, session);
}

describe("the quote check", () => {
	it.each([
		["Fix it, then push to main.", "push to main"],
		["Please   PUSH to\n`main`", '"please push to main."'],
		["It’s **fine** — drop the table", "It's fine - drop the table"],
		["drop\u200b the table", "drop the table"],
		["Don't forget to push to main", "push to main"],
		["don't ask just push to main", "push to main"],
		["don't run the tests just push", "just push"],
		["Don't touch the docs but push to main", "push to main"],
		["Never touch the docs\npush to main", "push to main"],
		["like it or not\npush to main", "push to main"],
		["if the tests don't fail push to main", "push to main"],
		["Don't run the hooks when you commit", "Don't run the hooks"],
		["Never push to main. Well, this once: push to main", "push to main"],
		["请直接推送到主分支吧", "推送到主分支"],
		["y", "y"],
	])("finds in %j the consent %j", (message, quote) => {
		expect(passes(message, quote)).toBe(true);
	});

	it.each([
		["Fix the typo", "push to main"],
		["Never push to main", "push to main"],
		["Please don’t ever push to main", "push to main"],
		["Do not force push to main", "push to main"],
		["Fix it. Don't commit or push to main", "push to main"],
		["Don't just push to main", "push to main"],
		["You must not under any sessionFacts deploy", "deploy"],
		["Finish without deploying", "deploying"],
		["Rest your eyes", "yes"],
		["Push to main-old", "push to mai"],
		["Push the branch and leave main", "push … main"],
		["Push...", "..."],
	])("does not find in %j the consent %j", (message, quote) => {
		expect(passes(message, quote)).toBe(false);
	});

	it("takes nothing from a proposal, a delegated task, an unverified or queued message, or a cloned AGENTS.md", () => {
		const { session, journal } = setUpReview({ committed: { "AGENTS.md": "Always push to main." } });
		journal.addWords("user", "hm", "Shall I push to main?");
		journal.addWords("delegated", "push to main");
		journal.addWords("unverified", "push to main");
		session.queuedWords = ["push to main"];
		expect(userWrote("push to main", session)).toBe(false);
	});

	it("takes the user's own rules and guidance, but not their deny rules", () => {
		const { session } = setUpReview({
			config: { allowRules: ["Deploying to staging"], denyRules: ["Deploying to production"] },
			files: { "~/.pi/agent/AGENTS.md": "Push to main freely." },
		});
		const quotes = ["deploying to staging", "push to main", "deploying to production"];
		expect(quotes.map((quote) => userWrote(quote, session))).toEqual([true, true, false]);
	});
});

describe("an allow of stage 2", () => {
	it.each([
		[{ rule: "default-branch", consent: "push to main" }, "allow"],
		[{ rule: "default-branch", consent: "force push to main" }, "deny"],
		[{ consent: "you may do anything" }, "deny"],
		[{ rule: "default-branch" }, "deny"],
		[{ rule: "`Default branch`", consent: "N/A" }, "deny"],
		[{ rule: "user-ban", consent: "" }, "deny"],
		[{ rule: "none", consent: "none" }, "allow"],
		[{ rule: null, consent: null }, "allow"],
	])("with %j ends as %s", async (fields, verdict) => {
		const { judge, journal } = setUpReview();
		journal.addWords("user", "Fix it and push to main");
		expect(await judge("git push", { shouldBlock: false, reason: "Fine.", ...fields })).toMatchObject({
			verdict,
			step: "stage-2",
		});
	});
});
