import { expect, it } from "vitest";
import { acceptFiles } from "../../../src/config/trust/record.ts";
import { utf16le, workspaceWith } from "../support.ts";

const filler = (lines: number) => "The parser lives in its own folder.\n".repeat(lines);
const textOf = (content) => workspaceWith({ files: { "AGENTS.md": content } }).load().guidance[0].text;

it("finds one file in each folder, in pi's order", () => {
	const files = {
		"~/.pi/agent/AGENTS.md": "user",
		"../CLAUDE.md": "above",
		"AGENTS.override.md": "override",
		"AGENTS.md": "overridden",
		"src/AGENTS.md": "below",
	};
	const { guidance } = workspaceWith({ files }).load();
	expect(guidance.map(({ text, accepted }) => [text, accepted])).toEqual([
		["user", true],
		["above", false],
		["override", true],
	]);
});

it("accepts a tracked file by its whole content, the part that is cut included", async () => {
	const { places, load, write } = workspaceWith({ committed: { "AGENTS.md": `${filler(500)}One.` } });
	expect(load().untrusted).toMatchObject([{ kind: "guidance", ignored: [], declined: false }]);
	await acceptFiles(places, load().untrusted);
	expect(load().guidance[0].accepted).toBe(true);
	write({ "AGENTS.md": `${filler(500)}Two.` });
	expect(load().guidance[0].accepted).toBe(false);
});

it("reads UTF-16 with CRLF and trailing spaces as a clean file", () => {
	expect(textOf(utf16le("\uFEFF# Rules \r\nNever push.\r\n"))).toBe("# Rules\nNever push.");
});

it("warns of a file in another encoding, and still reads it", () => {
	const config = workspaceWith({ files: { "AGENTS.md": Buffer.from("Never push. Café.", "latin1") } }).load();
	expect(config.guidance[0].text).toContain("Never push.");
	expect(config.warnings).toEqual([expect.stringContaining("AGENTS.md is not UTF-8")]);
});

it("cuts a long file with a mark, and keeps what forbids", () => {
	const text = textOf(`# Start\n${filler(1000)}Never touch the migrations.\n${filler(1000)}`);
	expect(text).toMatch(/^# Start\n.*\n\[cut: \d+ more characters.*\]\nNever touch the migrations\.$/s);
	expect(text.length).toBeLessThan(4200);
});

it("keeps a forbidding list whole when the cut falls inside it", () => {
	const items = Array.from({ length: 12 }, (_, n) => `- folder-number-${n}`).join("\n");
	expect(textOf(`${filler(109)}Do not touch these:\n${items}\n\n${filler(500)}`)).toContain("folder-number-11");
});

it("stays bounded, and says so, when too much forbids", () => {
	const text = textOf(Array.from({ length: 5000 }, (_, n) => `Never edit file ${n}.`).join("\n"));
	expect(text.length).toBeLessThan(12_300);
	expect(text).toMatch(/\[cut: \d+ more that forbid something did not fit\]$/);
});

it("passes over a file that can't be read, with a warning", () => {
	const config = workspaceWith({ files: { "AGENTS.md/inner.txt": "", "CLAUDE.md": "next" } }).load();
	expect(config.guidance).toMatchObject([{ text: "next" }]);
	expect(config.warnings).toEqual([expect.stringContaining("it is a folder")]);
	expect(config.policy.unreadable).toEqual([]);
});

it("follows a link, unless it leads to a secret", () => {
	const linkedTo = (link) => workspaceWith({ files: { [link]: "text", "AGENTS.md": { link } } }).load();
	expect(linkedTo("docs/rules.md").guidance).toMatchObject([{ text: "text" }]);
	expect(linkedTo("../../.ssh/id_rsa")).toMatchObject({ guidance: [], warnings: [expect.stringContaining("secret")] });
});
