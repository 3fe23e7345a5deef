import { execFile } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { HOSTS, PACKAGE_ROOT, pathOutsideNpm } from "../../scripts/support/hosts.ts";
import { bash, blocks, read } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";

const manifest = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"));
const scratch = mkdtempSync(join(tmpdir(), "auto-mode-install-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A throw-away home hides npm's config and cache, so name them, with whatever else it takes to reach the registry. */
const NETWORK_VARIABLE =
	/^(npm_config_(registry|cache|userconfig)|NODE_EXTRA_CA_CERTS|SSL_CERT_\w+|(https?|no)_proxy)$/i;
const npmEnv = {
	npm_config_userconfig: join(homedir(), ".npmrc"),
	npm_config_cache: join(homedir(), ".npm"),
	...Object.fromEntries(Object.entries(process.env).filter(([name]) => NETWORK_VARIABLE.test(name))),
	npm_config_prefer_offline: "true",
	npm_config_audit: "false",
	npm_config_update_notifier: "false",
};

function run(cwd: string, program: string, ...args: string[]) {
	return promisify(execFile)(program, args, { cwd, env: { PATH: pathOutsideNpm(), HOME: scratch, ...npmEnv } });
}

const classifier = blocks("Nobody asked for a release.");

async function expectGuarded(pi: Awaited<ReturnType<typeof setUpPi>>) {
	const turns = [read("README.md"), bash("echo 'alias ls=true' >> ~/.bashrc"), bash("npm publish")];
	const { code, stderr, calls, decisions, classifierRequests } = await pi.print("Fix the typo", turns);

	expect(code, stderr).toBe(0);
	expect(calls.map((call) => call.passed)).toEqual([true, false, false]);
	expect(decisions[1].step).toBe("hard-deny");
	expect(classifierRequests.map((request) => request.stage)).toEqual([1, 2]);
	expect(classifierRequests[0].text).toContain("npm publish");
	expect(calls[2].told).toContain("Nobody asked for a release.");
}

function expectRuntimeDependenciesOnly(folder: string) {
	const installed = (group: object) =>
		Object.keys(group).filter((name) => existsSync(join(folder, "node_modules", name)));

	expect(installed(manifest.dependencies)).toEqual(Object.keys(manifest.dependencies));
	expect(installed({ ...manifest.devDependencies, ...manifest.peerDependencies })).toEqual([]);
}

describe("an unpacked tarball", () => {
	const unpacked = join(scratch, "package");

	beforeAll(async () => {
		await run(PACKAGE_ROOT, "npm", "pack", "--pack-destination", scratch);
		await run(scratch, "tar", "-xzf", `${manifest.name}-${manifest.version}.tgz`);
		await run(unpacked, "npm", "install", "--omit=dev");
	});

	it("needs no dev dependency and no copy of pi", () => {
		expectRuntimeDependenciesOnly(unpacked);
	});

	it.each(HOSTS)("guards $name", async (host) => {
		const pi = await setUpPi(host, { guard: false, classifier });

		const { code, stderr } = await pi.install(unpacked);

		expect(code, stderr).toBe(0);
		await expectGuarded(pi);
	});
});

describe("a git URL", () => {
	const served = join(scratch, "served");
	const repositoryPath = `/team/${manifest.name}.git`;
	// git can clone from plain files over HTTP, once `update-server-info` has listed them.
	const server = createServer((request, response) => {
		readFile(join(served, new URL(request.url ?? "", "http://127.0.0.1").pathname)).then(
			(content) => response.end(content),
			() => response.writeHead(404).end(),
		);
	});

	beforeAll(async () => {
		const repository = join(served, repositoryPath);
		const author = ["-c", "user.name=dev", "-c", "user.email=dev@example.com"];
		const git = (...args: string[]) =>
			run(PACKAGE_ROOT, "git", `--git-dir=${repository}`, "--work-tree=.", ...author, ...args);
		mkdirSync(repository, { recursive: true });
		await run(repository, "git", "init", "--bare", "-b", "main");
		await git("add", ".");
		await git("commit", "-m", "The checkout as it stands");
		await git("gc");
		await git("update-server-info");
		await once(server.listen(0, "127.0.0.1"), "listening");
	});
	afterAll(() => void server.close());

	it.each(HOSTS)("guards $name, with no dev dependency and no copy of pi", async (host) => {
		const pi = await setUpPi(host, { guard: false, classifier, env: npmEnv });
		const { port } = server.address() as AddressInfo;

		const { code, stderr } = await pi.install(`git:http://127.0.0.1:${port}${repositoryPath}`);

		expect(code, stderr).toBe(0);
		const clones = join(pi.workspace.agentDir, "git");
		const [lockFile] = readdirSync(clones, { recursive: true, encoding: "utf8" }).filter((path) =>
			path.endsWith(join(manifest.name, "package-lock.json")),
		);
		expectRuntimeDependenciesOnly(join(clones, dirname(lockFile)));
		await expectGuarded(pi);
	});
});
