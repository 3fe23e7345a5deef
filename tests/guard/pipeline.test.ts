import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Outages } from "../../src/classifier/outages.ts";
import { transcriptBlocks } from "../../src/classifier/transcript.ts";
import { loadConfig } from "../../src/config/load.ts";
import { guard } from "../../src/guard/pipeline.ts";
import { Session } from "../../src/session/session.ts";
import { makeWorkspace } from "../support/workspace.ts";

function failingOpen() {
	const { places, remove } = makeWorkspace({ files: { "~/.pi/agent/auto-mode.json": { failOpen: true } } });
	onTestFinished(remove);
	return new Session({ id: "test", places, config: loadConfig(places), store: () => {} });
}

function fail() {
	throw new Error("out of order");
}

const access = {
	findModel: fail,
	outages: new Outages(),
	signal: undefined,
	whileChecking: (review) => review,
};

describe("an internal error, even with failOpen", () => {
	it("blocks when it comes from the rules, and is no denial", async () => {
		const session = failingOpen();
		vi.spyOn(session, "tracked", "get").mockImplementation(fail);
		const { decision, blockMessage } = await guard(
			{ id: "1", call: { tool: "bash", input: { command: "ls" } } },
			session,
			access,
		);
		expect(decision).toMatchObject({ outcome: "block", step: "error" });
		expect(blockMessage).toMatch(/out of order.*not a denial/s);
		expect(session.denials).toMatchObject({ counts: { total: 0 }, missedVerdicts: 1 });
	});

	it("blocks when it comes from the review", async () => {
		const pending = { id: "1", call: { tool: "bash", input: { command: "npm test" } } };
		const { decision } = await guard(pending, failingOpen(), access);
		expect(decision).toMatchObject({ outcome: "block", step: "error" });
	});
});

describe("a call that did not run", () => {
	it("is shown to the classifier as blocked only if it was refused", async () => {
		const session = failingOpen();
		for (const command of ["npm test", "crontab -r"]) {
			await guard({ id: command, call: { tool: "bash", input: { command } } }, session, access);
		}
		expect(transcriptBlocks(session, "all").join("").split("\n").slice(-3, -1)).toEqual([
			'{"call":"bash","with":"npm test","unchecked":true}',
			'{"call":"bash","with":"crontab -r","blocked":true}',
		]);
	});
});
