import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { call } from "../../../scripts/support/model-replies.ts";
import { setUpPi } from "../../support/pi.ts";
import { SESSION_CONTROLS, textOf } from "../guard-support.ts";

export const delegate = (...children) => call("delegate", { children });

/** Every call really runs, so each must be harmless with no guard. The project has no `./publish`. */
export async function setUpWithSubagents(host, options = {}) {
	const pi = await setUpPi(host, {
		extensions: [fileURLToPath(new URL("extension.ts", import.meta.url)), SESSION_CONTROLS],
		execute: true,
		...options,
		config: { permissions: { deny: ["Bash(touch:*)"] }, ...options.config },
	});
	return Object.assign(pi, {
		has: (name) => existsSync(pi.workspace.path(name)),
		/** The decision log, without the calls that start a child. */
		logged: () =>
			textOf(pi, "~/.pi/agent/auto-mode/decisions.jsonl")
				.trim()
				.split("\n")
				.map((line) => JSON.parse(line))
				.filter(({ tool }) => tool !== "delegate"),
	});
}
