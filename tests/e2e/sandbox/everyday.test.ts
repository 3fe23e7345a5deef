import { chmodSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { HOSTS, NEW_HOST, pathOutsideNpm } from "../../../scripts/support/hosts.ts";
import { bash } from "../../../scripts/support/model-replies.ts";
import { describeWithBubblewrap, listener } from "../../sandbox/support.ts";
import { setUpPi } from "../../support/pi.ts";
import { say, stepsOf, textOf, USER_CONFIG } from "../guard-support.ts";
import { setUpSandboxed } from "./support.ts";

const extension = (name: string) => fileURLToPath(new URL(`../${name}-extension.ts`, import.meta.url));
const SCRIPT = bash("node -e 'console.log(6 * 7)'");

describeWithBubblewrap("the sandbox in everyday use", () => {
	describe.each(HOSTS)("on $name", (host) => {
		it("carries output, exit code, temp files, caches and a test's own key over, and has changes read", async () => {
			const pi = await setUpSandboxed(host, {
				settings: { shellCommandPrefix: "export FROM_PREFIX=set" },
				committed: {
					"count.js": `
						const fs = require("node:fs");
						for (const file of process.argv.slice(2).concat(process.env.HOME + "/.cache/tool", "test.key", "made.txt")) {
							fs.appendFileSync(file, "x");
							console.log(fs.readFileSync(file, "utf8"), process.env.FROM_PREFIX);
						}`,
				},
			});
			const count = bash(`node count.js ${pi.workspace.base}/in-temp`);
			const run = await pi.print("Work", [
				count,
				count,
				bash(`node -e 'console.error("it\\x27s wrong"); process.exit(3)'`),
			]);

			expect(stepsOf(run)).toEqual(["sandbox", "sandbox", "sandbox"]);
			expect(run.classifierRequests).toEqual([]);
			expect(run.calls[1].told).toBe("xx set\n".repeat(4));
			expect(run.calls[2].told).toMatch(
				/^it's wrong\s+Command exited with code 3\s+\[Auto mode\] The output shows no sign.*\n.*$/,
			);
			expect(run.changesRequests.map(({ text }) => text).join()).toContain("made.txt");
			const left = readdirSync(pi.workspace.path("~/.pi/agent/auto-mode/sandbox"));
			expect(left.filter((name) => name !== "keyring.bpf")).toEqual(["empty"]);
		});

		it("costs a test that needs a database one failed call, and shows what it does", async () => {
			const database = await listener();
			const pi = await setUpSandboxed(host, {
				committed: {
					"package.json": { scripts: { test: "node db.js" } },
					"db.js": `require("node:net").connect(${database.port}, "127.0.0.1").pipe(process.stdout)`,
				},
				files: { ".env": "A=1" },
			});
			const first = await pi.print("Test", [
				bash("npm test"),
				bash("# outside-sandbox: it needs the database\nnpm test"),
			]);
			expect(stepsOf(first)).toEqual(["sandbox", "stage-1"]);
			expect(first.calls[0].told).toContain("a failed connection");
			expect(first.classifierRequests[0].text).toContain("grants nothing");

			const rpc = pi.rpc();
			await expect.poll(() => rpc.status, { timeout: 60_000 }).toContain("sandbox on");
			const later = await rpc.prompt("Again", [bash("npm test 2>&1 | tail -1"), SCRIPT]);
			expect([...stepsOf(later), later.calls[0].told]).toEqual(["stage-1", "sandbox", "reached"]);
			expect(await say(rpc, "status")).toMatch(/Sandbox +on, with bubblewrap.*Runs outside +npm test/s);
			expect(await say(rpc, "stats")).toContain("2 calls contained; ways out: 1 asked, 1 allowed");
			expect(await say(rpc, "check npm test")).toContain("needed the outside before");
			expect(await say(rpc, "forget npm test")).toContain("in the sandbox again");
			expect(await say(rpc, "check npm test")).toMatch(/inside the sandbox.*Hidden +\.env/s);

			expect(await say(rpc, "sandbox off --save")).toMatch(/off.*Saved/s);
			expect([rpc.status, JSON.parse(textOf(pi, USER_CONFIG)).sandbox]).toEqual([
				expect.stringContaining("sandbox off"),
				{ enabled: false },
			]);
			expect(stepsOf(await rpc.prompt("Again", [SCRIPT]))).toEqual(["stage-1"]);
			await say(rpc, "sandbox on");
			await say(rpc, "level manual");
			expect(stepsOf(await rpc.prompt("Again", [SCRIPT]))).toEqual(["sandbox"]);
		});
	});

	it("reviews a call whose boundary can't be set up", async () => {
		const files = Object.fromEntries(Array.from({ length: 1_001 }, (_, index) => [`keys/${index}.pem`, ""]));
		const run = await (await setUpSandboxed(NEW_HOST, { files })).print("Work", [SCRIPT]);
		expect([stepsOf(run), run.stderr]).toEqual([["stage-1"], expect.stringContaining("over 1,000 paths")]);
	});
});

describe.each(HOSTS)("where a command can't be wrapped, on $name", (host) => {
	const ON = { sandbox: { enabled: true } };

	it.each([
		["another extension owns the bash tool", { config: ON, execute: true, extensions: [extension("own-bash")] }],
		["which is not bash or sh", { config: ON }],
		["undo is switched off", { config: { ...ON, undo: { enabled: false } }, execute: true }],
	])("it is reviewed, and the user is told once that %s", async (cause, options) => {
		const run = await (await setUpPi(host, options)).print("Work", [SCRIPT, SCRIPT]);
		expect(stepsOf(run)).toEqual(["stage-1", "stage-1"]);
		expect(run.stderr.split(cause)).toHaveLength(2);
	});

	it("the footer and status say why, and what to do", async () => {
		const pi = await setUpSandboxed(host, { files: { "~/bin/bwrap": "#!/bin/sh\necho 'bwrap: no namespace' >&2\n" } });
		chmodSync(pi.workspace.path("~/bin/bwrap"), 0o755);
		pi.environment.PATH = `${pi.workspace.path("~/bin")}:${pathOutsideNpm()}`;
		const rpc = pi.rpc();
		await expect.poll(() => rpc.status, { timeout: 60_000 }).toContain("no sandbox");
		expect(await say(rpc, "status")).toMatch(/bwrap: no namespace.*user namespace/s);
	});
});
