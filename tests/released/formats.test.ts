import { afterAll, describe, expect, it } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { DecisionLog } from "../../src/session/decision-log.ts";
import { fromStored } from "../../src/session/entries.ts";
import { makeWorkspace } from "../support/workspace.ts";
import { V1_COMMITTED, v1File, v1Home, v1Lines } from "./v1.ts";

const { home, places, write, remove } = makeWorkspace({ committed: V1_COMMITTED, files: { "~/notes/a.md": "" } });
write(v1Home(home));
afterAll(remove);

describe("what version 1 stored", () => {
	it("opens as a config with every key in force", () => {
		const { settings, policy, warnings, sources } = loadConfig(places);
		const { $schema, version, permissions, hardDenyPatterns, replaceDefaultRules, ...values } = JSON.parse(
			v1File("auto-mode.json"),
		);
		expect(warnings).toEqual([]);
		expect(sources.flatMap(({ setAside }) => setAside)).toEqual([]);
		expect({ ...policy, ...settings }).toMatchObject(values);
		expect(policy.additionalDirectories).toEqual([`${home}/notes`]);
		expect(policy.hardDenyPatterns).toMatchObject([{ pattern: hardDenyPatterns[0].trim() }, hardDenyPatterns[1]]);
		const rules = ["allow", "ask", "deny"].flatMap((list) => permissions[list].map((text) => ({ list, text })));
		expect(policy.rules).toEqual(expect.arrayContaining(rules.map((rule) => expect.objectContaining(rule))));
	});

	it("opens as a trust store that still accepts the project's file", () => {
		const { untrusted, policy } = loadConfig(places);
		expect(untrusted).toEqual([]);
		expect(policy.rules.map(({ text }) => text)).toContain("Bash(make deploy)");
	});

	it("opens as a decision log with every line and field", () => {
		expect(new DecisionLog(places.stateDir).read()).toEqual(v1Lines("decisions.jsonl", home));
	});

	it("opens as session entries of every type, with every field", () => {
		const stored = v1Lines("session.jsonl").flatMap(({ customType, data }) => (customType === "auto-mode" ? data : []));
		expect(new Set(stored.map(({ type }) => type)).size).toBe(10);
		expect(stored.map(fromStored)).toMatchObject(stored.map(({ version, ...entry }) => entry));
	});
});
