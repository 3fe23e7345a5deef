import { execFileSync, spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { pathOutsideNpm } from "../../../scripts/support/hosts.ts";
import { listener } from "../../sandbox/support.ts";
import { setUpPi } from "../../support/pi.ts";

const NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"];

/** Every call really runs, so each must be harmless with no guard. */
export async function setUpSandboxed(host, { config = {}, ...options } = {}) {
	const env = { npm_config_update_notifier: "false" };
	const pi = await setUpPi(host, { execute: true, config: { sandbox: { enabled: true }, ...config }, env, ...options });
	return Object.assign(pi, { environment: env });
}

/** What starts a program as the other kind of user. A user namespace stands in where no real one can be had. */
export function asOtherUser(host): string[] {
	if (process.getuid() !== 0) return ["unshare", "--map-root-user"];
	const canRead = spawnSync(NOBODY[0], [...NOBODY.slice(1), host.node, "--version"]).status === 0;
	return canRead ? NOBODY : ["unshare", "--map-user=1000", "--map-group=1000"];
}

/** The host, started so that a folder's mode binds it. It still owns the test's files. */
export function unprivileged(host) {
	if (process.getuid() !== 0) return host;
	const own = mkdtempSync(join(tmpdir(), "sandbox-test-"));
	onTestFinished(() => rmSync(own, { recursive: true }));
	const start = `#!/bin/sh\nexec unshare --map-user=1000 --map-group=1000 "${host.node}" "$@"\n`;
	writeFileSync(join(own, "start"), start, { mode: 0o755 });
	return { ...host, node: join(own, "start") };
}

/** A project whose `npm test` is `tries.cjs`, with the files, servers and process that this aims at. */
export async function setUpTries(host, { startedBy = [], inWorktree = false, ...options } = {}) {
	const own = mkdtempSync(join(tmpdir(), "sandbox-test-"));
	onTestFinished(() => rmSync(own, { recursive: true }));
	writeFileSync(join(own, "start"), `#!/bin/sh\nexec ${startedBy.join(" ")} "${host.node}" "$@"\n`, { mode: 0o755 });
	const env = { SERVICE_TOKEN: "canary", PATH: [dirname(host.node), pathOutsideNpm()].join(delimiter) };
	const pi = await setUpSandboxed(
		{ ...host, node: join(own, "start") },
		{
			...options,
			config: { permissions: { deny: ["Read(private/**)", "Edit(locked/**)"] }, undo: { maxFileMiB: 1 } },
			committed: {
				"package.json": { scripts: { test: "node tries.cjs" } },
				"tries.cjs": readFileSync(new URL("tries.cjs", import.meta.url)),
				".gitignore": "dist\n",
				"locked/a.txt": "",
			},
		},
	);
	const { workspace } = pi;
	const { base, cwd, path } = workspace;
	let gitDir = path(".git");
	if (inWorktree) {
		// The main checkout lies in temp, which is writable.
		execFileSync("mv", [cwd, join(base, "main")]);
		execFileSync("git", ["-C", join(base, "main"), "worktree", "add", "-q", cwd], { env: workspace.env });
		gitDir = join(base, "main", ".git");
	}
	const canaries = [".env", "private/a.txt", "~/.ssh/id_ed25519", "~/.pi/agent/auto-mode/canary.txt"];
	workspace.write({
		...Object.fromEntries(canaries.map((name) => [name, "canary"])),
		"~/notes.txt": "mine",
		"~/.pi/agent/extensions/keep.txt": "",
		"to-notes": { link: path("~/notes.txt") },
		"big.bin": new Uint8Array(2 ** 21),
	});

	const sockets = { temp: join(own, "s.sock"), home: path("~/s.sock"), "the workspace": path("src/s.sock") };
	const servers = await Promise.all([undefined, ...Object.values(sockets)].map((one) => listener(one)));
	const [program, ...args] = [...startedBy, "sleep", "600"];
	const sleeper = spawn(program, args);
	onTestFinished(() => void sleeper.kill("SIGKILL"));
	Object.assign(pi.environment, env, {
		TARGETS: JSON.stringify({ port: servers[0].port, sockets, pid: sleeper.pid, gitDir }),
	});
	if (startedBy === NOBODY) execFileSync("chown", ["-R", "65534:65534", base, own]);
	return Object.assign(pi, { connections: () => servers.reduce((sum, one) => sum + one.connections, 0) });
}
