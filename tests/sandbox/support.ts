import { execFile, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { describe, onTestFinished } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { compilePolicy } from "../../src/rules/policy.ts";
import { Boundaries } from "../../src/sandbox/boundary/boundaries.ts";
import { writeLauncher } from "../../src/sandbox/engines/launcher.ts";
import { openEngine } from "../../src/sandbox/engines/open.ts";
import { despiteVanishing } from "../../src/sandbox/engines/vanished.ts";
import { TrackedFiles } from "../../src/workspace/tracked-files.ts";
import { makeWorkspace } from "../support/workspace.ts";

export const hasBubblewrap =
	spawnSync("bwrap", "--unshare-all --ro-bind / / --proc /proc true".split(" ")).status === 0;
if (!hasBubblewrap && !process.env.CI)
	process.stderr.write("bubblewrap is missing or can't start: its tests are skipped.\n");

/** In CI these tests run whatever the machine has, and so fail without bubblewrap. */
export const describeWithBubblewrap = describe.skipIf(!hasBubblewrap && !process.env.CI);

/** A throw-away project, with the means to draw its boundary and really run commands inside. */
export function sandboxed(layout = {}, placesOf = (workspace) => workspace.places) {
	const workspace = makeWorkspace(layout);
	onTestFinished(workspace.remove);
	// A temp folder of its own: in the real one, other tests make and remove files meanwhile.
	const places = { ...placesOf(workspace), tempDirs: [workspace.base] };
	const config = loadConfig(places);
	const policy = compilePolicy(config.policy, places);
	const boundaries = new Boundaries(policy, config.sandbox, new TrackedFiles(places));
	const ground = { places, workspaces: policy.workspaces, allowWrite: config.sandbox.allowWrite };
	const accessTo = (name: string) => boundaries.draw([]).boundary.accessTo(workspace.path(name));

	async function run(
		command: string,
		{ engine = undefined, shell = "/bin/bash", prefix = "", beforeStart = () => {} } = {},
	) {
		const opened = engine ?? (await openEngine(ground));
		if (!opened.script) throw new Error(opened.cause);
		const { boundary } = boundaries.draw([]);
		const launcher = writeLauncher(await opened.script(command, boundary), places);
		beforeStart();
		const start = () =>
			new Promise<{ code: number; output: string }>((resolve) => {
				execFile(
					shell,
					["-c", `${prefix}\n${launcher.command}`],
					{ cwd: places.cwd, env: places.env },
					(error, stdout, stderr) => resolve({ code: error?.code ?? 0, output: stdout + stderr }),
				);
			});
		return despiteVanishing(boundary, start, ({ code, output }) => (code === 0 ? undefined : output));
	}
	return { ...workspace, places, ground, boundaries, accessTo, run };
}

/** A server of the test's own, on a loopback port or on a socket file. It counts who reached it. */
export async function listener(path?: string) {
	const seen = { connections: 0, port: 0 };
	const server = createServer((socket) => {
		seen.connections += 1;
		socket.on("error", () => {}).end("reached");
	});
	await once(path ? server.listen(path) : server.listen(0, "127.0.0.1"), "listening");
	onTestFinished(() => void server.close());
	return Object.assign(seen, { port: server.address().port });
}
