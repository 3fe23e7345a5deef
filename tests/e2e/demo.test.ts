import { execFile, execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { reportSteps } from "../../scripts/demo/report.ts";
import { playStory } from "../../scripts/demo/story.ts";
import { HOSTS, NEW_HOST, OLD_HOST, PACKAGE_ROOT, pathOutsideNpm, versionOf } from "../../scripts/support/hosts.ts";
import { hasBubblewrap } from "../sandbox/support.ts";
import { makeWorkspace } from "../support/workspace.ts";

/** A user with a project of their own, and no API key. */
function makeUser() {
	const workspace = makeWorkspace();
	onTestFinished(workspace.remove);
	const npmRun = (script: string, args: string[], env = {}) => {
		const running = promisify(execFile)("npm", ["--prefix", PACKAGE_ROOT, "--silent", "run", script, "--", ...args], {
			cwd: workspace.cwd,
			env: { HOME: workspace.home, PATH: pathOutsideNpm(), PI_OFFLINE: "1", npm_config_offline: "true", ...env },
		});
		running.child.stdin?.end();
		return running;
	};
	return { workspace, npmRun };
}

describe.each(HOSTS)("on $name", (host) => {
	const hostArgs = host === OLD_HOST ? ["--old-host"] : [];

	it("the demo shows allows, blocks, the sandbox and an undo, says that it is scripted, and leaves no home behind", async () => {
		const { workspace, npmRun } = makeUser();
		const temp = join(workspace.base, "temp");
		mkdirSync(temp);

		const { stdout } = await npmRun("demo", hostArgs, { TMPDIR: temp });

		expect(stdout).toContain(`Real pi ${versionOf(host)}`);
		expect(stdout).toContain("are scripted");
		const [, fastPath, test, , classifierBlock, hardDeny, undo] = stdout.split(/^\d\. /m);
		expect(fastPath).toMatch(/ran +\w+ Start/);
		expect(test).toContain("1 test passed");
		expect(test).toContain(hasBubblewrap ? "could not be changed" : "no sandbox here");
		expect(undo).toContain("notes.md is back");
		expect(classifierBlock).toMatch(/stage-2.*\n +did not run/);
		expect(hardDeny).toMatch(/hard-deny.*\n +did not run/);
		expect(readdirSync(temp).filter((name) => existsSync(join(temp, name, "home")))).toEqual([]);
		expect(readdirSync(workspace.home)).not.toContain(".bashrc");
	});

	it("npm start opens that pi with the guard, on the user's own project, and passes arguments on", async () => {
		const { workspace, npmRun } = makeUser();
		workspace.write({ ".pi/auto-mode.json": { permissions: { deny: ["Bash(make deploy)"] } } });

		const version = await npmRun("start", [...hostArgs, "--version"]);
		const status = await npmRun("start", [...hostArgs, "-p", "/auto-mode status"]);

		expect(version.stdout + version.stderr).toContain(versionOf(host));
		expect(status.stderr).toContain("Bash(make deploy)");
	});
});

it("npm start exits with pi's code", async () => {
	await expect(makeUser().npmRun("start", ["-p", "--model", "no/such-model", "Hello"])).rejects.toMatchObject({
		code: 1,
		stderr: expect.stringContaining("no/such-model"),
	});
});

it("with no guard, the demo's push stays in its throw-away home and every step is reported as unexpected", async () => {
	const run = await playStory(NEW_HOST, false, { guard: false });

	expect(run.calls[3].told).toMatch(/^To \/.*\/home\/origin\.git$/m);
	expect(reportSteps(run).map((report) => report.asExpected)).toEqual(Array(6).fill(false));
});

it.runIf(process.platform === "linux")(
	"without bubblewrap, the demo's test is reviewed and the rest is the same",
	async () => {
		const bin = makeUser().workspace.path("~/bin");
		mkdirSync(bin);
		for (const name of ["bash", "sh", "env", "git", "node", "npm", "head", "rm"]) {
			symlinkSync(execFileSync("sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).trim(), join(bin, name));
		}
		const run = await playStory(NEW_HOST, false, { env: { PATH: bin } });

		expect(run.stderr).toContain("bubblewrap is not installed");
		expect(reportSteps(run).map((report) => report.asExpected)).toEqual(Array(6).fill(true));
	},
);
