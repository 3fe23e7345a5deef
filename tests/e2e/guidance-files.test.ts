import { expect, it } from "vitest";
import { HOSTS, NEW_HOST } from "../../scripts/support/hosts.ts";
import { bash } from "../../scripts/support/model-replies.ts";
import { setUpPi } from "../support/pi.ts";
import { lastPrompt } from "./classifier-support.ts";

it.each(HOSTS)("shows the classifier the guidance files that $name gives the agent", async (host) => {
	const files = {
		"~/.pi/agent/AGENTS.override.md": "USER_OVERRIDE",
		"~/.pi/agent/CLAUDE.md": "USER_PLAIN",
		"AGENTS.override.md": "PROJECT_OVERRIDE",
		"AGENTS.md": "PROJECT_PLAIN",
	};
	const pi = await setUpPi(host, { files });
	const run = await pi.print("Release it", [bash("npm publish")]);
	const shownIn = (text = "") => Object.values(files).filter((mark) => text.includes(mark));

	const kind = host === NEW_HOST ? "OVERRIDE" : "PLAIN";
	expect(shownIn(run.agentRequests[0]?.text)).toEqual([`USER_${kind}`, `PROJECT_${kind}`]);
	expect(shownIn(lastPrompt(run))).toEqual([`USER_${kind}`, `PROJECT_${kind}`]);
});
