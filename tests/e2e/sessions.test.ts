import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { HOSTS, OLD_HOST } from "../../scripts/support/hosts.ts";
import { bash, read } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { blocksAll, PUBLISH, passedOf, play, SESSION_CONTROLS, say, stepsOf } from "./guard-support.ts";

function entriesOf(file) {
	const lines = readFileSync(file, "utf8").trimEnd().split("\n");
	return lines.map((line) => JSON.parse(line));
}

async function historyOf(rpc) {
	const calls = (await say(rpc, "history")).matchAll(/^ *\d\d:\d\d {2}(.*)\n +([\w-]+)[:,]/gm);
	return [...calls].map(([, call, step]) => `${call} (${step})`);
}

describe.each(HOSTS)("a session on $name", (host) => {
	it("keeps counts and history over resume, reload and fork, and follows /tree", async () => {
		const pi = await setUpPi(host, { classifier: blocksAll, keepSessions: true, extensions: [SESSION_CONTROLS] });
		await pi.print(["First", "Second"], [read("README.md"), PUBLISH, "Blocked.", bash("cargo publish"), "Again."]);
		const answers = entriesOf(pi.sessionFiles()[0]).filter(({ message }) => message?.stopReason === "stop");
		const history = ["allowed: read README.md (fast-path)", "#1 blocked: npm publish (stage-2)"];
		const rpc = pi.rpc(["--continue"]);
		const expectDenials = async (count) => {
			expect(await historyOf(rpc)).toEqual(count === 1 ? history : [...history, "#2 blocked: cargo publish (stage-2)"]);
			expect(rpc.status).toBe(`auto mode on · blocked ${count}/3 in a row, ${count}/20 total`);
			expect(rpc.widget).toHaveLength(1 + count);
		};

		await expectDenials(2);
		await rpc.prompt("/reload-pi");
		await expectDenials(2);
		await rpc.prompt(`/go-to ${answers[0].id}`);
		await expectDenials(1);
		await rpc.prompt(`/go-to ${answers[1].id}`);
		await expectDenials(2);

		const { messages } = await rpc.send({ type: "get_fork_messages" });
		await rpc.send({ type: "fork", entryId: messages[1].entryId });
		await expectDenials(1);
		const forked = await play(rpc, [PUBLISH], ["Block"]);
		expect(stepsOf(forked)).toEqual(["stage-2"]);
		expect(rpc.status).toContain("2/20 total");

		await rpc.send({ type: "new_session" });
		expect(await say(rpc, "history")).toBe("No call has been decided in this session.");
		expect(rpc.status).toBe("auto mode on");
		expect(rpc.widget).toBeUndefined();
		expect(rpc.events.filter(({ type }) => type === "extension_error")).toEqual([]);
	});

	it("stays off over reload and resume and says so, while the next session is on", async () => {
		const pi = await setUpPi(host, { classifier: blocksAll, keepSessions: true, extensions: [SESSION_CONTROLS] });
		const rpc = pi.rpc();
		await say(rpc, "off");
		await rpc.prompt("/reload-pi");
		expect(passedOf(await play(rpc, [PUBLISH]))).toEqual([true]);
		await rpc.send({ type: "new_session" });
		expect(await say(rpc, "status")).toContain("Auto mode is on.");
		await rpc.close();

		const resumed = await pi.print("Go on", [PUBLISH], ["--session", pi.sessionFiles()[0]]);
		expect(passedOf(resumed)).toEqual([true]);
		expect(resumed.stderr).toContain("switched off earlier in this session");
	});
});

describe("a session's file", () => {
	it("gains an entry when the state changes, and none for a plain call", async () => {
		const pi = await setUpPi(OLD_HOST, { keepSessions: true });
		const plainCalls = [read("README.md"), bash("ls"), bash("npm test"), bash("git status")];
		await pi.print("Look around", [...plainCalls, bash("crontab jobs.txt"), ...plainCalls]);
		const own = entriesOf(pi.sessionFiles()[0]).filter(({ customType }) => customType === "auto-mode");
		expect(own.map(({ data }) => data.type)).toEqual(["input", "repository", "reading", "block", "counts"]);
	});
});
