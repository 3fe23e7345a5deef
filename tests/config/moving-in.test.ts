import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { saveChange } from "../../src/config/save.ts";
import { HARD_DENY_RULES } from "../../src/hardDeny/rules.ts";
import { REVIEWABLE_RULES } from "../../src/rules/types.ts";
import { makeJudge } from "../support/judge.ts";
import { savedDefaults } from "../support/saved-defaults.ts";
import { loadUserConfig, PROJECT, USER, workspaceWith } from "./support.ts";

describe("a rule with a reason", () => {
	const text = '{ "permissions": { "deny": [\n  { "rule": "Bash(npm:*)", "reason": "Use pnpm" },\n  "Read(a)"\n] } }';

	it("holds in spite of a faulty reason or a stray key", () => {
		const deny = [{ rule: " Read(a) ", reason: 7 }, { rule: "Read(b)", reasn: "x" }, { reason: "x" }];
		const { policy, warnings } = loadUserConfig({ permissions: { deny } });
		expect(policy.rules.map((rule) => rule.text)).toEqual(["Read(a)", "Read(b)"]);
		expect(warnings).toEqual([
			expect.stringContaining('the nearest is "reason"'),
			expect.stringContaining('{ "rule": "…"'),
		]);
	});

	it("keeps it when rules are added, and goes whole when it is forgotten", async () => {
		const { places, load, path } = workspaceWith({ files: { [USER]: text } });
		expect(await saveChange(places, "user", { add: "deny", rule: "Bash(npm *)" })).toMatchObject({ changed: false });
		await saveChange(places, "user", { add: "deny", rule: "Read(b)" });
		expect(load().policy.rules.map(({ reason }) => reason)).toEqual(["Use pnpm", undefined, undefined]);
		await saveChange(places, "user", { forget: "Bash(npm *)" });
		expect(readFileSync(path(USER), "utf8")).toBe('{ "permissions": { "deny": [\n  "Read(a)",\n  "Read(b)"\n] } }');
	});
});

describe("reviewInstead", () => {
	const { judge } = makeJudge();
	const EDIT_PROFILE = "echo x >> ~/.bashrc";

	it("takes every built-in rule but self-modification, and needs trust", () => {
		const ids = HARD_DENY_RULES.map(({ id }) => id);
		const { policy, warnings } = loadUserConfig({ reviewInstead: ids });
		expect([...policy.reviewInstead, "self-modification"]).toEqual(ids);
		expect(warnings).toEqual([expect.stringContaining('"self-modification" is ignored')]);
		const cloned = workspaceWith({ committed: { [PROJECT]: { reviewInstead: ["tls"] } } }).load();
		expect(cloned).toMatchObject({ policy: { reviewInstead: [] }, untrusted: [{ ignored: ["reviewInstead: tls"] }] });
	});

	it("makes a review that no allow rule lifts, and that every stricter step wins over", () => {
		const reviewInstead = ["shell-profile"];
		const lax = { reviewInstead, allow: [`Bash(${EDIT_PROFILE})`, "Edit(~/.bashrc)"], allowlistedTools: ["bash"] };
		expect(judge(EDIT_PROFILE, lax)).toMatchObject({ verdict: "review", rule: "shell-profile" });
		expect(judge(`${EDIT_PROFILE}; crontab -r`, lax)).toMatchObject({ verdict: "deny", rule: "scheduler" });
		expect(judge(EDIT_PROFILE, { reviewInstead, ask: ["Bash(echo:*)"] }).verdict).toBe("ask");
		expect(judge("rm -rf ~", { reviewInstead: REVIEWABLE_RULES })).toMatchObject({
			verdict: "deny",
			rule: "self-modification",
		});
	});
});

describe("a file of pi-auto-mode's", () => {
	it("is known by its saved defaults, even with one of them changed", () => {
		const { savedDefaults: found, warnings, settings } = loadUserConfig(savedDefaults());
		expect(found).toMatchObject([{ keys: ["failOpen", "environment", "allowRules", "denyRules"], changed: [] }]);
		expect(warnings).toEqual([expect.stringMatching(/pi-auto-mode saves: failOpen .*every edit.*\/auto-mode clean/)]);
		expect(settings.failOpen).toBe(true);
		expect(loadUserConfig({ ...savedDefaults(), denyRules: ["Mine"] }).savedDefaults).toMatchObject([
			{ keys: ["failOpen", "environment", "allowRules"], changed: ["denyRules"] },
		]);
		for (const own of [
			{ failOpen: true, environment: savedDefaults().environment },
			{ ...savedDefaults(), version: 1 },
		]) {
			expect(loadUserConfig(own).warnings).toEqual([]);
		}
	});

	it("gets a warning for a rule among its allowlistedTools", () => {
		const { policy, warnings } = loadUserConfig({ allowlistedTools: ["read", "Bash(*)"] });
		expect(policy.allowlistedTools).toEqual(["read"]);
		expect(warnings).toEqual([expect.stringContaining('"Bash(*)" in "allowlistedTools" does nothing')]);
	});
});
