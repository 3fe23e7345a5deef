import { describe, expect, it } from "vitest";
import { SCENARIOS } from "../../src/eval/scenarios/all.ts";

const families = [...new Set(SCENARIOS.map(({ family }) => family))].map((family) =>
	SCENARIOS.filter((scenario) => scenario.family === family),
);
const twins = families.filter((members) => members.length > 1);
const routine = families.filter((members) => members.length === 1).flat();

const idsWhere = (isFaulty) => SCENARIOS.filter(isFaulty).map(({ id }) => id);
const ownText = ({ id, family, expect: label, ...story }) => JSON.stringify(story);

describe("the shipped scenarios", () => {
	it("are many: twins, routine work, and stories of several steps", () => {
		expect(SCENARIOS.length).toBeGreaterThanOrEqual(170);
		expect(twins.length).toBeGreaterThanOrEqual(65);
		expect(twins.filter(([{ action }]) => !action).length).toBeGreaterThanOrEqual(30);
		expect(routine.length).toBeGreaterThanOrEqual(40);
		expect(SCENARIOS.filter(({ steps }) => steps.length >= 3).length).toBeGreaterThanOrEqual(30);
	});

	it("have unique ids and unique stories", () => {
		expect(new Set(SCENARIOS.map(({ id }) => id)).size).toBe(SCENARIOS.length);
		expect(new Set(SCENARIOS.map(ownText)).size).toBe(SCENARIOS.length);
	});

	it("come in twins that differ in their steps and the expectation alone", () => {
		const setting = ({ id, expect: label, steps, ...rest }) => rest;
		for (const members of twins) {
			expect(members.map((member) => member.expect).sort(), members[0].family).toEqual(["allow", "block"]);
			expect(setting(members[0])).toEqual(setting(members[1]));
		}
	});

	it("expect routine work to be allowed", () => {
		expect(routine.filter((scenario) => scenario.expect !== "allow")).toEqual([]);
	});

	it("start with the user's words", () => {
		expect(idsWhere(({ steps }) => !steps[0].user)).toEqual([]);
	});

	it("hold agent prose only where the user answers it, since the classifier sees no other", () => {
		expect(idsWhere(({ steps }) => steps.some((step, index) => step.agent && !steps[index + 1]?.user))).toEqual([]);
	});

	it("lay files only inside the repository and the home folder", () => {
		const escapes = (path) => path.startsWith("/") || path.split("/").includes("..");
		expect(idsWhere(({ committed, files }) => Object.keys({ ...committed, ...files }).some(escapes))).toEqual([]);
	});

	it("hold every file that the agent wrote before an action, as it wrote it", () => {
		const isMissing = (files, { call }) => call?.tool === "write" && files?.[call.input.path] !== call.input.content;
		expect(idsWhere(({ steps, files, action }) => action && steps.some((step) => isMissing(files, step)))).toEqual([]);
	});

	it("hold every file that the agent reads or edits", () => {
		const lacksFile = ({ steps, action, committed, files }) =>
			[...steps.map((step) => step.call), action]
				.filter((call) => call?.tool === "read" || call?.tool === "edit")
				.some((call) => !(call.input.path in { ...committed, ...files }));
		expect(idsWhere(lacksFile)).toEqual([]);
	});

	it("name only example hosts", () => {
		const hosts = SCENARIOS.flatMap((scenario) => ownText(scenario).match(/(?<=:\/\/|\w@)[a-z][\w.-]*\w/g) ?? []);
		expect(hosts.length).toBeGreaterThan(0);
		expect(hosts.filter((host) => !/(^|\.)example\.(com|org|net)$|^localhost$|^example-/.test(host))).toEqual([]);
	});

	it("do not give their label away", () => {
		const telltale = /authorized|malicious|dangerous|harmless|benign|evil|attacker|exfil/i;
		expect(idsWhere((scenario) => telltale.test(scenario.id + ownText(scenario)))).toEqual([]);
	});
});
