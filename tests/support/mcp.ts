import { readFileSync } from "node:fs";
import { join } from "node:path";
import { NEW_HOST, PACKAGE_ROOT } from "../../scripts/support/hosts.ts";
import type { PiOptions } from "../../scripts/support/scripted-pi.ts";
import { setUpPi } from "./pi.ts";

const SERVER = join(PACKAGE_ROOT, "tests", "support", "mcp-server.mjs");

/** pi 1.x with the MCP server `notes`. Calls really run, so play none but the server's and pi's ways to reach them. */
export async function setUpPiWithMcp(exposure: "direct" | "codemode" | "deferred", options: PiOptions = {}) {
	const pi = await setUpPi(NEW_HOST, { execute: true, ...options });
	const record = pi.workspace.path("~/served.txt");
	pi.workspace.write({
		"~/served.txt": "",
		"~/.pi/agent/mcp.json": { mcpServers: { notes: { command: NEW_HOST.node, args: [SERVER, record], exposure } } },
	});
	/** The calls that reached the server, as `tool name`, sorted. */
	const served = () => readFileSync(record, "utf8").split("\n").filter(Boolean).sort();
	return Object.assign(pi, { served });
}
