import { chmodSync, openSync, readdirSync, readFileSync, readlinkSync, statSync } from "node:fs";
import { expect, it } from "vitest";
import { writeAtomically } from "../../src/storage/atomic-write.ts";
import { workspaceWith } from "../config/support.ts";

const modeOf = (path: string) => statSync(path).mode & 0o777;

it("leaves a reader that has the file open with the old content, whole", async () => {
	const path = workspaceWith({ files: { file: "old" } }).path("file");
	const reader = openSync(path, "r");
	await writeAtomically(path, "new");
	expect([readFileSync(reader, "utf8"), readFileSync(path, "utf8")]).toEqual(["old", "new"]);
});

it("keeps a file's mode unless it is given one", async () => {
	const path = workspaceWith({ files: { file: "old" } }).path("file");
	chmodSync(path, 0o666);
	await writeAtomically(path, "new");
	expect(modeOf(path)).toBe(0o666);
	await writeAtomically(path, "newer", 0o600);
	expect(modeOf(path)).toBe(0o600);
});

it.each(["README.md", "not/yet/there"])("writes through a link to %s, and keeps the link", async (target) => {
	const { path } = workspaceWith({ files: { link: { link: target } } });
	await writeAtomically(path("link"), "new");
	expect([readlinkSync(path("link")), readFileSync(path(target), "utf8")]).toEqual([target, "new"]);
});

it("leaves nothing behind when it fails", async () => {
	const { path } = workspaceWith({ files: { "state/folder/file": "" } });
	await expect(writeAtomically(path("state/folder"), "new")).rejects.toThrow("EISDIR");
	expect(readdirSync(path("state"))).toEqual(["folder"]);
});
