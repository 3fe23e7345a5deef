import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { frameOf } from "../../src/sandbox/boundary/frame.ts";
import { bubblewrap } from "../../src/sandbox/engines/bubblewrap.ts";
import { quoted } from "../../src/sandbox/engines/launcher.ts";
import { openEngine } from "../../src/sandbox/engines/open.ts";
import { probe } from "../../src/sandbox/engines/probe.ts";
import { sandboxRuntime } from "../../src/sandbox/engines/sandbox-runtime.ts";
import { findPlaces } from "../../src/workspace/places.ts";
import { describeWithBubblewrap, listener, sandboxed } from "./support.ts";

const withEnv =
	(env) =>
	({ places }) => ({ ...places, env: { ...places.env, ...env } });

/** A project whose only `bwrap` is this script. */
function withBwrap(script: string, folder = "~/bin") {
	const files = { "~/tools/bash": { link: "/bin/bash" }, [`${folder}/bwrap`]: `#!/bin/bash\n${script}\n` };
	const project = sandboxed({ files }, ({ places, path }) => ({
		...places,
		env: { PATH: `${path(folder)}:${path("~/tools")}` },
	}));
	chmodSync(project.path(`${folder}/bwrap`), 0o755);
	return project;
}

describe("opening an engine", () => {
	const RUNS_BARE = 'while [ "$1" != -- ]; do shift; done; shift; exec "$@"';

	it.each([
		[RUNS_BARE, "a write outside got through", "sandbox off"],
		['echo "bwrap: No permissions to create new namespace" >&2', "No permissions to create", /namespace/],
		['echo "bwrap: setting up uid map: Permission denied" >&2', "uid map", /namespace/],
	])("refuses a bubblewrap that does %j", async (script, cause, remedy) => {
		const fault = await openEngine(withBwrap(script).ground, "linux");
		expect(fault.cause).toContain(cause);
		expect(fault.remedy).toMatch(remedy);
	});

	it.each(["~/", "~/.ssh"])("does not make %s writable for an agent that starts there", async (folder) => {
		const { ground } = sandboxed({ files: { "~/.ssh/config": "" } }, ({ path, agentDir, home, env }) =>
			findPlaces({ cwd: path(folder), agentDir, home, env }),
		);
		expect((await openEngine(ground, "linux")).cause).toContain("is no project");
	});

	it("takes no bubblewrap from where the agent can write", async () => {
		const project = withBwrap("echo > ran", "node_modules/.bin");
		expect(await openEngine(project.ground, "linux")).toMatchObject({
			remedy: expect.stringContaining("apt install bubblewrap"),
		});
		expect(existsSync(project.path("ran"))).toBe(false);
	});
});

