import { chmodSync, existsSync, readFileSync, readlinkSync, statSync } from "node:fs";
import fc from "fast-check";
import { parse } from "jsonc-parser";
import { describe, expect, it } from "vitest";
import { applyChange } from "../../src/config/files/apply-change.ts";
import { saveChange } from "../../src/config/save.ts";
import { acceptFiles } from "../../src/config/trust/record.ts";
import { runWith } from "../storage/processes.ts";
import { loadUserConfig, PROJECT, rulesOf, TRUST_STORE, USER, utf16be, utf16le, workspaceWith } from "./support.ts";

const ALLOW_MAKE = { add: "allow", rule: "Bash(make)" } as const;
const TURN_OFF = { set: "enabled", value: false } as const;

async function afterSaving(content, change) {
	const { places, path } = workspaceWith({ files: { [USER]: content } });
	await saveChange(places, "user", change);
	return readFileSync(path(USER));
}

describe("the text of a change", () => {
	it.each([
		["{}", TURN_OFF, '{\n  "enabled": false\n}'],
		["// mine", TURN_OFF, '// mine\n{\n  "version": 1,\n  "enabled": false\n}\n'],
		['{ " enabled": true /* why */ }', TURN_OFF, '{ " enabled": false /* why */ }'],
		['{"enabled": true, "enabled": true}', TURN_OFF, '{"enabled": true, "enabled": false}'],
		['{\r\n\t"other": 1 // why\r\n}', TURN_OFF, '{\r\n\t"other": 1, // why\r\n\t"enabled": false\r\n}'],
		['{\n  "other": 1,\n}', TURN_OFF, '{\n  "other": 1,\n  "enabled": false,\n}'],
		['{"permissions": {"allow": ["Read"]}}', ALLOW_MAKE, '{"permissions": {"allow": ["Read", "Bash(make)"]}}'],
		[
			'{"permissions": {"ask": ["a", "b"], "deny": ["B"]}}',
			{ forget: "b" },
			'{"permissions": {"ask": ["a"], "deny": []}}',
		],
		['{"permissions": {"ask": ["a", "b"]}}', { forget: "a" }, '{"permissions": {"ask": ["b"]}}'],
		[
			'{"permissions": {"ask": [\n "a", // why\n "b"\n]}}',
			{ forget: "b" },
			'{"permissions": {"ask": [\n "a" // why\n]}}',
		],
		['{"permissions": {"ask": [\n "Bash(x",\n "b"\n]}}', { forget: "Bash(x" }, '{"permissions": {"ask": [\n "b"\n]}}'],
	])("turns %j with %j into %j", (before, change, after) => {
		expect(applyChange(before, change)).toBe(after);
	});

	it("keeps every comment and every other rule, however the file is laid out", () => {
		const gap = fc.constantFrom("", " ", "\n", "\r\n\t", "/*,]*/", " //,]\n", "\n/*\n*/");
		const names = fc.constantFrom("a", "b", "c");
		const change = fc.oneof(fc.record({ forget: names }), fc.record({ add: fc.constant("deny"), rule: names }));
		const gaps = fc.array(gap, { minLength: 20, maxLength: 20 });
		const property = fc.property(fc.array(names, { maxLength: 4 }), gaps, fc.boolean(), change, (...input) => {
			const [rules, between, trailingComma, { forget, rule }] = input;
			const items = rules.flatMap((name) => [`"${name}"`, ","]).slice(0, trailingComma ? undefined : -1);
			const tokens = ["{", '"permissions"', ":", "{", '"deny"', ":", "[", ...items, "]", "}", "}"];
			const before = tokens.map((token, index) => token + between[index]).join("");
			const after = applyChange(before, input[3]);

			const errors = [];
			const added = rule && !rules.includes(rule) ? [rule] : [];
			const { deny } = parse(after, errors, { allowTrailingComma: true }).permissions;
			expect([deny, errors]).toEqual([[...rules.filter((name) => name !== forget), ...added], []]);
			const comments = /\/\*.*?\*\/|\/\/[^\n]*/gs;
			expect(after.match(comments)).toEqual(before.match(comments));
		});
		fc.assert(property, { seed: 1, numRuns: 2000 });
	});
});

