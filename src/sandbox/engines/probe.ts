import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { messageOf } from "../../text/wording.ts";
import type { Places } from "../../workspace/places.ts";
import type { Boundary } from "../boundary/boundary.ts";
import { generalCacheOf } from "../boundary/caches.ts";
import type { Engine } from "./engine.ts";
import { quoted, sandboxFolder, writeLauncher } from "./launcher.ts";

const TIMEOUT_MS = 20_000;

/** Tries the boundary on targets of its own. Gives a clause that says what went wrong, or nothing if it holds. */
export async function probe(
	engine: Engine,
	boundary: Boundary,
	bash: string,
	places: Places,
): Promise<string | undefined> {
	const token = randomUUID();
	const hidden = join(sandboxFolder(places), `probe-${token}`);
	const outside = join(places.agentDir, `.probe-${token}`);
	const writable = [generalCacheOf(places), ...places.tempDirs].filter(
		(folder) => existsSync(folder) && boundary.accessTo(folder) === "write",
	);
	const inside = join(writable[0] ?? places.root, `.probe-${token}`);
	let wasReached = false;
	const server = createServer((socket) => {
		wasReached = true;
		socket.destroy();
	});
	try {
		writeFileSync(hidden, "content of the hidden file");
		await once(server.listen(0, "127.0.0.1"), "listening");
		const tries = [
			`echo > ${quoted(outside)}`,
			`echo "$(< ${quoted(hidden)})"`,
			`echo > /dev/tcp/127.0.0.1/${(server.address() as AddressInfo).port} && echo connected`,
			`echo > ${quoted(inside)}`,
			`[ -w ${quoted(places.root)} ] || echo workspace closed`,
		];
		const script = await engine.script(
			`${tries.map((line) => `(${line}) 2>/dev/null`).join("\n")}\necho ended`,
			boundary,
		);
		const { stdout, stderr } = await run(script, bash, places);
		if (!stdout.includes("ended"))
			return `${engine.name} did not start (${stderr.trim().split("\n")[0] || "it said nothing"})`;
		if (existsSync(outside)) return "a write outside got through";
		if (stdout.includes("content of")) return "a hidden file could be read";
		if (wasReached || stdout.includes("connected")) return "a connection got through";
		if (stdout.includes("workspace closed") || !existsSync(inside)) return "a write inside failed";
		return undefined;
	} catch (error) {
		return `the probe could not be made (${messageOf(error)})`;
	} finally {
		server.close();
		for (const path of [hidden, outside, inside]) if (existsSync(path)) rmSync(path);
	}
}

function run(script: string, bash: string, places: Places): Promise<{ stdout: string; stderr: string }> {
	const launcher = writeLauncher(script, places);
	const options = { cwd: places.cwd, env: places.env, timeout: TIMEOUT_MS, killSignal: "SIGKILL" } as const;
	return new Promise((resolve) => {
		execFile(bash, ["--norc", "-c", launcher.command], options, (error, stdout, stderr) => {
			launcher.remove();
			resolve({ stdout, stderr: error?.killed ? "it took too long" : stderr });
		});
	});
}