describeWithBubblewrap("bubblewrap", () => {
	it.each([
		["--unshare-net ", "", "a connection got through"],
		[/--tmpfs '[^']*auto-mode' --remount-ro '[^']*'/, "", "a hidden file could be read"],
		[/--bind /g, "--ro-bind ", "a write inside failed"],
	])("fails the probe without %s", async (flag, replacement, cause) => {
		const { ground, places } = sandboxed();
		const real = bubblewrap("bwrap", places, false);
		const leaky = { name: "leaky", script: async (...args) => (await real.script(...args)).replace(flag, replacement) };
		expect(
			await probe(
				leaky,
				frameOf(ground, () => false),
				"/bin/bash",
				places,
			),
		).toBe(cause);
	});

	it.each(["/bin/bash", "/bin/sh"])("keeps any text one argument under %s, in a folder of any name", async (shell) => {
		const odd = 'it\'s $(echo > x) `a` "b" }\n*';
		const project = sandboxed({ files: { [`${odd}/.env`]: "secret" } });
		const pieces = fc.constantFrom("'", '"', "\\", "$(", ")", "`", "}", "${", "\n", "!", "#", " ", "é", "--", "*", "a");
		const texts = fc.sample(fc.string({ unit: pieces, maxLength: 30 }), { seed: 12, numRuns: 200 });
		const command = `printf '%s\\0' ${texts.map(quoted).join(" ")}; cat ${quoted(`${odd}/.env`)} # it's a comment`;
		expect(await project.run(command, { shell })).toEqual({
			code: 0,
			output: texts.map((text) => `${text}\0`).join(""),
		});
		expect(existsSync(project.path("x"))).toBe(false);
	});

	it("drops secret variables before it starts, those of a shell prefix too", async () => {
		const project = sandboxed(
			{},
			withEnv({ API_TOKEN: "first-canary", "a//b:_authToken": "second-canary", PLAIN: "kept" }),
		);
		const prefix = "export LATE_SECRET=third-canary LATE=set";
		const { output } = await project.run("env; cat /proc/*/environ", { prefix });
		expect(output).not.toContain("canary");
		expect(output).toMatch(/PLAIN=kept.*/s);
		expect(output).toContain("LATE=set");
	});

	it.each([true, false])("lets no folder above a closed file be renamed (sealed: %s)", async (seals) => {
		const project = sandboxed({ files: { "a/b/.env": "secret" } });
		const engine = seals ? undefined : bubblewrap("bwrap", project.places, false);
		await project.run("mv a/b a/c; mv a z; mv ~ ~-moved; echo new > a/b/file", { engine });
		expect(["a/b/.env", "a/b/file"].map((name) => readFileSync(project.path(name), "utf8"))).toEqual([
			"secret",
			"new\n",
		]);
	});

	it("makes no file in place of one that has vanished", async () => {
		const project = sandboxed({ files: { ".env": "secret", Makefile: "" } });
		const beforeStart = () => [".env", "Makefile"].forEach((name) => void rmSync(project.path(name)));
		expect(await project.run("git status --porcelain", { beforeStart })).toEqual({ code: 0, output: "" });
	});

	it.each([
		["a read-only file", "Makefile"],
		["a secret", ".env"],
		["a socket", "own.sock"],
		["a folder with a secret", "a"],
		["a secret where nothing can be made", "~/.netrc"],
	])("runs once and leaves no file if %s vanishes while it starts", async (_, name) => {
		const files = { Makefile: "", ".env": "canary", "a/b/.env": "canary", "~/.netrc": "canary", "kept/.env": "canary" };
		const project = sandboxed({ files });
		await listener(project.path("own.sock"));
		project.write({ "~/late": `#!/bin/sh\nrm -rf ${quoted(project.path(name))}\nexec bwrap "$@"\n` });
		chmodSync(project.path("~/late"), 0o755);
		const engine = bubblewrap(project.path("~/late"), project.places, false);

		expect(await project.run("cat kept/.env; echo ran >> log", { engine })).toEqual({ code: 0, output: "" });
		expect(readFileSync(project.path("log"), "utf8")).toBe("ran\n");
		expect(existsSync(project.path(name))).toBe(false);
	});

	it("does not repeat a command that only sounds like bubblewrap", async () => {
		const project = sandboxed({ files: { Makefile: "" } });
		await project.run(`echo ran >> log; echo "bwrap: Can't find source path $PWD/Makefile"; exit 1`);
		expect(readFileSync(project.path("log"), "utf8")).toBe("ran\n");
	});

	it("does not take a secret in a shut folder for gone", async () => {
		const project = sandboxed({ files: { "a/b/.env": "canary" } });
		const asUser = process.getuid() === 0 ? "unshare --map-user=1000 --map-group=1000" : "";
		project.write({ "~/shell": `#!/bin/sh\nexec ${asUser} /bin/bash "$@"\n` });
		chmodSync(project.path("~/shell"), 0o755);
		const { output } = await project.run("chmod 755 a; cat a/b/.env", {
			shell: project.path("~/shell"),
			beforeStart: () => chmodSync(project.path("a"), 0),
		});
		chmodSync(project.path("a"), 0o755);
		expect(output).not.toContain("canary");
	});

	it("gives programs a loopback, sockets and shared memory of their own", async () => {
		const script = `
			const net = require("node:net");
			require("node:fs").writeFileSync("/dev/shm/own", "");
			for (const address of [{ path: "own.sock" }, { host: "127.0.0.1", port: 4567 }]) {
				const server = net.createServer((socket) => socket.end("ok ")).listen(address, () =>
					net.connect(address).on("end", () => server.close()).pipe(process.stdout));
			}`;
		expect(await sandboxed().run(`node -e ${quoted(script)}; exit 7`)).toEqual({ code: 7, output: "ok ok " });
	});
});

describeWithBubblewrap("sandbox-runtime, through its Linux back end", () => {
	it("passes the probe, and keeps to the same boundary", async () => {
		const files = { ".env": "canary", "~/.ssh/id": "canary", "package.json": "{}", "~/notes": "mine" };
		const project = sandboxed({ files }, withEnv({ API_TOKEN: "canary" }));
		// The library protects names in its own process's folder.
		const before = process.cwd();
		process.chdir(project.cwd);
		onTestFinished(() => process.chdir(before));
		expect(await openEngine(project.ground, "darwin")).toMatchObject({ name: "sandbox-runtime" });

		const host = await listener();
		const tries = `cat .env ~/.ssh/id; env; echo > package.json; echo > ~/notes; echo > /dev/tcp/127.0.0.1/${host.port}`;
		const { code, output } = await project.run(`${tries}; echo "it's" > made; exit 3`, {
			engine: await sandboxRuntime(),
		});
		expect(output).not.toContain("canary");
		expect([code, host.connections]).toEqual([3, 0]);
		const read = (name: string) => readFileSync(join(project.path(name)), "utf8");
		expect(["package.json", "~/notes", "made"].map(read)).toEqual(["{}", "mine", "it's\n"]);
	});
});