describe("saving", () => {
	it("starts a new file with its version", async () => {
		const { places, path } = workspaceWith();
		expect(await saveChange(places, "user", ALLOW_MAKE)).toEqual({ path: path(USER), changed: true });
		const expected = { version: 1, permissions: { allow: ["Bash(make)"] } };
		expect(readFileSync(path(USER), "utf8")).toBe(`${JSON.stringify(expected, null, 2)}\n`);
	});

	it.each([
		["UTF-8 with a mark", (text) => Buffer.from(`\uFEFF${text}`)],
		["UTF-16LE with a mark", (text) => utf16le(`\uFEFF${text}`)],
		["UTF-16BE without a mark", utf16be],
	])("keeps %s", async (_name, encode) => {
		expect(await afterSaving(encode('{"enabled": true} // é'), TURN_OFF)).toEqual(encode('{"enabled": false} // é'));
	});

	it("keeps a link, and the mode of the file behind it", async () => {
		const files = { "~/dotfiles/guard.json": "{}", [USER]: { link: "../../dotfiles/guard.json" } };
		const { places, path, load } = workspaceWith({ files });
		chmodSync(path(USER), 0o640);
		await saveChange(places, "user", TURN_OFF);
		expect(readlinkSync(path(USER))).toBe("../../dotfiles/guard.json");
		expect([statSync(path(USER)).mode & 0o777, load().settings.enabled]).toEqual([0o640, false]);
	});

	it("adds no rule that is there in another spelling", async () => {
		const { places } = workspaceWith({ files: { [USER]: { permissions: { allow: [" bash(make:*)"] } } } });
		expect((await saveChange(places, "user", { add: "allow", rule: "Bash(make *)" })).changed).toBe(false);
	});

	it("makes no file or folder for a rule that is not there to forget", async () => {
		const { places, path } = workspaceWith();
		expect((await saveChange(places, "project", { forget: "Read" })).changed).toBe(false);
		expect(existsSync(path(".pi"))).toBe(false);
	});

	it.each([
		['{"enabled": tru}', TURN_OFF, "line 1, column 13"],
		['{"version": 2}', TURN_OFF, "newer version"],
		['{"permissions": {"allow": "Read"}}', ALLOW_MAKE, '"permissions.allow" must be a list'],
		['{"permissions": []}', ALLOW_MAKE, '"permissions" must be an object'],
		[Buffer.from("{} // é", "latin1"), TURN_OFF, "not UTF-8"],
		["{}", { add: "allow", rule: "Bash(*)" }, "blanket"],
		["{}", { add: "deny", rule: "Bash(rm" }, "malformed"],
	])("leaves %s alone and refuses %j", async (content, change, why) => {
		const { places, path } = workspaceWith({ files: { [USER]: content } });
		const saving = saveChange(places, "user", change);
		await expect(saving).rejects.toThrow(why);
		await expect(saving).rejects.toThrow(path(USER));
		expect(readFileSync(path(USER))).toEqual(Buffer.from(content));
	});

	it("refuses the rule that would take a file past the limit", async () => {
		const full = { permissions: { allow: Array(19_995).fill("Read") } };
		expect(loadUserConfig(full).policy.unreadable).toEqual([]);
		await expect(afterSaving(full, ALLOW_MAKE)).rejects.toThrow("limit of 20000");
	});

	it("loses neither a rule nor the file's trust when processes save at once", async () => {
		const { places, load } = workspaceWith({ committed: { [PROJECT]: { failOpen: true } } });
		await acceptFiles(places, load().untrusted);
		const saveMany = (name) => `
			await Promise.all(Array.from({ length: 15 }, (_, n) =>
				subject.saveChange(${JSON.stringify(places)}, "project", { add: "allow", rule: "Bash(make ${name}" + n + ")" })));`;
		await Promise.all(["a", "b", "c"].map((name) => runWith("src/config/save.ts", saveMany(name))));
		expect(new Set(rulesOf(load())).size).toBe(45);
	});
});

describe("saving to the project", () => {
	it("changes the file that is in use, and does not hide it behind a new one", async () => {
		const { places, path } = workspaceWith({ files: { "auto-mode.json": "{}" } });
		expect((await saveChange(places, "project", ALLOW_MAKE)).path).toBe(path("auto-mode.json"));
	});

	it("starts a file at the root, which needs no record of trust", async () => {
		const { places, path, load } = workspaceWith();
		await saveChange({ ...places, cwd: path("src") }, "project", ALLOW_MAKE);
		expect(rulesOf(load())).toEqual(["allow Bash(make)"]);
		expect(existsSync(path(TRUST_STORE))).toBe(false);
	});

	it("puts a rule in force in a tracked file that only forbade", async () => {
		const { places, load } = workspaceWith({ committed: { [PROJECT]: { permissions: { deny: ["Read(a)"] } } } });
		await saveChange(places, "project", ALLOW_MAKE);
		expect(rulesOf(load())).toEqual(["deny Read(a)", "allow Bash(make)"]);
	});

	it.each([{}, { PI_AUTO_MODE_TRUST_PROJECT: "1" }])("accepts nobody else's content, with %j", async (variables) => {
		const { places, load } = workspaceWith({ committed: { [PROJECT]: { failOpen: true } } });
		await saveChange({ ...places, env: { ...places.env, ...variables } }, "project", ALLOW_MAKE);
		expect(load().untrusted[0].ignored).toEqual(["failOpen: true", "allow Bash(make)"]);
	});

	it("does not follow a clone's link out of the project", async () => {
		const { places, path } = workspaceWith({ committed: { ".pi": { link: "../../.pi/agent" } } });
		await expect(saveChange(places, "project", ALLOW_MAKE)).rejects.toThrow("leads out of the project");
		expect(existsSync(path(USER))).toBe(false);
	});
});
