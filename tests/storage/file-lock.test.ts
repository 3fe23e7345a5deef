import { existsSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { withFileLock } from "../../src/storage/file-lock.ts";
import { workspaceWith } from "../config/support.ts";
import { runWith } from "./processes.ts";

const SOURCE = "src/storage/file-lock.ts";

it("lets one process work at a time", async () => {
	const counter = workspaceWith({ files: { counter: "0" } }).path("counter");
	const countSlowly = `
		const { readFile, writeFile } = await import("node:fs/promises");
		const { setTimeout: sleep } = await import("node:timers/promises");
		const path = ${JSON.stringify(counter)};
		for (let round = 0; round < 20; round++) {
			await subject.withFileLock(path, async () => {
				const count = Number(await readFile(path, "utf8"));
				await sleep(20);
				await writeFile(path, String(count + 1));
			});
		}`;
	await Promise.all([1, 2, 3].map(() => runWith(SOURCE, countSlowly)));
	expect(readFileSync(counter, "utf8")).toBe("60");
});

it("takes over the lock of a process that was killed", async () => {
	const path = workspaceWith().path("file");
	const dieHolding = `await subject.withFileLock(${JSON.stringify(path)}, () => process.kill(process.pid, "SIGKILL"));`;
	await expect(runWith(SOURCE, dieHolding)).rejects.toMatchObject({ signal: "SIGKILL" });
	expect(existsSync(`${path}.lock`)).toBe(true);
	expect(await withFileLock(path, () => "done")).toBe("done");
});

it("passes on the work's error and lets go, in a folder that it had to make", async () => {
	const path = workspaceWith().path("new/folder/file");
	await expect(withFileLock(path, () => Promise.reject(new Error("failed")))).rejects.toThrow("failed");
	expect(existsSync(`${path}.lock`)).toBe(false);
});

it("does not run the work where no lock can be made", async () => {
	const path = workspaceWith().path("x".repeat(253));
	await expect(withFileLock(path, () => expect.unreachable())).rejects.toThrow("ENAMETOOLONG");
});
